; Termination of nested loops:
;
;   while i > 0:            # Outer
;       j = input()
;       while j > 0:        # Inner
;           j -= 1
;       i -= 1
;
; Each loop head gets a least predicate: "every run from here ends".
; A branch is a conjunction of implications, and an input is a `forall`.
(declare-pred Outer (Int))
(declare-pred Inner (Int Int))
(assert-equation mu Outer ((i Int))
  (=> (> i 0) (forall ((j Int)) (Inner i j))))
(assert-equation mu Inner ((i Int) (j Int))
  (and (=> (> j 0) (Inner i (- j 1)))
       (=> (<= j 0) (Outer (- i 1)))))
(check-valid (forall ((i Int)) (Outer i))) ; => valid

; `while x > 0: x += step` does not always end.
(declare-pred Drifts (Int Int))
(assert-equation mu Drifts ((x Int) (step Int))
  (=> (> x 0) (Drifts (+ x step) step)))
(check-valid (forall ((x Int) (step Int)) (Drifts x step))) ; => invalid
