; Two-phase commit. The coordinator collects the votes, and each participant learns its decision.
(declare-finite-sort Participant)
(declare-datatype Vote ((none) (yes) (no)))
(declare-datatype Outcome ((open) (commit) (abort)))
(declare-system Commit ((vote (Array Participant Vote)) (knows (Array Participant Outcome)) (decision Outcome))
  (and (forall ((p Participant)) (and (= (select vote p) none) (= (select knows p) open))) (= decision open)))
(define-action Commit cast ((p Participant) (v Vote)) (and (= (select vote p) none) (distinct v none))
  (((select vote p) v)) :fair weak :for (p))
(define-action Commit agree () (and (= decision open) (forall ((p Participant)) (= (select vote p) yes)))
  ((decision commit)) :fair weak)
(define-action Commit refuse ((p Participant)) (and (= decision open) (= (select vote p) no)) ((decision abort)) :fair weak)

; The decision may be sent to a participant again and again.
(push)
(define-action Commit tell ((p Participant)) (distinct decision open) (((select knows p) decision)) :fair weak :for (p))
(check-property Commit (eventually (forall ((p Participant)) (distinct (select knows p) open))) :expect valid)
(pop)

; If that is fair only as a whole, it may always go to the same one.
(define-action Commit tell ((p Participant)) (distinct decision open) (((select knows p) decision)) :fair weak)
(check-property Commit (eventually (forall ((p Participant)) (distinct (select knows p) open))) :expect invalid)
