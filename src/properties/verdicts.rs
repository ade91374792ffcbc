//! The solver against brute force. An engine may give up, but never err, panic or offer a false witness.

use super::engines::alone;
use super::finite::System;
use super::{assert_floor, seeds};
use crate::base::{Stop, Work};
use crate::certify::check;
use crate::formats::{problem, witness};
use crate::game::Side;
use crate::games::transform::Method;
use crate::portfolio::testing::Trial;
use crate::portfolio::tests::{deterministic, solver, statistic};
use crate::portfolio::{Engine, Settings, Solver};
use crate::syntax::parse;

/// Only a failure waits this long.
const AMPLE: Work = Work(120_000);
/// An engine that runs alone is not bound to answer, so little work is spent on it.
const BRIEF: Work = Work(500);
/// Exploration succeeds at once on systems this small, or else spends all that it is given.
const BRIEFER: Work = Work(50);

fn solves(solver: &Solver, system: &System, settings: &Settings, budget: Work) -> bool {
    has_verdict(solver, &system.script(), system.is_valid(), settings, budget)
}

/// Whether there was a verdict. It must be right, and its witness must survive printing.
pub(super) fn has_verdict(solver: &Solver, script: &str, is_valid: bool, settings: &Settings, budget: Work) -> bool {
    let problem = problem(script);
    let outcome = solver.check(&problem, settings, &Stop::never().with_budget(budget));
    for fault in ["rejected-witnesses", "panics"] {
        assert_eq!(statistic(&outcome, fault), "0", "{fault} with {settings:?} on\n{script}");
    }
    let Ok(verdict) = outcome.answer else { return false };
    assert_eq!(verdict.is_valid(), is_valid, "{settings:?} on\n{script}");
    let text = witness::text(verdict.witness(), &problem);
    let reread = witness::read(&parse(&text).unwrap(), &problem).unwrap();
    if let Err(refusal) = check(&problem.source, reread, solver.solvers(), &Stop::never().with_budget(AMPLE)) {
        panic!("{refusal}\n{script}{text}");
    }
    true
}

/// The whole portfolio must find the verdict.
pub(super) fn assert_verdict(solver: &Solver, script: &str, is_valid: bool, budget: Work) {
    assert!(has_verdict(solver, script, is_valid, &deterministic(), budget), "no verdict on\n{script}");
}

fn assert_solved(solver: &Solver, system: &System) {
    assert_verdict(solver, &system.script(), system.is_valid(), AMPLE);
}

#[test]
fn random_systems_get_their_verdict() {
    let solver = solver();
    seeds(60).for_each(|seed| assert_solved(&solver, &System::random(seed)));
}

#[test]
fn systems_with_reals_get_their_verdict() {
    let solver = solver();
    seeds(30).for_each(|seed| assert_solved(&solver, &System::random(seed).with_reals()));
    seeds(4).for_each(|seed| assert_solved(&solver, &System::parity_game(seed, 3).with_reals()));
}

#[test]
fn many_threads_give_the_same_verdicts() {
    let (solver, settings) = (solver(), Settings { threads: 8, ..Settings::default() });
    for system in hard_systems(|system| system) {
        assert!(solves(&solver, &system, &settings, AMPLE), "no verdict on\n{}", system.script());
    }
}

#[test]
fn parity_games_of_depth_three_to_six_get_their_verdict() {
    let solver = solver();
    seeds(16).for_each(|seed| assert_solved(&solver, &System::parity_game(seed, 3 + seed as usize % 4)));
}

#[test]
fn order_names_and_an_extra_layer_cost_no_verdict() {
    let solver = solver();
    for seed in seeds(30) {
        let (plain, disguised) = (System::random(seed), System::random(seed).disguised(seed));
        assert_eq!(plain.is_valid(), disguised.is_valid());
        assert_solved(&solver, &disguised);
    }
}

type Variation = fn(System) -> System;

/// A dozen systems that simplification alone does not decide, so that a verdict is the engine's work.
fn hard_systems(vary: Variation) -> impl Iterator<Item = System> {
    let system = move |seed| vary(if seed % 8 == 7 { System::parity_game(seed, 3) } else { System::random(seed) });
    let is_hard = |system: &System| Trial::simplified(&system.script()).task(Side::Primal).game.query.has_calls();
    (0..).map(system).filter(is_hard).take(seeds(12).count())
}

/// The floors are for integers and for reals.
pub(super) fn assert_solves(settings: Settings, floors: [usize; 2]) {
    let solver = solver();
    let budget = if settings.engines == [Engine::Explore] { BRIEFER } else { BRIEF };
    let variations: [(&str, Variation); 2] = match settings.engines[..] {
        [Engine::Equational] => {
            [("integers", System::with_excluded_middle), ("reals", |system| system.with_excluded_middle().with_reals())]
        }
        _ => [("integers", |system| system), ("reals", System::with_reals)],
    };
    for ((sort, vary), floor) in variations.into_iter().zip(floors) {
        let solved = hard_systems(vary).filter(|system| solves(&solver, system, &settings, budget)).count();
        assert_floor(&format!("{:?} by {} on {sort}", settings.engines, settings.method), solved, floor);
    }
}

#[test]
fn each_method_of_cegis_is_right_and_reaches_its_floor() {
    let cegis = |method| Settings { method, ..alone(Engine::Cegis) };
    for method in Method::ALL.into_iter().filter(|&method| method != Method::Auto) {
        assert_solves(cegis(method), [11, 11]);
    }
    assert_solves(Settings { scc: false, alternation_depth: false, ..cegis(Method::Parity) }, [11, 11]);
}
