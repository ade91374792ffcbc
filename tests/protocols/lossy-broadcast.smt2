; A sender repeats its message to each receiver that has not acknowledged it, over links that lose packets.
(declare-finite-sort Receiver)
(declare-system Cast ((sent (Array Receiver Bool)) (got (Array Receiver Bool)) (acked (Array Receiver Bool)))
  (forall ((r Receiver)) (not (or (select sent r) (select got r) (select acked r)))))
(define-action Cast send ((r Receiver)) (not (or (select sent r) (select acked r))) (((select sent r) true)) :fair weak :for (r))
(define-action Cast drop ((r Receiver)) (select sent r) (((select sent r) false)))
(define-action Cast acknowledge ((r Receiver)) (select got r) (((select acked r) true)) :fair weak :for (r))

(push)
(define-action Cast deliver ((r Receiver)) (select sent r) (((select sent r) false) ((select got r) true)) :fair strong :for (r))
(check-property Cast (eventually (forall ((r Receiver)) (select acked r))) :expect valid)
(pop)

; With weak fairness, a link may lose every packet.
(define-action Cast deliver ((r Receiver)) (select sent r) (((select sent r) false) ((select got r) true)) :fair weak :for (r))
(check-property Cast (eventually (forall ((r Receiver)) (select acked r))) :expect invalid)
