; A sort that munu lacks gives one error, however often it is used.
(push)
(declare-fun Says (String) Bool) ; => (error "line 3 column 20: the sort String is not supported; ...")
(declare-fun Hears (Int String) Bool)
(declare-datatype Note ((note (text String))))
(declare-const n Note)
(assert (forall ((s String)) (Says s)))
(assert (Hears 1 "one"))
(check-sat) ; => unknown
(check-valid (= n n)) ; => unknown
(declare-const f (_ FloatingPoint 8 24)) ; => (error "line 11 column 18: the sort (_ FloatingPoint 8 24) is not ...")
(declare-const m Int)
(assert (> m k)) ; => (error "line 13 column 14: unknown symbol k")
(pop)
(check-valid true) ; => valid
(declare-const s String) ; => (error "line 16 column 18: the sort String is not supported; ...")
