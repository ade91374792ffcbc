; A barrier that is used again and again. It opens when all have arrived, and closes when all have passed.
(declare-finite-sort Thread)
(declare-system Barrier ((arrived (Array Thread Bool)) (open Bool))
  (and (forall ((t Thread)) (not (select arrived t))) (not open)))
(define-action Barrier arrive ((t Thread)) (and (not open) (not (select arrived t)))
  (((select arrived t) true)) :fair weak :for (t))
(define-action Barrier lift () (forall ((t Thread)) (select arrived t)) ((open true)) :fair weak)
(define-action Barrier pass ((t Thread)) (and open (select arrived t)) (((select arrived t) false)) :fair weak :for (t))
(define-action Barrier lower () (and open (forall ((t Thread)) (not (select arrived t)))) ((open false)) :fair weak)
(define-action Barrier spin ((t Thread)) (select arrived t) ())
(check-property Barrier (forall ((t Thread)) (always (eventually (and open (select arrived t))))) :expect valid)

; Threads that tire of waiting may never all be there at once.
(define-action Barrier withdraw ((t Thread)) (and (not open) (select arrived t) (not (forall ((u Thread)) (select arrived u))))
  (((select arrived t) false)))
(check-property Barrier (forall ((t Thread)) (always (eventually (and open (select arrived t))))) :expect invalid)
