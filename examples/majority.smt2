; A write is committed once a majority of the replicas has stored it. Replicas may crash, as long as a majority stays up.
(declare-finite-sort Replica)
(define-const replicas Int (count-over ((r Replica)) true))
(declare-system Write ((up (Array Replica Bool)) (stored (Array Replica Bool)) (committed Bool))
  (and (forall ((r Replica)) (and (select up r) (not (select stored r)))) (not committed)))
(define-view Write alive () Int (count-over ((r Replica)) (select up r)))
(define-action Write keep ((r Replica)) (select up r) (((select stored r) true)) :fair weak :for (r))
(define-action Write commit () (> (* 2 (count-over ((r Replica)) (select stored r))) replicas) ((committed true)) :fair weak)

(push)
(define-action Write crash ((r Replica)) (and (select up r) (> (* 2 (- alive 1)) replicas)) (((select up r) false)))
(check-property Write (eventually committed))  ; => valid
(pop)

; Half of them are not enough.
(define-action Write crash ((r Replica)) (and (select up r) (>= (* 2 (- alive 1)) replicas)) (((select up r) false)))
(check-property Write (eventually committed))  ; => invalid
