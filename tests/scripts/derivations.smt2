; Derivations, in munu's form and in z3's.
(set-option :produce-proofs true)
(declare-fun Coin (Int) Bool)
(declare-fun Purse (Int) Bool)
(assert (! (Coin 5) :named nickel))
(assert (Coin 2))
(assert (forall ((a Int) (b Int)) (=> (and (Coin a) (Coin b) (> a b)) (Purse (+ a b)))))
(push)
(check-sat) ; => sat
(get-derivation) ; => (error "...there is no derivation: the last answer was sat")
(assert (forall ((n Int)) (=> (Purse n) (< n 7))))
(check-sat) ; => unsat
(get-derivation) ; => (derivation (fact ... (Coin 5) :clause 1 :name nickel :from ())... (fact 3 (Purse 7) :clause 3 :from (...)) (fact 4 false :clause 4 :from (3)))
(get-proof) ; => ((set-logic HORN) (declare-fun query!0 () Bool) (proof (let ...((_ hyper-res 0 0 0 1 0 2) @c3 @x... (Purse 7))...(mp @x4 (asserted (=> query!0 false)) false)...
(get-trace) ; => (error "...there is no trace: Horn clauses have (get-derivation) instead")
(reset)

(declare-rel Level (Int))
(declare-var n Int)
(rule (Level 0))
(rule (=> (and (Level n) (< n 2000000000)) (Level (+ n 2))))
(query (Level 4)) ; => sat
(get-derivation) ; => (derivation (fact 1 (Level 0) :clause 1 :from ()) (fact 2 (Level 2) :clause 2 :from (1)) (fact 3 (Level 4) :clause 2 :from (2)))
(query (and (Level n) (> n 1)) :print-answer true) ; => sat
; => (let ((@c1 (asserted (Level 0)))) ...(Level 2)...(mp @x3 (asserted (=> query!0 false)) false)...
(query (and (Level n) (< n 0)) :print-certificate true) ; => unsat
; => (forall ((n Int)) (= (Level n) ...))
(set-option :engine explore)
(query (Level 2000000000)) ; => sat
(get-derivation) ; => (derivation (fact 1 (Level 0) :clause 1 :from ())...(facts ... :by (steps ((turn Int)) ...
(reset)

(declare-rel Seat (Int))
(declare-var s Int)
(rule (Seat 3))
(rule (=> (and (Seat s) (< s 9)) (Seat (+ s 1))))
(find-bounds Seat) ; => (bounds Seat ((s Int)) :lower (and ...) :upper (and ...) :exact true)
