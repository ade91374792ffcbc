(declare-system Oven ((heat Int) (open Bool)) (and (= heat 0) (not open)))
(define-action Oven warm ((by Int)) (and (not open) (<= 1 by 2) (< heat 3)) ((heat (+ heat by))) :fair weak)
(check-property Oven (eventually (>= heat 3)))                   ; => valid
(check-property Oven (always (< heat 4)))                        ; => invalid
(get-trace)  ; => (trace (state (heat 0) (open false)) (step warm (by 2)) (state (heat 2) (open false)) (step warm (by 2)) (state (heat 4) (open false)))
(check-property Oven (some-run (eventually (always (= heat 3)))))  ; => valid

; An action ends with its scope. Weak fairness does not help one that is disabled again and again.
(push)
(define-action Oven swing () true ((open (not open))))
(check-property Oven (eventually (> heat 0)))                    ; => invalid
(get-trace)  ; => (trace (state (heat 0) (open false)) (step swing) (state (heat 0) (open true)) (step swing) (loop 0))
(define-action Oven spark () (and (not open) (= heat 0)) ((heat 1)) :fair strong)
(check-property Oven (eventually (> heat 0)))                    ; => valid
(pop)
(check-property Oven (always (not open)))                        ; => valid

; A property may call equations, and holds for all constants.
(declare-const step Int)
(assert (> step 0))
(declare-pred Reached (Int))
(assert-equation mu Reached ((n Int)) (or (<= n 0) (Reached (- n 1))))
(declare-system Clock ((now Int)) (= now 0))
(define-action Clock tick () true ((now (+ now step))))
(suggest Clock ((now Int)) (>= now 0))
(check-property Clock (always (and (Reached now) (next (> now 0)))))  ; => valid

(check-property Stove true)                                      ; => (error "line 28 column 17: unknown system Stove; declare it with declare-system")
(check-property Clock (> (ite (next (> now 0)) 1 0) 0))          ; => (error "line 29 column ...(next (> now 0))...")
(check-property Clock (until true))                              ; => (error "line 30 column ...")
(push)
(define-action Clock deadlock () true ())                        ; => (error "line 32 column 22: deadlock names the step of a state without an enabled action")
(define-action Clock tick () true ())                            ; => (error "line 33 column 22: Clock has an action tick already; ...")
(define-action Clock skip () true ((now 1) (now 2)))             ; => (error "line 34 column 44: now is updated twice")
(define-action Clock skip () true ((then 1)))                    ; => (error "line 35 column 36: then is no variable of Clock...")
(define-action Clock skip () true () :fair always)               ; => (error "line 36 column 44: expected weak or strong...")
(check-property Clock true)                                      ; => unknown
(pop)
(check-property Clock true)                                      ; => valid
