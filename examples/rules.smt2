; Horn clauses in z3's dialect. Two jugs hold 3 and 5 litres: can the larger come to hold 4?
(declare-rel Holds (Int Int))
(declare-var a Int)
(declare-var b Int)
(rule (Holds 0 0))
(rule (=> (Holds a b) (Holds 3 b)) fill)
(rule (=> (Holds a b) (Holds a 0)) empty)
(rule (=> (and (Holds a b) (<= (+ a b) 5)) (Holds 0 (+ a b))) pour-all)
(rule (=> (and (Holds a b) (> (+ a b) 5)) (Holds (- (+ a b) 5) 5)) pour-some)
(query (Holds a 4))  ; => sat
