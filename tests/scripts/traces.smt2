; Each way in which a trace can end.
(get-trace) ; => (error "line 2 column 1: there has been no check yet")
(declare-pred Safe (Int))
(assert-equation nu Safe ((x Int)) (and (distinct x 6) (Safe (+ x 1)) (Safe (+ x 3))))
(check-valid (Safe 0)) ; => invalid
(get-trace) ; => (trace (call Safe (x 0)) (step branch2) (call Safe (x 3)) (step branch2) (call Safe (x 6)))
(get-derivation) ; => (error "...there is no derivation: the last check was not about Horn clauses; try (get-trace)")
(get-proof) ; => unsupported
(get-trace x) ; => (error "...expected a number of steps up to 65535...")
(check-valid (Safe 7)) ; => valid
(get-trace) ; => (error "...there is no trace: the last answer was valid")

(declare-pred Flips (Int))
(assert-equation mu Flips ((x Int)) (or (= x 0) (Flips (- x))))
(check-valid (Flips 2)) ; => invalid
(get-trace) ; => (trace (call Flips (x 2)) (step branch1) (call Flips (x (- 2))) (step branch1) (loop 0))

(declare-pred Grows (Int))
(assert-equation mu Grows ((x Int)) (or (= x 0) (Grows (+ x 1))))
(check-valid (Grows 1)) ; => invalid
(get-trace 2) ; => (trace (call Grows (x 1)) (step branch1) (call Grows (x 2)) (step branch1) (call Grows (x 3))... (forever (>= x ...)))

; A billion steps are one stretch.
(declare-pred Below (Int))
(assert-equation nu Below ((x Int)) (and (< x 1000000000) (Below (+ x 1))))
(check-valid (Below 0)) ; => invalid
(get-trace) ; => (trace (call Below (x 0))...(steps ((turn Int)) ...(call Below (x 1000000000)))

; The opponent's values are part of a step, and the constants come first.
(declare-const limit Int)
(declare-pred Small (Int))
(assert-equation nu Small ((x Int)) (and (<= x limit) (forall ((d Int)) (=> (<= 0 d 5) (Small (+ x d))))))
(check-valid (=> (= limit 4) (Small 0))) ; => invalid
(get-trace) ; => (trace (constant limit 4) (call Small (x 0)) (step branch1 (d 5)) (call Small (x 5)))
