; The loop `while x != 0: x -= 1` ends whenever it starts at zero or above.
; Halts is a least solution (mu), so it holds only where the recursion ends.
(declare-pred Halts (Int))
(assert-equation mu Halts ((x Int)) (or (= x 0) (Halts (- x 1))))
(check-valid (forall ((n Int)) (=> (>= n 0) (Halts n)))) ; => valid
