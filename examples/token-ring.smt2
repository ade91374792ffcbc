; Stations 0 to N - 1 pass a token round a ring. One that has a frame sends it before it passes the token on.
(declare-const N Int)
(assert (>= N 1))
(define-fun station ((s Int)) Bool (and (<= 0 s) (< s N)))
(declare-system Ring ((token Int) (ready (Array Int Bool)) (has-sent Bool))
  (and (= token 0) (= ready ((as const (Array Int Bool)) false)) (not has-sent)))
(define-action Ring prepare ((s Int)) (station s) (((select ready s) true)))
(define-action Ring send ((s Int)) (and (station s) (= token s) (select ready s) (not has-sent))
  (((select ready s) false) (has-sent true)) :fair weak :for (s))
(define-view Ring is-done () Bool (or has-sent (not (select ready token))))
(define-action Ring pass () is-done ((token (ite (= token (- N 1)) 0 (+ token 1))) (has-sent false)) :fair weak)
(check-property Ring (forall ((s Int))
  (=> (station s) (always (=> (select ready s) (eventually (not (select ready s))))))))  ; => valid

; A station that may send again need never give the token up.
(define-action Ring keep () has-sent ((has-sent false)))
(check-property Ring (forall ((s Int))
  (=> (station s) (always (=> (select ready s) (eventually (not (select ready s))))))))  ; => invalid
