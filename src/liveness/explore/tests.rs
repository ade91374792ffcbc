use super::Explore;
use crate::game::Side;
use crate::portfolio::testing::Trial;

fn wins(side: Side, text: &str) -> bool {
    Trial::new(text).verdict(side, &mut Explore::default()) == Some(side.is_primal())
}

/// Whether exploration finds a run of `L` that never ends.
fn diverges(start: &str, body: &str) -> bool {
    let query = format!("forall (x: int) (y: int) (z: int). {start} => L x y z");
    wins(Side::Dual, &format!("{query} s.t. L (x: int) (y: int) (z: int): bool =mu {body};"))
}

#[test]
fn a_run_that_drifts() {
    assert!(diverges("true", "x > 0 => L (x + y) y z"));
}

#[test]
fn runs_that_grow_faster_than_any_line() {
    assert!(diverges("true", "x > 0 => L (x + y) (y + 1) z"));
    assert!(diverges("x > 1", "x > y => L (x * x) y z"));
}

#[test]
fn a_run_that_alternates_by_parity() {
    assert!(diverges("true", "x > 0 => (x % 2 = 0 => L (x - 1) y z) /\\ (x % 2 = 1 => L (x + 5) y z)"));
}

#[test]
fn a_trap_behind_nested_loops_of_a_million_turns() {
    let body = "(x < 1000 /\\ y < 1000 => L x (y + 1) z) /\\ (x < 1000 /\\ y = 1000 => L (x + 1) 0 z)
        /\\ (x = 1000 => L x y (z + 1)) /\\ z >= 0";
    assert!(diverges("x = 0 /\\ y = 0 /\\ z = 0", body));
}

#[test]
fn an_outer_loop_whose_inner_loop_gets_longer() {
    assert!(diverges("x = 0 /\\ y = 1", "(x < y => L (x + 1) y z) /\\ (x = y => L 0 (y + 1) z)"));
}

#[test]
fn a_far_goal_of_a_least_fixed_point_is_reached_with_a_measure() {
    let text = "Reach 0 0 s.t. Reach (x: int) (y: int): bool =mu
        x = 300000 /\\ y = 14 \\/ y = 0 /\\ Reach (x + 3) y \\/ Reach x (y + 2);";
    assert!(wins(Side::Primal, text));
}

#[test]
fn the_search_ends_when_every_run_is_tried() {
    let text =
        "First 0 s.t. First (x: int): bool =mu Second (x + 1) \\/ Second (x + 2); Second (x: int): bool =mu x = 3;";
    assert!(Trial::new(text).verdict(Side::Primal, &mut Explore::default()).is_none());
}
