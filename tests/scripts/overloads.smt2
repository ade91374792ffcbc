; What takes its arguments as they are goes before what needs a to_real. Otherwise the declared name is meant.
(define-fun mod ((a Real) (b Real)) Real 9.5)
(check-valid (= (mod 9 4) 1)) ; => valid
(check-valid (= (mod 9.0 4) 9.5)) ; => valid
(define-fun < ((a Real) (b Real)) Bool (> a b))
(check-valid (and (< 1 2) (< 2.0 1.0))) ; => valid
(define-fun ** ((a Real) (b Real)) Real 0.0)
(check-valid (= (** 2 3) (+ 8 (** 2.0 3.0)))) ; => valid
(define-fun abs ((a Int)) Int 7)
(check-valid (= (abs 1) 7)) ; => valid

; A constructor is told from an operator and from a selector by its sorts.
(declare-datatypes ((Box 0) (Sum 0)) (((box (box Int))) ((+ (left Real) (right Real)))))
(check-valid (= (box (box 4)) (+ 1 3) (to_int (left (+ 4.0 1.0))))) ; => valid

; A word of z3's gives way to any declaration that fits.
(check-valid (iff (if true (equals (~ 2) (- 2)) false) (= (pow 3 2) 9))) ; => valid
(define-fun pow ((a Real) (b Real)) Real 0.5)
(declare-const if Int)
(check-valid (= (pow 3 2) (if (= if if) 0.5 0.0))) ; => valid

(check-valid (> (sin 1.0) 0.0)) ; => (error "line 22 column 18: sin is not declared, and munu has no transcendental functions")
(check-valid (= (seq.len 1) 0)) ; => (error "line 23 column 18: seq.len is not declared, and munu has no strings or sequences")
