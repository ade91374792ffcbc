(check-valid (forall ((d Int)) (=> (<= 2 (abs d) 3) (= (rem 7 d) (ite (> d 0) 1 -1)))))  ; => valid
(check-valid (forall ((x Int)) (= (** x 2) (^ (- x) 2) (* x x))))  ; => valid
(check-valid (= (^ 2.0 (- 2)) 0.25))                               ; => valid
(check-valid (forall ((x Int)) (= (** x 0) 1)))                    ; => (error "line 4 column 41: expected a whole exponent from 1 to 64, found 0")
(check-valid (forall ((p Bool) (q Bool)) (= (xor p q) (and ((_ at-most 1) p q) ((_ at-least 1) p q)))))  ; => valid
(check-valid (forall ((p Bool) (q Bool)) (= (and p (not q)) ((_ pbeq 2 2 3) p q) (and ((_ pble 2 2 3) p q) ((_ pbge 1 2 3) p q)))))  ; => valid

; A rule may negate a predicate of a lower stratum, and may have a bound, which z3 ignores too.
(declare-rel Even (Int))
(declare-rel Odd (Int))
(declare-var n Int)
(rule (Even 0))
(rule (=> (Even n) (Even (+ n 2))) step 1)
(rule (=> (and (<= 0 n) (not (Even n))) (Odd n)))
(query (Odd 5))                         ; => sat
(get-derivation)                        ; => (error "line 16 column 1: there is no derivation: a rule negates a predicate")
(query (Odd 6))                         ; => unsat
(get-model)                             ; => (error "line 18 column 1: there is no model: a rule negates a predicate")
(check-sat)                             ; => (error "line 14 column 7: this rule negates a predicate, so check-sat cannot use it; query can")
(rule (=> (Odd n) (Even n)))
(query (Odd 5))                         ; => (error "line 21 column 8: ...negation...")
