; No verdict is about another problem than the one that was sent.
(declare-const x Int)
(push)
(assert (> y 0)) ; => (error "line 4 column 12: unknown symbol y")
(check-valid (> x 0)) ; => unknown
(get-info :reason-unknown) ; => (:reason-unknown "an assertion in scope was refused")
(get-witness) ; => (error "line 7 column 1: there is no witness after unknown")
(push)
(pop)
(check-sat) ; => unknown
(pop)
(check-valid (> x 0)) ; => invalid
(push)
(rule) ; => (error "line 14 column 1: expected (rule clause [name [bound]])")
(check-valid true) ; => unknown
(pop)
(set-logic HORN) (declare-fun P (Int) Bool)
(assert (or (P 0) (P 1))) ; => (error "line 18 column ...: ... it has two heads...")
(check-sat) ; => unknown
(reset)
(check-sat) ; => sat
