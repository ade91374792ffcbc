; Declarations, equations and assumptions end with their scope.
(declare-pred Up (Int))
(declare-const c Int)
(push 3)
(assert-equation nu Up ((x Int)) (and (> x c) (Up (+ x 1))))
(assert (< c 0))
(define-sort Whole () Int)
(check-valid (Up 0)) ; => valid
(pop 1)
(get-info :assertion-stack-levels) ; => (:assertion-stack-levels 2)
(get-witness) ; => (error "line 11 column 1: the assertions have changed since the last check")
(check-valid (Up 0)) ; => (error "line 12 column 14: Up is used but has no equation")
(declare-const d Whole) ; => (error "line 13 column 18: the sort Whole is not supported; ...")
(check-valid (< c 0)) ; => invalid

; The same predicate gets another equation, and nothing of the first is remembered.
(assert-equation mu Up ((x Int)) (and (> x c) (Up (+ x 1))))
(assert (< c 0))
(check-valid (Up 0)) ; => invalid
(pop 3) ; => (error "line 20 column 1: cannot pop 3: the number of open scopes is 2")
(check-valid (< c 0)) ; => unknown
(push 0)
(push 4000000000)
(pop 4000000002)
(check-valid (< c 0)) ; => invalid
(reset-assertions)
(declare-const c Real)
(check-valid (is_int c)) ; => invalid
(reset)
(get-model) ; => (error "line 30 column 1: there has been no check yet")
