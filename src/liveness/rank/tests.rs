use super::Rank;
use crate::base::Stop;
use crate::game::Side;
use crate::liveness::ranking::tuning::LEAST_TRANSITIONS_FOR_GUESSES;
use crate::portfolio::testing::{Trial, verdict_of};

/// Whether ranking proves `L` everywhere that `start` holds.
fn ends(start: &str, body: &str) -> bool {
    let query = format!("forall (x: int) (y: int) (z: int). {start} => L x y z");
    verdict_of(Rank::default, &format!("{query} s.t. L (x: int) (y: int) (z: int): bool =mu {body};"))
}

#[test]
fn a_lexicographic_loop() {
    assert!(ends("true", "x <= 0 \\/ (y > 0 => L x (y - 1) z) /\\ (forall (n: int). L (x - 1) n z)"));
}

#[test]
fn a_loop_with_three_phases() {
    assert!(ends("true", "x > 0 => L (x + y) (y + z) (z - 1)"));
}

#[test]
fn a_loop_that_needs_an_invariant() {
    assert!(ends("y > 0", "x > 0 => L (x - y) (y + 1) z"));
}

#[test]
fn a_loop_whose_mode_is_fixed_at_the_start() {
    assert!(ends("true", "0 < x /\\ x < y => (z > 0 => L (x + 1) y z) /\\ (z <= 0 => L (x - 1) y z)"));
}

#[test]
fn a_loop_that_falls_only_over_two_turns() {
    assert!(ends("true", "x > 0 => L y (x - 1) z"));
}

#[test]
fn halving_and_squaring() {
    assert!(ends("true", "x > 0 => L (x / 2) y z"));
    assert!(ends("x > 1", "x < y => L (x * x) y z"));
}

#[test]
fn a_least_loop_may_be_entered_again_and_again() {
    let text = "Always 0 s.t.
        Always (x: int): bool =nu forall (n: int). Soon n;
        Soon (x: int): bool =mu (x <= 0 => Always x) /\\ (x > 0 => Soon (x - 1));";
    assert!(verdict_of(Rank::default, text));
}

#[test]
fn a_loop_whose_locations_are_values_of_a_counter() {
    let body = "(z = 0 /\\ x > 0 => L x x 1) /\\ (z = 1 /\\ y > 0 => L x y 2) /\\ (z = 2 => L x (y - 1) 3)
        /\\ (z = 3 => L x y 1) /\\ (z = 1 /\\ y <= 0 => L x y 4) /\\ (z = 4 => L (x - 1) y 5) /\\ (z = 5 => L x y 0)";
    assert!(ends("z = 0", body));
}

#[test]
fn the_checker_accepts_the_measures_guessed_for_long_cycles() {
    let length = LEAST_TRANSITIONS_FOR_GUESSES;
    for (sort, bodies) in [
        ("int", ["x > -7 => Next (x - 2)", "Next (x + 1)"]),
        ("int", ["x > 0 => Next (x - 1)", "forall (y: int). y <= x => Next y"]),
        ("real", ["x > -0.5 => Next (x - 0.25)", "Next x"]),
    ] {
        let equation = |at: usize| {
            let body = bodies[at % 2].replace("Next", &format!("X{}", (at + 1) % length));
            format!("X{at} (x: {sort}): bool =mu {body};")
        };
        let text = format!("forall (n: {sort}). X0 n s.t. {}", String::from_iter((0..length).map(equation)));
        assert_eq!(Trial::new(&text).verdict(Side::Primal, &mut Rank::default()), Some(true), "{bodies:?}");
    }
}

/// That a counter passes each of six marks, if it stops at `top`. The opponent promises that it stays below some.
fn passes_marks(top: usize) -> Option<bool> {
    let each = |template: &str, between: &str| {
        Vec::from_iter((1..=6).map(|number| template.replace('#', &number.to_string()))).join(between)
    };
    let (params, picks) = (each("(a#: bool)", " "), each("(b#: bool)", " "));
    let (broken, start) = (each("(a# /\\ (x > # \\/ not b#))", " \\/ "), each("b#", " \\/ "));
    let args = each("b#", " ");
    let goes_on = format!("(x < {top} => P (x + 1) {args}) /\\ (x >= {top} => P x {args})");
    let text = format!(
        "forall {picks}. ({start}) => P 0 {args} s.t. P (x: int) {params}: bool =mu forall {picks}. {broken} \\/ ({goes_on});"
    );
    let trial =
        Trial::after(&text, |game| *game = game.following_one_promise().unwrap().refined(&Stop::never()).unwrap());
    trial.verdict(Side::Primal, &mut Rank::default())
}

#[test]
fn a_proof_about_single_promises_is_one_about_their_sets() {
    assert_eq!(passes_marks(7), Some(true));
    assert_eq!(passes_marks(6), None);
}
