; The CTL property AG AF (jobs <= 0): a queue is always emptied again.
;
;   forever:
;       if jobs > 0: jobs -= 1  or  jobs -= 2
;       else:        jobs = input()
;
; Each temporal operator is one equation. G is a greatest solution (nu), F a least one (mu).
; A is a conjunction over the successors; E would be a disjunction.
(declare-pred Always (Int))
(declare-pred Empties (Int))
(assert-equation nu Always ((jobs Int))
  (and (Empties jobs)
       (ite (> jobs 0)
            (and (Always (- jobs 1)) (Always (- jobs 2)))
            (forall ((batch Int)) (Always batch)))))
(assert-equation mu Empties ((jobs Int))
  (or (<= jobs 0)
      (and (Empties (- jobs 1)) (Empties (- jobs 2)))))
(check-valid (Always 0)) ; => valid
