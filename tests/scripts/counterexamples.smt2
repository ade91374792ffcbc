; A counterexample avoids what is unspecified, where it can.
(check-valid (forall ((a Int) (b Int)) (distinct (mod a b) 5))) ; => invalid
(check-valid (forall ((a Real) (b Real) (c Real)) (or (distinct c 0.0) (distinct (ite (= c 0.0) (/ a b) (/ a c)) 2.0)))) ; => invalid
(declare-datatype Slot ((vacant) (held (item Int))))
(check-valid (forall ((s Slot)) (distinct (item s) 3))) ; => invalid
(check-valid (distinct (div 1 0) 5)) ; => unknown

; Its arrays are constant but for a few cells.
(declare-const row (Array Int Int))
(declare-const end Int)
(assert (and (> end 6) (= (select row 0) 0)))
(assert (forall ((k Int)) (=> (<= 4 k end) (> (select row k) 1))))
(check-sat) ; => sat

; The number in a constant array reaches each solver as a value.
(reset)
(define-fun filled ((v Real)) (Array Int Real) ((as const (Array Int Real)) v))
(declare-const k Int)
(check-valid (< (select (filled (- (/ 1 3))) k) (select ((as const (Array Int Real)) 0.25) k))) ; => valid
(declare-const cells (Array Int Real))
(check-valid (distinct cells (store ((as const (Array Int Real)) (- 2.0)) k 1.5))) ; => invalid
