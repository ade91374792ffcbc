; A server that keeps its waiting clients in a queue, and lends a resource to one at a time.
(declare-finite-sort Client)
(declare-system Server ((place (Array Client Int)) (length Int) (holds (Array Client Bool)) (lent Bool))
  (and (forall ((c Client)) (and (= (select place c) 0) (not (select holds c)))) (= length 0) (not lent)))
(define-view Server queued ((c Client)) Bool (> (select place c) 0))
(define-action Server request ((c Client)) (and (not (queued c)) (not (select holds c)))
  (((select place c) (+ length 1)) (length (+ length 1))))
(define-action Server return ((c Client)) (select holds c) (((select holds c) false) (lent false)) :fair weak :for (c))

(push)
(define-action Server lend ((c Client)) (and (not lent) (= (select place c) 1))
  ((place (lambda ((d Client)) (ite (queued d) (- (select place d) 1) 0))) (length (- length 1))
   ((select holds c) true) (lent true)) :fair weak)
(check-property Server (forall ((c Client)) (always (=> (queued c) (eventually (select holds c))))) :expect valid)
(pop)

; As a stack, it can leave the first client at the bottom.
(define-action Server lend ((c Client)) (and (not lent) (queued c) (= (select place c) length))
  (((select place c) 0) (length (- length 1)) ((select holds c) true) (lent true)) :fair weak)
(check-property Server (forall ((c Client)) (always (=> (queued c) (eventually (select holds c))))) :expect invalid)
