use super::Strategy;
use crate::game::{Piece, Side};
use crate::logic::Term;
use crate::portfolio::testing::Trial;
use crate::properties::finite::System;

fn wins(side: Side, text: &str) -> bool {
    Trial::new(text).verdict(side, &mut Strategy::default()) == Some(side.is_primal())
}

#[test]
fn one_branch_of_many_is_found() {
    assert!(wins(
        Side::Primal,
        "forall (x: int) (y: int). Meet x y s.t.
         Meet (x: int) (y: int): bool =mu x <= y \\/ Meet (x + 1) y \\/ Meet x (y - 1) \\/ Meet x (y + 1) \\/ Meet (x + 2) y;"
    ));
}

#[test]
fn a_choice_point_is_split_where_no_branch_always_works() {
    assert!(wins(
        Side::Primal,
        "forall (x: int) (y: int). Dock x y s.t.
         Dock (x: int) (y: int): bool =mu x = 3 /\\ y = 5 \\/
           Dock (x + 1) y \\/ Dock (x - 1) y \\/ Dock x (y + 1) \\/ Dock x (y - 1);"
    ));
}

#[test]
fn a_choice_may_depend_on_the_opponents_last_move() {
    assert!(wins(
        Side::Primal,
        "Balance 0 s.t.
         Balance (tilt: int): bool =nu -1 <= tilt /\\ tilt <= 1 /\\
           (forall (push: int). push < -2 \\/ push > 2 \\/ Rest (tilt + push + 2) \\/ Rest (tilt + push - 2) \\/ Rest (tilt + push));
         Rest (tilt: int): bool =nu Settle tilt;
         Settle (tilt: int): bool =nu Balance tilt;"
    ));
}

#[test]
fn a_value_follows_a_parameter() {
    assert!(wins(
        Side::Primal,
        "forall (x: int). exists (fuel: int). Drive x fuel s.t.
         Drive (x: int) (fuel: int): bool =mu x <= 0 \\/ fuel > 0 /\\ Drive (x - 1) (fuel - 1);"
    ));
}

#[test]
fn a_value_is_taken_from_a_lost_play() {
    assert!(wins(
        Side::Primal,
        "forall (x: int). exists (y: int). Delay 0 x y s.t.
         Delay (turn: int) (x: int) (y: int): bool =mu
           turn >= 3 /\\ y = 2 * x \\/ turn < 3 /\\ Delay (turn + 1) (x + 1) y;"
    ));
}

#[test]
fn a_real_is_picked_between_strict_bounds() {
    assert!(wins(
        Side::Primal,
        "forall (low: real) (high: real). low >= high \\/ (exists (x: real). Wait low x high) s.t.
         Wait (low: real) (x: real) (high: real): bool =nu Look low x high;
         Look (low: real) (x: real) (high: real): bool =nu Check low x high;
         Check (low: real) (x: real) (high: real): bool =nu low < x /\\ x < high /\\ Wait low x high;"
    ));
}

#[test]
fn the_opponent_picks_an_input_that_never_ends() {
    assert!(wins(
        Side::Dual,
        "forall (x: int) (step: int). Ends x step s.t.
         Ends (x: int) (step: int): bool =mu x <= 7 \\/ Ends (x - step) step;"
    ));
}

#[test]
fn a_loss_beyond_the_bounded_search_is_found() {
    assert!(wins(
        Side::Primal,
        "Road 0 1 \\/ Road 0 (0 - 1) s.t.
         Road (x: int) (step: int): bool =nu x != 20 /\\ Road (x + step) step;"
    ));
}

#[test]
fn a_goal_is_visited_again_and_again_against_a_real_drift() {
    assert!(wins(
        Side::Primal,
        "forall (x: real). Sail x s.t.
         Moor (x: real): bool =nu forall (y: real). Sail y;
         Sail (x: real): bool =mu -2.0 <= x /\\ x <= 2.0 /\\ Moor x \\/
           (forall (c: real). c < -0.5 \\/ c > 0.5 \\/ Sail (x + c + 1.0) \\/ Sail (x + c - 1.0));"
    ));
}

#[test]
fn the_search_ends_when_every_strategy_loses() {
    let text = "Hop 0 s.t. Hop (x: int): bool =nu x < 6 /\\ (Hop (x + 1) \\/ Hop (x + 2));";
    assert!(!wins(Side::Primal, text));
    assert!(wins(Side::Dual, text));
}

#[test]
fn a_region_in_the_ledger_is_a_goal() {
    let trial = Trial::new(
        "forall (x: int). Climb x s.t.
         Climb (x: int): bool =mu Stay x \\/ Climb (x - 1) \\/ Climb (x + 1);
         Stay (x: int): bool =nu x >= 10 /\\ Stay (x + 1);",
    );
    let task = trial.task(Side::Primal);
    let stay = task.game.nodes.position(|node| &*node.name == "Stay").unwrap();
    let region = task.game.nodes[stay].params[0].at_least(&Term::int(10));
    task.record(vec![Piece::new(stay, region)]);
    let witness = trial.witness(Side::Primal, &mut Strategy::default()).unwrap();
    assert_eq!(witness.claims.iter().filter(|claim| claim.literal == task.game.nodes[stay].literal).count(), 1);
}

#[test]
fn parity_games_of_any_depth_agree_with_brute_force() {
    for (seed, depth) in (0..12).zip((3..=6).cycle()) {
        let system = System::parity_game(seed, depth);
        let side = if system.is_valid() { Side::Primal } else { Side::Dual };
        assert!(wins(side, &system.script()), "{}", system.script());
    }
}
