; Any number of runners pass a baton through their mailboxes. Never do two of them hold it.
(declare-sort Runner 0)
(declare-const first Runner)
(declare-system Relay ((holds (Array Runner Bool)) (mail (Array Runner Bool)))
  (forall ((r Runner)) (and (= (select holds r) (= r first)) (not (select mail r)))))
(define-view Relay running ((r Runner)) Bool (select holds r))
(define-action Relay pass ((from Runner) (to Runner)) (running from)
  (((select holds from) false) ((select mail to) true)))
(define-action Relay take ((r Runner)) (select mail r)
  (((select holds r) true) ((select mail r) false)))
(check-property Relay
  (always (forall ((a Runner) (b Runner)) (=> (and (running a) (running b)) (= a b)))))  ; => valid
