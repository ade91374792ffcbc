; A Büchi game over the reals. A tank must be low (level <= 1) again and again.
; In each round we choose whether to drain 2 litres, and up to half a litre flows in.
; Whenever the tank is low, the opponent may pour in any amount.
;
; "Infinitely often" is a greatest solution around a least one. Forever is passed at
; each visit to the goal. It comes first, so those visits excuse the rounds in between.
(declare-pred Forever (Real))
(declare-pred Reach (Real))
(define-fun inflow ((litres Real)) Bool (<= 0.0 litres 0.5))
(assert-equation nu Forever ((level Real))
  (forall ((poured Real)) (=> (>= poured 0.0) (Reach (+ level poured)))))
(assert-equation mu Reach ((level Real))
  (or (and (<= level 1.0) (Forever level))
      (forall ((d Real)) (=> (inflow d) (Reach (+ level d))))
      (forall ((d Real)) (=> (inflow d) (Reach (+ level d (- 2.0)))))))
(check-valid (forall ((level Real)) (Reach level))) ; => valid
