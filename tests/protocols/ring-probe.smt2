; Detects termination on a ring of nodes 0 to N - 1. Node 0 sends a probe, which each node forwards once it is passive.
(declare-const N Int)
(assert (>= N 1))
(define-fun node ((n Int)) Bool (and (<= 0 n) (< n N)))
(declare-system Probe ((active (Array Int Bool)) (at Int) (tainted Bool) (announced Bool))
  (and (= at (- N 1)) (not tainted) (not announced)))
(define-view Probe is-quiet () Bool (forall ((n Int)) (=> (node n) (not (select active n)))))
(define-action Probe rest ((n Int)) (and (node n) (select active n)) (((select active n) false)))
(define-action Probe wake ((n Int) (m Int)) (and (node n) (node m) (select active n))
  (((select active m) true) (tainted true)))
(define-action Probe forward ((n Int)) (and (node n) (= at n) (> n 0) (not (select active n)))
  ((at (- n 1))) :fair weak :for (n))
(define-action Probe announce () (and (= at 0) (not tainted) (not (select active 0))) ((announced true)) :fair weak)

(push)
(define-action Probe restart () (and (= at 0) tainted) ((at (- N 1)) (tainted false)) :fair weak)
(check-property Probe (always (=> is-quiet (eventually announced))) :expect valid)
(pop)

; A new probe that keeps the old one's taint never comes back clean.
(define-action Probe restart () (and (= at 0) tainted) ((at (- N 1))) :fair weak)
(check-property Probe (always (=> is-quiet (eventually announced))) :expect invalid)
