; Every construct of its.ebnf.
(declare-sort Loc 0)
(set-logic ALL)
(set-info :source |a test|)
(declare-const a Loc)
(declare-const b Loc)
(assert (distinct a b))
(define-fun cfg_init ((pc Loc) (src Loc) (rel Bool)) Bool (and (= pc src) rel))
(define-fun cfg_trans2 ((pc Loc) (src Loc) (pc1 Loc) (dst Loc) (rel Bool)) Bool (and (= pc src) (= pc1 dst) rel))
(define-fun cfg_trans3 () Bool true)
(define-fun init_main ((pc Loc) (x Int)) Bool (cfg_init pc a (> x 0)))
(define-fun next_main ((pc Loc) (x Int) (pc' Loc) (x' Int)) Bool
  (or (cfg_trans2 pc a pc' b (< x' x)) (cfg_trans2 pc b pc' a true)))
(exit)
