//! The solver against brute force. An engine may give up, but never err, panic or offer a false witness.

use std::time::Duration;

use super::finite::System;
use super::seeds;
use crate::base::Stop;
use crate::formats::problem;
use crate::portfolio::tests::solver;
use crate::portfolio::{Engine, Settings, Solver};
use crate::syntax::parse;
use crate::transform::Method;
use crate::witness::{Witness, check};

/// Only a failure waits this long.
const AMPLE: Duration = Duration::from_secs(120);
/// An engine that runs alone is not bound to answer, so little time is spent on waiting for it.
const BRIEF: Duration = Duration::from_millis(200);

/// Whether there was a verdict. It must be right, and its witness must survive printing.
fn solves(solver: &Solver, system: &System, settings: &Settings, limit: Duration) -> bool {
    let script = system.script();
    let problem = problem(&script);
    let outcome = solver.check(&problem, settings, &Stop::never().within(limit));
    for fault in ["rejected-witnesses", "panics"] {
        let (_, count) = outcome.statistics.iter().find(|(name, _)| name == fault).expect("faults are counted");
        assert_eq!(count, "0", "{fault} with {settings:?} on\n{script}");
    }
    let Ok(verdict) = outcome.answer else { return false };
    assert_eq!(verdict.is_valid(), system.is_valid(), "{settings:?} on\n{script}");
    let text = verdict.witness().to_text(&problem);
    let reread = Witness::read(&parse(&text).unwrap(), &problem).unwrap();
    if let Err(refusal) = check(&problem, &reread, solver.solvers(), &Stop::never().within(AMPLE)) {
        panic!("{refusal}\n{script}{text}");
    }
    true
}

fn assert_solved(solver: &Solver, system: &System) {
    assert!(solves(solver, system, &Settings::default(), AMPLE), "no verdict on\n{}", system.script());
}

#[test]
fn random_systems_get_their_verdict() {
    let solver = solver();
    seeds(60).for_each(|seed| assert_solved(&solver, &System::random(seed)));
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

/// Each choice gets its own systems. If none is solved briefly, the machine is busy, and the limit doubles.
fn assert_never_wrong(choices: impl IntoIterator<Item = Settings>) {
    let solver = solver();
    for (index, settings) in choices.into_iter().enumerate() {
        let system = |seed| match (seed % 4, seed + 1000 * index as u64) {
            (3, seed) => System::parity_game(seed, 3),
            (_, seed) => System::random(seed),
        };
        let solved = |limit| seeds(8).filter(|&seed| solves(&solver, &system(seed), &settings, limit)).count();
        assert!((0..6).any(|doublings| solved(BRIEF * (1 << doublings)) > 0), "{settings:?} solves nothing");
    }
}

#[test]
fn no_engine_is_ever_wrong() {
    assert_never_wrong(Engine::ALL.map(|engine| Settings { engines: vec![engine], ..Settings::default() }));
}

#[test]
fn no_method_is_ever_wrong() {
    let cegis = Settings { engines: vec![Engine::Cegis], ..Settings::default() };
    let unoptimised = Settings { scc: false, alternation_depth: false, method: Method::Parity, ..cegis.clone() };
    assert_never_wrong(Method::ALL.map(|method| Settings { method, ..cegis.clone() }).into_iter().chain([unoptimised]));
}
