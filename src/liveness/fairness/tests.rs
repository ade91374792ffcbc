use super::Liveness;
use crate::game::Side;
use crate::portfolio::testing::Trial;

/// The checked verdict on "every run from the start takes finitely many fair steps". In `steps`, `Fair` and `Idle` are
/// the two kinds of step, each to values of `x` and `y`.
fn verdict(start: &str, steps: &str) -> Option<bool> {
    let equations = format!("Fair (x: int) (y: int): bool =mu Idle x y; Idle (x: int) (y: int): bool =nu {steps};");
    let text = format!("forall (x: int) (y: int). {start} => Idle x y s.t. {equations}");
    Trial::new(&text).verdict(Side::Dual, &mut Liveness::default())
}

#[test]
fn a_later_rank_need_only_hold_where_an_earlier_one_stays_level() {
    let steps = "Idle x y /\\ (y > 0 => Fair x (y - 1)) /\\ (forall (n: int). x > 0 => Idle (x - 1) n)";
    assert_eq!(verdict("true", steps), Some(true));
}

#[test]
fn a_step_that_raises_the_rank_is_shown_unreachable() {
    let steps = "(x > 0 => Fair (x - 1) y) /\\ (y = 0 => Idle x 2) /\\ (y = 2 => Idle x 4) /\\ (y = 3 => Idle (x + 1) 1) \
        /\\ (y = 1 => Idle x 3)";
    assert_eq!(verdict("y = 0", steps), Some(true));
}

#[test]
fn a_fair_cycle_gets_no_measure() {
    assert_eq!(verdict("x = 0 /\\ y = 0", "(x = 0 => Fair 1 y) /\\ (x = 1 => Idle 0 y)"), None);
}

#[test]
fn a_reachable_failure_refutes_the_query() {
    assert_eq!(verdict("x = 0", "x < 3 /\\ Fair (x + 1) y"), Some(false));
}
