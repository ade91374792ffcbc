//! Each engine alone, against brute force. The match below makes a new engine say which problems it is for.

use super::verdicts::has_verdict;
use super::{assert_floor, lists, protocols, seeds, sorts, temporal, verdicts};
use crate::base::Work;
use crate::portfolio::tests::{deterministic, solver};
use crate::portfolio::{Engine, Settings};
use strum::VariantArray;

/// Random problems of one kind, with how many the engine must solve. A floor lies a little under what is solved, since
/// tests that run together share the store of terms, whose order steers a search.
#[derive(Clone, Copy)]
enum Trial {
    /// Over integers, and over reals.
    Equations([usize; 2]),
    Safety(usize),
    Liveness(usize),
    Protocols(usize),
    Arrays(usize),
    Sorts(usize),
    Lists(usize),
}

fn trials(engine: Engine) -> &'static [Trial] {
    use Trial::*;
    match engine {
        Engine::Rank => &[Equations([9, 9])],
        Engine::Explore => &[Equations([5, 5])],
        Engine::Unfold => &[Equations([6, 6])],
        Engine::Houdini => &[Equations([8, 7])],
        Engine::Spacer => &[Equations([8, 8])],
        Engine::Iterate | Engine::Equational | Engine::Strategy | Engine::Cegis => &[Equations([11, 11])],
        Engine::Abstract => &[Arrays(2)],
        Engine::Induction | Engine::Simulate => &[Safety(8), Protocols(8)],
        Engine::Execute => &[Safety(6), Protocols(8)],
        Engine::Pdr => &[Safety(8), Protocols(11)],
        Engine::Instances => &[Sorts(2), Protocols(3)],
        Engine::Lemmas => &[Lists(11)],
        Engine::Infer => &[Sorts(2)],
        Engine::Bmc | Engine::Liveness => &[Liveness(4)],
        Engine::Enumerate => &[Safety(8), Liveness(8), Protocols(12)],
    }
}

pub(super) fn alone(engine: Engine) -> Settings {
    Settings { engines: vec![engine], ..deterministic() }
}

fn run_trials(is_wanted: fn(Trial) -> bool) {
    // Spacer is part of z3, and `abstract` leans on it.
    let has_spacer = solver().solvers().is_z3();
    for &engine in
        Engine::VARIANTS.iter().filter(|engine| has_spacer || ![Engine::Spacer, Engine::Abstract].contains(engine))
    {
        for &trial in trials(engine).iter().filter(|&&trial| is_wanted(trial)) {
            match trial {
                Trial::Equations(floors) => verdicts::assert_solves(alone(engine), floors),
                Trial::Safety(floor) => temporal::assert_solves(engine, &["always"], floor),
                Trial::Liveness(floor) => temporal::assert_solves(engine, &["always", "eventually"], floor),
                Trial::Protocols(floor) => assert_solves_cases(engine, seeds(12).map(protocols::random), floor),
                Trial::Sorts(floor) => sorts::assert_solves(&alone(engine), 4, floor),
                Trial::Lists(floor) => assert_solves_cases(engine, seeds(18).map(lists::random), floor),
                Trial::Arrays(floor) => assert_solves_cases(engine, seeds(3).map(filled_array), floor),
            }
        }
    }
}

fn assert_solves_cases(engine: Engine, cases: impl Iterator<Item = (String, bool)>, floor: usize) {
    let (solver, settings) = (solver(), alone(engine));
    let solved = cases.filter(|(script, is_valid)| has_verdict(&solver, script, *is_valid, &settings, Work(2000)));
    assert_floor(&engine.to_string(), solved.count(), floor);
}

/// A loop writes `i + offset` to each cell `i`, and no written cell may then be below `least`.
fn filled_array(seed: u64) -> (String, bool) {
    let (offset, least) = (seed % 3, seed / 3 + 1);
    let script = format!(
        "(declare-pred Loop ((Array Int Int) Int Int))
        (assert-equation nu Loop ((a (Array Int Int)) (i Int) (k Int))
            (and (=> (and (<= 0 k) (< k i)) (>= (select a k) {least})) (Loop (store a i (+ i {offset})) (+ i 1) k)))
        (check-valid (forall ((a (Array Int Int)) (k Int)) (Loop a 0 k)))"
    );
    (script, offset >= least)
}

#[test]
fn each_engine_for_equations_is_right_and_reaches_its_floor() {
    run_trials(|trial| matches!(trial, Trial::Equations(_)));
}

#[test]
fn each_engine_for_systems_is_right_and_reaches_its_floor() {
    run_trials(|trial| !matches!(trial, Trial::Equations(_)));
}
