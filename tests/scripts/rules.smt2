; z3's dialect of Horn clauses, in which sat means derivable.
(declare-rel Edge (Int Int))
(declare-rel Path (Int Int))
(declare-rel Loop ())
(declare-var a Int)
(declare-var b Int)
(declare-var c Int)
(rule (Edge 1 2))
(rule (Edge 2 3) second)
(rule (=> (Edge a b) (Path a b)))
(rule (=> (and (Path a b) (Path b c)) (Path a c)))
(rule (=> (Path a a) Loop))
(query Path) ; => sat
(query (and (Path 1 a) (> a 2)) :print-answer false) ; => sat
(get-model) ; => (error "line 15 column 1: there is no model after sat")
(query Loop) ; => unsat
(get-value (Loop (Path 1 3) (Path 2 2))) ; => ((Loop false) ((Path 1 3) true) ((Path 2 2) false))
(check-valid (> a 0)) ; => (error "line 18 column 17: a is from declare-var, so only rule and query may use it")
(check-valid Loop) ; => (error "line 19 column 14: Edge is used but has no equation; Horn clauses need check-sat")
(rule (Edge 3 1))
(query Loop) ; => sat
