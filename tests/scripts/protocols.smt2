; Cells, views, `enabled`, and invariants by name.
(declare-finite-sort Guest)
(declare-system Inn ((key (Array Guest Bool)) (full Bool)) (and (not full) (= key (lambda ((g Guest)) false))))
(define-view Inn lodges ((g Guest)) Bool (select key g))
(define-action Inn arrive ((g Guest)) (not full) (((select key g) true) (full true)))
(define-action Inn depart ((g Guest)) (lodges g) (((select key g) false) (full false)))
(define-action Inn swap ((g Guest) (h Guest)) (and (lodges g) (distinct g h)) (((select key g) false) ((select key h) true)))
(check-inductive Inn)  ; => inductive
(check-property Inn (forall ((g Guest)) (always (= (enabled depart g) (lodges g)))))  ; => valid
(check-property Inn (always (or (enabled arrive) (enabled depart))))  ; => valid
(check-property Inn (always (=> full (enabled swap))))  ; => invalid
(get-trace)  ; => (trace (sort Guest 1) (state ...) (step arrive (g (as @Guest_0 Guest))) (state ...))
(push)
(define-invariant Inn busy full)
(check-inductive Inn)  ; => (not-inductive (fails busy start) (fails busy depart))
(check-property Inn (always full))  ; => invalid
(pop)
(push)
(define-action Inn both ((g Guest) (h Guest)) true (((select key g) false) ((select key h) true)))  ; => (error "...two updates may write one cell of key...")
(pop)
(check-property Inn (eventually (forall ((g Guest)) (always (lodges g)))))  ; => (error "...")
