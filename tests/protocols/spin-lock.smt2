; A test-and-set lock. A thread that keeps finding it free gets it in the end, if that is strongly fair to each.
(declare-sort Thread 0)
(declare-datatype Place ((idle) (trying) (inside)))
(declare-system Spin ((at (Array Thread Place)) (locked Bool))
  (and (forall ((t Thread)) (= (select at t) idle)) (not locked)))
(define-view Spin is ((t Thread) (place Place)) Bool (= (select at t) place))
(define-action Spin try ((t Thread)) (is t idle) (((select at t) trying)))
(define-action Spin release ((t Thread)) (is t inside) (((select at t) idle) (locked false)) :fair weak :for (t))

(push)
(define-action Spin acquire ((t Thread)) (and (is t trying) (not locked))
  (((select at t) inside) (locked true)) :fair strong :for (t))
(check-property Spin (forall ((t Thread)) (always (=> (is t trying) (eventually (is t inside))))) :expect valid)
(pop)

; With weak fairness, others can take it each time.
(define-action Spin acquire ((t Thread)) (and (is t trying) (not locked))
  (((select at t) inside) (locked true)) :fair weak :for (t))
(check-property Spin (forall ((t Thread)) (always (=> (is t trying) (eventually (is t inside))))) :expect invalid)
