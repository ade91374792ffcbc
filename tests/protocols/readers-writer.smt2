; Any number of readers, and one writer. No reader starts while the writer waits.
(declare-finite-sort Reader)
(declare-datatype Writer ((resting) (waiting) (writing)))
(declare-system Store ((reads (Array Reader Bool)) (readers Int) (writer Writer))
  (and (forall ((r Reader)) (not (select reads r))) (= readers 0) (= writer resting)))
(define-action Store start ((r Reader)) (and (not (select reads r)) (= writer resting))
  (((select reads r) true) (readers (+ readers 1))))
(define-action Store finish ((r Reader)) (select reads r)
  (((select reads r) false) (readers (- readers 1))) :fair weak :for (r))
(define-action Store ask () (= writer resting) ((writer waiting)))
(define-action Store write () (and (= writer waiting) (= readers 0)) ((writer writing)) :fair strong)
(define-action Store rest () (= writer writing) ((writer resting)) :fair weak)
(check-property Store (always (=> (= writer waiting) (eventually (= writer writing)))) :expect valid)

; If a reader may join others that are reading, two can keep the writer out.
(define-action Store join ((r Reader)) (and (not (select reads r)) (> readers 0))
  (((select reads r) true) (readers (+ readers 1))))
(check-property Store (always (=> (= writer waiting) (eventually (= writer writing)))) :expect invalid)
