; After a refused definition that differs from the one in force, no verdict is about that one.
(define-fun limit () Int 3)
(declare-const n Int)
(define-sort Size () Int)
(declare-datatype Dye ((red) (blue)))
(declare-system Up ((k Int)) (= k 0))
(push)
(define-fun limit () Int 4) ; => (error "...limit is already declared; checks get no verdict ...")
(check-valid (= limit 3)) ; => unknown
(define-const limit Int 3) ; => (error "...limit is already declared")
(check-valid (= limit 3)) ; => valid
(declare-fun n () Int) ; => (error "...n is already declared")
(check-valid (is_int n)) ; => valid
(declare-const n Real) ; => (error "...no verdict ...")
(check-valid (is_int n)) ; => unknown
(pop) (push)
(define-sort Size () Real) ; => (error "...no verdict ...")
(check-sat) ; => unknown
(pop) (push)
(declare-sort Size 0) ; => (error "...no verdict ...")
(check-sat) ; => unknown
(pop) (push)
(declare-datatypes ((Dye 0)) (((red) (blue) (green)))) ; => (error "...no verdict ...")
(check-sat) ; => unknown
(pop) (push)
(declare-datatype Wine ((red) (white))) ; => (error "...no verdict ...")
(check-sat) ; => unknown
(pop) (push)
(declare-system Up ((k Int)) (= k 1)) ; => (error "...no verdict ...")
(check-property Up (= k 0)) ; => unknown
(pop) (push)
(defin-fun limit () Int 5) ; => (error "...unknown command defin-fun; checks get no verdict ...")
(check-sat) ; => unknown
(pop) (push)
(define-fun limit () Int 5x) ; => (error "...malformed number 5x")
(check-sat) ; => unknown
(pop)
(check-property Up (= k 0)) ; => valid

; A command that munu lacks withholds the verdict only if it would change the question.
(simplify (+ n 0)) ; => unsupported
(check-sat-using (then simplify smt)) ; => sat
(push)
(minimize n) ; => unsupported
(check-sat) ; => unknown
(pop) (push)
(include "more.smt2") ; => unsupported
(check-sat) ; => unknown
(pop)

; After a lost push, a pop closes the wrong scope.
(push)
(assert (< n n))
(push one) ; => (error "...expected a number of scopes...")
(check-sat) ; => unsat
(pop)
(check-sat) ; => unknown
(reset all) ; => (error "...expected (reset)")
(check-sat) ; => unknown
(reset)
(check-sat) ; => sat
