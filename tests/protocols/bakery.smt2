; The bakery algorithm, with the choice of a number as one step. Zero means that a customer does not want to be served.
(declare-finite-sort Customer)
(declare-system Bakery ((number (Array Customer Int)) (served (Array Customer Bool)))
  (forall ((c Customer)) (and (= (select number c) 0) (not (select served c)))))
(define-view Bakery waits ((c Customer)) Bool (and (> (select number c) 0) (not (select served c))))
(define-view Bakery is-first ((c Customer)) Bool
  (forall ((d Customer)) (or (= d c) (= (select number d) 0) (< (select number c) (select number d)))))
(define-action Bakery step-up ((c Customer)) (and (waits c) (is-first c)) (((select served c) true)) :fair weak :for (c))
(define-action Bakery go ((c Customer)) (select served c)
  (((select served c) false) ((select number c) 0)) :fair weak :for (c))

(push)
(define-action Bakery choose ((c Customer) (n Int))
  (and (= (select number c) 0) (forall ((d Customer)) (> n (select number d)))) (((select number c) n)))
(check-property Bakery (forall ((c Customer)) (always (=> (waits c) (eventually (select served c))))) :expect valid)
(pop)

; With any unused number, a customer can be overtaken for ever.
(define-action Bakery choose ((c Customer) (n Int))
  (and (= (select number c) 0) (> n 0) (forall ((d Customer)) (distinct n (select number d)))) (((select number c) n)))
(check-property Bakery (forall ((c Customer)) (always (=> (waits c) (eventually (select served c))))) :expect invalid)
