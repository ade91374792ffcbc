; A ticket lock: threads enter in the order in which they drew. The proof needs z3.
(declare-finite-sort Thread)
(declare-datatype Place ((idle) (queued) (inside)))
(declare-system Lock ((at (Array Thread Place)) (ticket (Array Thread Int)) (drawn Int) (called Int))
  (and (forall ((t Thread)) (and (= (select at t) idle) (= (select ticket t) 0))) (= drawn 0) (= called 0)))
(define-view Lock is ((t Thread) (place Place)) Bool (= (select at t) place))
(define-action Lock draw ((t Thread)) (is t idle) (((select at t) queued) ((select ticket t) drawn) (drawn (+ drawn 1))))
(define-action Lock enter ((t Thread)) (and (is t queued) (= (select ticket t) called))
  (((select at t) inside)) :fair weak :for (t))
(define-action Lock exit ((t Thread)) (is t inside) (((select at t) idle) (called (+ called 1))) :fair weak :for (t))
(check-property Lock (forall ((t Thread)) (always (=> (is t queued) (eventually (is t inside))))))  ; => valid

; A thread that draws again leaves a ticket that nobody holds.
(define-action Lock redraw ((t Thread)) (is t queued) (((select ticket t) drawn) (drawn (+ drawn 1))))
(check-property Lock (forall ((t Thread)) (always (=> (is t queued) (eventually (is t inside))))))  ; => invalid
