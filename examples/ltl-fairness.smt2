; The LTL property (G F delivered) => F (left <= 0): a transfer over a lossy link
; ends, if the link does not lose every packet from some point on.
;
;   while left > 0:
;       if the link delivers: left -= 1
;
; A bad run delivers infinitely often and never ends. So a delivery leads to a least
; predicate, and a loss to a greatest one. The least one comes first and is outermost:
; it may be passed only finitely often, whatever happens in between.
(declare-pred Delivered (Int))
(declare-pred Sending (Int))
(assert-equation mu Delivered ((left Int)) (Sending left))
(assert-equation nu Sending ((left Int))
  (or (<= left 0)
      (and (Delivered (- left 1)) (Sending left))))
(check-valid (forall ((size Int)) (Sending size))) ; => valid

; Without fairness, the link may lose everything.
(declare-pred Unfair (Int))
(assert-equation mu Unfair ((left Int))
  (or (<= left 0)
      (and (Unfair (- left 1)) (Unfair left))))
(check-valid (forall ((size Int)) (Unfair size))) ; => invalid
