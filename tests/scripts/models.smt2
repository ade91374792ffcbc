; Counterexamples give the constants, then the variables of the leading foralls.
(declare-const r Real)
(declare-fun b () Bool)
(define-fun twice ((v Real)) Real (* 2 v))
(assert (! (and b (= (twice r) -3)) :named given))
(check-valid (forall ((n Int)) (forall ((|m'| Real)) (or (distinct n -100000000000000000000) (distinct |m'| 4))))) ; => invalid
(get-model) ; => ((define-fun r () Real (- (/ 3.0 2.0))) (define-fun b () Bool true) (define-fun n () Int (- 100000000000000000000)) (define-fun |m'| () Real 4.0))
(get-value ((twice r) given (< n 0))) ; => (((twice r) (- 3.0)) (given true) ((< n 0) true))
(get-value ((div n 0))) ; => (error "line 9 column 13: (div n 0) has no value: ...")
(reset)

; A variable that a constant's name hides has its value all the same.
(declare-const n Int)
(assert (= n 1))
(check-valid (forall ((n Int)) (distinct n 2))) ; => invalid
(get-model) ; => ((define-fun n () Int 1) (define-fun n_1 () Int 2))
(reset)
(check-valid (forall ((n Int)) (> n n))) ; => invalid
(get-value (n)) ; => ((n 0))

; The value of a division by zero is unspecified.
(set-option :timeout 1000)
(check-valid (= (div 1 0) 0)) ; => unknown
(set-option :timeout 0)
(check-valid (or (= (div 1 0) 0) (distinct (div 1 0) 0))) ; => valid

; A variable of the query hides no declared name, even one that has no value in the model.
(reset)
(declare-const n Int)
(define-const one Int 1)
(check-valid (exists ((n Int)) (= n 7))) ; => valid
(get-model) ; => ((define-fun n_1 () Int 7))
(check-valid (forall ((one Int)) (distinct one 7))) ; => invalid
(get-value (one one_1)) ; => ((one 1) (one_1 7))
