; Without Horn predicates, check-sat is about the constants.
(set-option :smt.arith.solver 2)
(set-option :produce-unsat-cores true)
(declare-const n Int)
(declare-const big Bool)
(assert (! (= big (> n 9)) :named size))
(assert (! (= (mod n 7) 3) :named rest))
(assert (! (<= 0 n 12) :named range))
(check-sat-assuming (big))              ; => sat
(get-model)                             ; => ((define-fun n () Int 10) (define-fun big () Bool true))
(get-unsat-core)                        ; => (error "line 11 column 1: there is a core only after unsat to check-sat")
(check-sat-assuming (big (> n -5) (< n 9)))  ; => unsat
(get-unsat-core)                        ; => (size)
(get-unsat-assumptions)                 ; => (big (< n 9))
(get-assertions)                        ; => ((! (= big (> n 9)) :named size) (! ... :named rest) (! ... :named range))

; Its assertions may call equations.
(declare-pred Even (Int))
(assert-equation mu Even ((x Int)) (or (= x 0) (Even (- x 2))))
(assert (not (Even n)))
(check-sat)                             ; => sat
(get-value (n (Even n) (Even (+ n 1)) (exists ((k Int)) (= n (* 3 k)))))  ; => ((n 3) ((Even n) false) ((Even (+ n 1)) true) (... true))

; Horn clauses may have constants, also as the arguments of a head.
(reset)
(set-logic HORN)
(declare-const first Int)
(declare-fun Seen (Int) Bool)
(assert (Seen first))
(assert (forall ((x Int)) (=> (and (Seen x) (< x 4)) (Seen (+ x 2)))))
(assert (and (not (Seen 4)) (<= 2 first 3)))
(check-sat)                             ; => sat
(get-model)                             ; => ((define-fun first () Int 3) (define-fun Seen ((... Int)) Bool ...))
(get-value ((Seen 5) (Seen 4)))         ; => (((Seen 5) true) ((Seen 4) false))
(assert (not (Seen 5)))
(check-sat)                             ; => unsat

; Global declarations outlive their scope, and a predicate may be overloaded.
(reset)
(set-option :global-declarations true)
(push)
(declare-fun P (Int) Bool)
(declare-fun P (Bool) Bool)
(assert (not (P 1)))
(pop)
(declare-fun P (Int) Bool)              ; => (error "line 46 column 14: P is already declared")
(assert (! (P 1) :named one))
(assert (! (not (P true)) :named two))
(check-sat)                             ; => sat
(get-value ((P 1) (P true)))            ; => (((P 1) true) ((P true) false))
(assert (! (=> (P 1) (P true)) :named three))
(assert (! (P 2) :named four))
(check-sat)                             ; => unsat
(get-unsat-core)                        ; => (one two three)

; A name counts under a let, and under other attributes.
(reset)
(declare-const n Int)
(assert (let ((m (+ n 1))) (! (> m 1) :named positive)))
(assert (! (! (< n 0) :named negative) :weight 1))
(check-valid positive)                  ; => valid
(check-sat)                             ; => unsat
(get-unsat-core)                        ; => (positive negative)
