//! Each simplification keeps the verdict, and a proof of its result lifts to a witness.

use super::finite::System;
use super::seeds;
use crate::engines::{Direct, Iterate, Ledger, Search, Task};
use crate::formats::problem;
use crate::portfolio::conclude;
use crate::simplify::{Game, Pass, lowest_priorities};
use crate::smt::{Config, Solvers, Stop};

#[test]
fn a_proof_lifts_through_each_pass() {
    let (solvers, stop) = (Solvers::new(Config::default()).unwrap(), Stop::never());
    for (index, pass) in Pass::PIPELINE.into_iter().enumerate() {
        for system in seeds(5).map(|seed| System::random(seed + 100 * index as u64).disguised(seed)) {
            let script = system.script();
            let problem = problem(&script);
            let mut game = Game::new(&problem, |graph| lowest_priorities(&problem, graph));
            pass.apply(&mut game, &stop).unwrap();
            let (dual, ledger) = (game.dual(), Ledger::default());
            let task = Task { game: &game, dual: &dual, ledger: &ledger, solvers: &solvers, seed: 0 };
            let proof = Iterate::default().run(&task, &stop).unwrap().or_else(|| Direct.run(&task, &stop).unwrap());
            let proof = proof.expect("a finite game is decided");
            let verdict = conclude(&problem, if proof.valid { &game } else { &dual }, &proof, &solvers, &stop);
            assert_eq!(verdict.map(|verdict| verdict.is_valid()), Ok(system.is_valid()), "{pass:?} on\n{script}");
        }
    }
}
