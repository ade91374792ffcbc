//! Each simplification keeps the verdict, and a proof of its result lifts to a witness.

use super::finite::System;
use super::seeds;
use crate::base::Stop;
use crate::engines::{Direct, Iterate, Search};
use crate::formats::problem;
use crate::game::{Game, Ledger, lowest_priorities};
use crate::portfolio::conclude;
use crate::reason::Task;
use crate::simplify::Pass;
use crate::smt::{Config, Solvers};
use crate::witness::Refusal;
use std::time::Duration;

/// Unsimplified games can be hard on an SMT solver, so not every search is waited for.
const PATIENCE: Duration = Duration::from_secs(1);

/// Whether a proof was found and checked in time. It must not be rejected, nor its verdict wrong.
fn lifts(pass: Pass, system: &System, solvers: &Solvers, limit: Duration) -> bool {
    let script = system.script();
    let problem = problem(&script);
    let mut game = Game::new(&problem, |graph| lowest_priorities(&problem, graph));
    pass.apply(&mut game, &Stop::never()).unwrap();
    let (dual, ledger, stop) = (game.dual(), Ledger::default(), Stop::never().within(limit));
    let task = Task { game: &game, dual: &dual, ledger: &ledger, solvers, seed: 0 };
    let found = if game.query.has_calls() { Iterate::default().run(&task, &stop) } else { Direct.run(&task, &stop) };
    let Ok(Some(proof)) = found else { return false };
    match conclude(&problem, if proof.side.is_primal() { &game } else { &dual }, &proof, solvers, &stop) {
        Ok(verdict) => assert_eq!(verdict.is_valid(), system.is_valid(), "{pass:?} on\n{script}"),
        Err(Refusal::Rejected(why)) => panic!("{why} after {pass:?} on\n{script}"),
        Err(Refusal::Undecided(_)) => return false,
    }
    true
}

#[test]
fn a_proof_lifts_through_each_pass() {
    let solvers = Solvers::new(Config::default()).unwrap();
    for (index, pass) in Pass::PIPELINE.into_iter().enumerate() {
        let system = |seed| System::random(seed + 100 * index as u64).disguised(seed);
        let lifted = |limit| seeds(5).filter(|&seed| lifts(pass, &system(seed), &solvers, limit)).count();
        assert!((0..6).any(|doublings| lifted(PATIENCE * (1 << doublings)) > 0), "nothing is proved after {pass:?}");
    }
}
