; Horn clauses, as z3 and CHC-COMP write them, for the program
;
;   i = 0; sum = 0
;   while i < n: i += 1; sum += 2
;   assert sum == 2 * i
;
; `sat` means that some Inv satisfies all clauses, so the assertion holds.
; (get-model) would print that invariant.
(set-logic HORN)
(declare-fun Inv (Int Int Int) Bool)
(assert (forall ((n Int)) (Inv 0 0 n)))
(assert (forall ((i Int) (sum Int) (n Int))
  (=> (and (Inv i sum n) (< i n)) (Inv (+ i 1) (+ sum 2) n))))
(assert (forall ((i Int) (sum Int) (n Int))
  (=> (and (Inv i sum n) (>= i n)) (= sum (* 2 i)))))
(check-sat) ; => sat

; The claim that sum stays below 6 is refuted by a run of three rounds.
(assert (forall ((i Int) (sum Int) (n Int)) (=> (Inv i sum n) (< sum 6))))
(check-sat) ; => unsat
