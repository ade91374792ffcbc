; A bad command gets its place and cause, changes nothing, and the script goes on.
(declare-pred X (Int))
(declare-pred Y ())
(declare-pred X ()) ; => (error "line 4 column 15: X is already declared")
(declare-const a (Seq Int)) ; => (error "line 5 column 18: the sort (Seq Int) is not supported; ...")
(declare-fun f (Int) Int) ; => (error "line 6 column 14: f would be an uninterpreted function, which is not supported")
(declare-const a) ; => (error "line 7 column 1: expected (declare-const c Sort)")
(frobnicate "x") ; => (error "line 8 column 2: unknown command frobnicate")
"a ""word""" ; => (error "line 9 column 1: expected a command in parentheses, found ""a """"word""""""")
) ; => (error "line 10 column 1: unexpected )")
(assert-equation pi X ((x Int)) true) ; => (error "line 11 column 18: expected mu or nu, found pi")
(assert-equation mu Z () true) ; => (error "line 12 column 21: unknown predicate Z; declare it with declare-pred")
(assert-equation mu X ((x Real)) true) ; => (error "line 13 column 23: X was declared with the sorts (Int)")
(assert-equation mu X ((x Int)) (not (X x))) ; => (error "line 14 column 21: X depends on its own negation")
(assert-equation mu X ((x Int)) (> (ite Y 1 0) x)) ; => (error "line 15 column 41: the predicate Y stands inside ...")
(assert-equation mu X ((x Int)) (=> Y (> x 0)))
(assert-equation nu X ((x Int)) true) ; => (error "line 17 column 21: X has an equation already")
(check-valid (X 1)) ; => (error "line 18 column 14: Y is used but has no equation")
(check-valid (> 1 0)) ; => valid
(get-model) ; => (error "line 20 column 1: there is no model after valid")
(assert-equation nu Y () (X 0)) ; => (error "line 21 column 21: X depends on its own negation: it negates Y...")
(assert-equation nu Y () Y)
(check-valid (and (X 1) (not (X 0)))) ; => valid
(check-sat 1) ; => (error "line 24 column 1: expected (check-sat)")
(get-unsat-core) ; => unsupported
(declare-sort U 0) ; => unsupported
(check-valid (X 1) ; => (error "line 27 column 1: the input ends before this ( is closed")
