; The winner's choices, and examples for a leading exists.
(declare-pred Home (Int))
(assert-equation mu Home ((x Int)) (or (= x 0) (Home (+ x 1)) (Home (- x 1))))
(check-valid (forall ((n Int)) (Home n))) ; => valid
(get-strategy) ; => (strategy (branch Home ((x Int)) (ite (... x ...) ... ...) :of ((Home (+ x 1)) (Home (- x 1)))))
(get-model) ; => (error "...there is no model after valid")

(declare-pred Keeps (Int))
(assert-equation nu Keeps ((x Int)) (and (= x 0) (forall ((shove Int)) (exists ((pull Int)) (Keeps (- (+ x shove) pull))))))
(check-valid (Keeps 0)) ; => valid
(get-strategy) ; => (strategy (pick Keeps ((x Int) (shove Int)) pull ...shove...))

(check-valid (exists ((n Int)) (and (<= 0 n 9) (Keeps (- n 4))))) ; => valid
(get-model) ; => ((define-fun n () Int 4))
(get-value ((+ n 1))) ; => (((+ n 1) 5))
