; Detects termination by counting. A master hands out finitely many jobs, and announces the end when none is unanswered.
(declare-finite-sort Worker)
(declare-datatype Duty ((free) (working) (reporting)))
(declare-system Farm ((duty (Array Worker Duty)) (jobs Int) (unanswered Int) (ended Bool))
  (and (forall ((w Worker)) (= (select duty w) free)) (>= jobs 0) (= unanswered 0) (not ended)))
(define-view Farm is ((w Worker) (own Duty)) Bool (= (select duty w) own))
(define-action Farm assign ((w Worker)) (and (is w free) (> jobs 0))
  (((select duty w) working) (jobs (- jobs 1)) (unanswered (+ unanswered 1))) :fair weak)
(define-action Farm complete ((w Worker)) (is w working) (((select duty w) reporting)) :fair weak :for (w))
(define-action Farm hear ((w Worker)) (is w reporting)
  (((select duty w) free) (unanswered (- unanswered 1))) :fair weak :for (w))
(define-action Farm announce () (and (= jobs 0) (= unanswered 0)) ((ended true)) :fair weak)
(define-action Farm wait () true ())
(check-property Farm (eventually ended) :expect valid)

; A report that is lost leaves the count above zero.
(define-action Farm lose ((w Worker)) (is w reporting) (((select duty w) free)))
(check-property Farm (eventually ended) :expect invalid)
