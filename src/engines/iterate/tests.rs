use crate::portfolio::{Engine, Settings, Solver};
use crate::smt::{Config, Solvers, Stop};
use std::time::Duration;

fn solver() -> Solver {
    Solver::new(Solvers::new(Config::default()).unwrap())
}

/// The checked verdict of this engine alone.
fn is_valid(solver: &Solver, text: &str) -> bool {
    let settings = Settings { engines: vec![Engine::Iterate], threads: 1, ..Settings::default() };
    let stop = Stop::never().within(Duration::from_secs(120));
    let outcome = solver.check(&crate::formats::problem(text), &settings, &stop);
    assert!(outcome.statistics.contains(&("rejected-witnesses".into(), "0".into())), "{text}");
    outcome.answer.unwrap_or_else(|why| panic!("{why:?} on {text}")).is_valid()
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
    let solver = solver();
    assert!(is_valid(&solver, &game("1.5")));
    assert!(!is_valid(&solver, &game("2.5")));
}

#[test]
fn a_loop_through_two_nodes_is_accelerated() {
    let text = "forall (x: int) (y: int). Outer x y s.t.
        Outer (x: int) (y: int): bool =mu x <= 0 \\/ Outer (x + 1) y /\\ y > 0 \\/ (forall (z: int). Inner (x - 1) z);
        Inner (x: int) (y: int): bool =mu y <= 0 /\\ Outer x y \\/ y > 0 /\\ Inner x (y - 1);";
    assert!(is_valid(&solver(), text));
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
    let solver = solver();
    assert!(is_valid(&solver, &game("n - 1")));
    assert!(!is_valid(&solver, &game("n + 1")));
}

#[test]
fn parity_games_of_any_depth_agree_with_brute_force() {
    let solver = solver();
    for (seed, depth) in (0..12).zip((3..=6).cycle()) {
        let system = crate::properties::finite::System::parity_game(seed, depth);
        assert_eq!(is_valid(&solver, &system.script()), system.is_valid(), "{}", system.script());
    }
}
