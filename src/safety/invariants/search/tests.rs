use super::Houdini;
use crate::game::{NodeId, Side};
use crate::portfolio::testing::Trial;

/// Whether the loop over `x` and `y` is proved never to reach `bad`.
fn is_proved_safe(start: &str, step: &str, bad: &str) -> bool {
    let clauses = format!(
        "(declare-fun at (Int Int) Bool)
         (assert (forall ((x Int) (y Int)) (=> {start} (at x y))))
         (assert (forall ((x Int) (y Int) (u Int) (v Int)) (=> (and (at x y) {step}) (at u v))))
         (assert (forall ((x Int) (y Int)) (=> (and (at x y) {bad}) false)))
         (check-sat)"
    );
    Trial::new(&clauses).verdict(Side::Dual, &mut Houdini::from_facts()) == Some(true)
}

#[test]
fn equalities_and_congruences_are_found() {
    let (start, step) = ("(and (= x 1) (= y 0))", "(= u (+ x 6)) (= v (+ y 4))");
    assert!(is_proved_safe(start, step, "(= x 601) (distinct y 400)"));
    assert!(is_proved_safe(start, step, "(= y 4002)"));
    assert!(!is_proved_safe(start, step, "(= y 4004)"));
}

#[test]
fn each_phase_of_a_loop_gets_its_own_facts() {
    let step = "(= u (+ x 1)) (= v (ite (< x 70000) (+ y 2) (- y 1)))";
    assert!(is_proved_safe("(and (= x 0) (= y 0))", step, "(= x 210000) (distinct y 0)"));
}

#[test]
fn clauses_may_be_nonlinear_and_have_flags_and_reals() {
    let trial = Trial::new(
        "(declare-fun tree (Int Int Bool Real) Bool)
         (assert (tree 1 0 true 0.5))
         (assert (forall ((a Int) (b Int) (c Int) (d Int) (p Bool) (q Bool) (v Real) (w Real))
           (=> (and (tree a b p v) (tree c d q w)) (tree (+ a c) (+ b d 1) false (+ v w)))))
         (assert (forall ((leaves Int) (forks Int) (is_leaf Bool) (weight Real))
           (=> (tree leaves forks is_leaf weight) (and (= leaves (+ forks 1)) (=> is_leaf (= weight 0.5))))))
         (check-sat)",
    );
    assert_eq!(trial.verdict(Side::Dual, &mut Houdini::from_facts()), Some(true));
    assert_eq!(trial.verdict(Side::Dual, &mut Houdini::from_goal()), None);
}

#[test]
fn what_the_goal_leads_to_is_bounded_too() {
    let trial =
        Trial::new("Safe 0 9 s.t. Safe (x: int) (y: int): bool =nu x * 7 != y * 5 + 1 /\\ Safe (x + 5) (y + 7);");
    assert_eq!(trial.verdict(Side::Dual, &mut Houdini::from_goal()), Some(true));
}

#[test]
fn a_failed_attempt_shares_its_invariant() {
    let trial = Trial::new("exists (x: int). Up x /\\ x > 5 s.t. Up (x: int): bool =mu x = 3 \\/ Up (x - 1);");
    assert_eq!(trial.verdict(Side::Primal, &mut Houdini::from_facts()), None);
    let task = trial.task(Side::Primal);
    let is_lost =
        |value| task.game.nodes[0].at(&task.lost(NodeId::new(0)), &[crate::logic::Term::int(value)]).as_bool();
    assert_eq!([is_lost(2), is_lost(3)], [Some(true), Some(false)]);
}

#[test]
fn a_bound_may_relate_four_parameters_that_no_clause_compares() {
    let clauses = "(declare-fun at (Bool Int Int Int Int) Bool)
        (assert (forall ((a Int) (b Int) (c Int) (d Int) (e Int) (f Int))
          (=> (and (>= e a) (>= f b) (= c (+ e f)) (= d 0)) (at true a b c d))))
        (assert (forall ((a Int) (b Int) (c Int) (d Int)) (=> (at true a b c d) (at true a b (- c 1) (+ d 1)))))
        (assert (forall ((a Int) (b Int) (c Int) (d Int)) (=> (at true a b c d) (at true (- a 1) (+ b 1) c d))))
        (assert (forall ((a Int) (b Int) (c Int) (d Int)) (=> (and (at true a b c d) (< d a) (< c b)) (at false 0 0 0 0))))
        (assert (forall ((a Int) (b Int) (c Int) (d Int)) (=> (at false a b c d) false)))
        (check-sat)";
    assert_eq!(Trial::new(clauses).verdict(Side::Dual, &mut Houdini::from_facts()), Some(true));
}
