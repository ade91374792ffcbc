use super::Iterate;
use crate::portfolio::testing::verdict_of;

fn is_valid(text: &str) -> bool {
    verdict_of(Iterate::default, text)
}

#[test]
fn a_boat_returns_to_its_buoy_unless_the_current_is_stronger() {
    let game = |current: &str| {
        format!(
            "forall (x: real). Sail x s.t.
             Moor (x: real): bool =nu forall (y: real). Sail y;
             Sail (x: real): bool =mu -2.0 <= x /\\ x <= 2.0 /\\ Moor x \\/
               (forall (c: real). c < -{current} \\/ c > {current} \\/ Sail (x + c + 2.0) \\/ Sail (x + c - 2.0));"
        )
    };
    assert!(is_valid(&game("1.5")));
    assert!(!is_valid(&game("2.5")));
}

#[test]
fn a_loop_through_two_nodes_is_accelerated() {
    let text = "forall (x: int) (y: int). Outer x y s.t.
        Outer (x: int) (y: int): bool =mu x <= 0 \\/ Outer (x + 1) y /\\ y > 0 \\/ (forall (z: int). Inner (x - 1) z);
        Inner (x: int) (y: int): bool =mu y <= 0 /\\ Outer x y \\/ y > 0 /\\ Inner x (y - 1);";
    assert!(is_valid(text));
}

#[test]
fn a_greatest_fixed_point_inside_a_least_one() {
    let game = |spend: &str| {
        format!(
            "forall (n: int) (x: int). Spend n x s.t.
             Spend (n: int) (x: int): bool =mu Idle n x;
             Idle (n: int) (x: int): bool =nu Idle n (x + 1) /\\ (n <= 0 \\/ Spend ({spend}) 0);"
        )
    };
    assert!(is_valid(&game("n - 1")));
    assert!(!is_valid(&game("n + 1")));
}

#[test]
fn parity_games_of_any_depth_agree_with_brute_force() {
    for (seed, depth) in (0..12).zip((3..=6).cycle()) {
        let system = crate::properties::finite::System::parity_game(seed, depth);
        assert_eq!(is_valid(&system.script()), system.is_valid(), "{}", system.script());
    }
}

#[test]
fn a_kite_is_steered_into_a_box_although_the_wind_moves_it_both_ways() {
    assert!(is_valid(
        "forall (x: real) (y: real). Fly x y s.t.
         Fly (x: real) (y: real): bool =mu -3.0 <= x /\\ x <= 3.0 /\\ -3.0 <= y /\\ y <= 3.0 \\/
           (forall (w: real). w < -0.5 \\/ w > 0.5 \\/
              Fly (x + 2.0) (y + w) \\/ Fly (x - 2.0) (y + w) \\/ Fly (x + w) (y + 2.0) \\/ Fly (x + w) (y - 2.0));"
    ));
}

#[test]
fn nim_is_won_from_unequal_heaps() {
    assert!(is_valid(
        "forall (a: int) (b: int). a < 0 \\/ b < 0 \\/ a = b \\/ Win a b s.t.
         Win (a: int) (b: int): bool =mu exists (k: int). 0 <= k /\\ (k < a /\\ Lose k b \\/ k < b /\\ Lose a k);
         Lose (a: int) (b: int): bool =mu forall (k: int). k < 0 \\/ (k >= a \\/ Win k b) /\\ (k >= b \\/ Win a k);"
    ));
}

#[test]
fn a_bound_on_a_quotient_moves_like_any_other() {
    assert!(is_valid(
        "(declare-pred Fills (Int Int))
         (assert-equation mu Fills ((have Int) (n Int)) (or (> have (div n 3)) (Fills (+ have 1) n)))
         (check-valid (forall ((have Int) (n Int)) (Fills have n)))"
    ));
}

#[test]
fn a_series_of_lemmas_is_accelerated_in_turn() {
    assert!(is_valid(
        "forall (laps: int) (left: int). Run laps left s.t.
         Run (laps: int) (left: int): bool =mu laps <= 0 \\/
           left > 0 /\\ Run laps (left - 1) \\/ left <= 0 /\\ (forall (length: int). Run (laps - 1) length);"
    ));
}
