use super::*;
use crate::game::Side;
use crate::logic::Term;
use crate::portfolio::testing::Trial;
use Repetition::{Exact, Shifted};
use SourceKind::{Bounded, Random, Segments};

/// The checked verdict of these sources alone.
fn verdict(kinds: &'static [SourceKind], text: &str) -> Option<bool> {
    Trial::new(text).verdict(Side::Primal, &mut Bmc::of(kinds))
}

/// Whether any source claims a proof within a small budget.
fn finds_a_run(text: &str) -> bool {
    let (trial, stop) = (Trial::new(text), Stop::never().with_budget(Work(200)));
    let mut search = Bmc::of(&[Bounded(Exact), Bounded(Shifted), Segments, Random]);
    let outcome = search.run(&trial.task(Side::Primal), &stop);
    assert!(search.progress() > Some(0), "{text}");
    matches!(outcome, Ok(Some(_)))
}

#[test]
fn unrolling_reaches_a_goal_at_any_depth() {
    for start in [0, 1, 9] {
        let text =
            format!("Go {start} s.t. Go (x: int): bool =mu (exists (y: int). y > 1 /\\ x * 2 + y < 3) \\/ Go (x - 1);");
        assert_eq!(verdict(&[Bounded(Exact)], &text), Some(true));
    }
}

#[test]
fn unrolling_closes_a_cycle_after_a_stem() {
    let text = "Go 7 s.t. Go (x: int): bool =nu (x > 0 /\\ Go (x - 1)) \\/ (x = 0 /\\ Go 2);";
    assert_eq!(verdict(&[Bounded(Exact)], text), Some(true));
}

#[test]
fn a_stem_need_not_shift_with_its_cycle() {
    let text = "Go 0 0 s.t. Go (x: int) (y: int): bool =nu (x < 2 /\\ Go (x + 1) 0) \\/ (x >= 2 /\\ y <= x /\\ Go (x + 2) (y + 1));";
    assert_eq!(verdict(&[Bounded(Shifted)], text), Some(true));
}

#[test]
fn segments_make_a_long_stem() {
    let text = "Go 60 s.t. Go (x: int): bool =nu (x > 0 /\\ Go (x - 1)) \\/ (x <= 0 /\\ Go (x - 2));";
    assert_eq!(verdict(&[Segments], text), Some(true));
}

#[test]
fn a_run_that_speeds_up_is_closed_by_a_recurrent_set() {
    let text = "Go 1 s.t. Go (x: int): bool =nu x > 0 /\\ Go (2 * x);";
    assert_eq!(verdict(&[Segments], text), Some(true));
}

#[test]
fn no_source_closes_a_cycle_that_ends_or_is_unfair() {
    assert!(!finds_a_run("Go 1000 s.t. Go (x: int): bool =nu x > 0 /\\ Go (x - 1);"));
    assert!(!finds_a_run(
        "Fair 3 s.t. Fair (x: int): bool =nu Wait x; Wait (x: int): bool =mu Wait x \\/ (x > 0 /\\ Fair (x - 1));"
    ));
}

#[test]
fn a_random_run_that_settles_into_a_shift_is_a_lasso() {
    // Two clocks that wait for each other. They start far apart, and end up gaining 4 a step on average.
    let clocks = "exists (a: int) (b: int). a > b + 20 /\\ Run a b s.t. Run (x: int) (y: int): bool =nu \
        exists (u: int) (v: int). u >= x + 1 /\\ u >= y + 3 /\\ (u = x + 1 \\/ u = y + 3) /\\ v = x + 5 /\\ Run u v;";
    assert_eq!(verdict(&[Random], clocks), Some(true));
}

#[test]
fn a_bias_keeps_a_choice_that_chance_would_drop() {
    let text = "Run 0 true s.t. Run (x: int) (waits: bool): bool =nu \
        exists (again: bool). (waits \\/ x > 40) /\\ Run (x + 1) again;";
    assert_eq!(verdict(&[Random], text), Some(true));
}

#[test]
fn periods_are_told_from_the_moves() {
    let states = |values: &[i64]| Vec::from_iter(values.iter().map(|&value| vec![Term::int(value)]));
    assert!(random::is_periodic(&states(&[9, 0, 1, 5, 6, 10])));
    assert!(!random::is_periodic(&states(&[0, 1, 3, 7, 15])));
    assert!(!random::is_periodic(&states(&[0, 1])));
}
