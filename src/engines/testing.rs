//! Runs one search alone on a small problem, and has its proof checked.

use super::{Direct, Search};
use crate::base::{Halt, Stop, Work};
use crate::formats::problem;
use crate::game::{Game, Ledger, Side, lowest_priorities};
use crate::portfolio::conclude;
use crate::reason::Task;
use crate::smt::{Config, Solvers};
use crate::witness::{Witness, check};
use std::time::Duration;

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(super) struct Trial {
    problem: crate::logic::Problem,
    games: [Game; 2],
    ledger: Ledger,
    pub solvers: Solvers,
}

impl Trial {
    /// The game is the user's own equations, so that no simplification does the search's work.
    pub fn new(text: &str) -> Trial {
        let problem = problem(text);
        let game = Game::new(&problem, |graph| lowest_priorities(&problem, graph));
        let solvers = Solvers::new(Config::default()).unwrap();
        Trial { problem, games: [game.clone(), game.dual()], ledger: Ledger::default(), solvers }
    }

    pub fn task(&self, side: Side) -> Task<'_> {
        let [game, dual] = [side, side.opposite()].map(|side| &self.games[side]);
        Task { game, dual, ledger: &self.ledger, solvers: &self.solvers, seed: 0 }
    }

    /// The witness that the search finds on one side's task. Panics if the checker refuses it.
    pub fn witness(&self, side: Side, search: &mut impl Search) -> Option<Witness> {
        let stop = Stop::never().within(PATIENCE);
        let proof = search.run(&self.task(side), &stop).unwrap()?;
        let witness = self.task(proof.side).game.lift(&self.problem, &proof);
        if let Err(refusal) = check(&self.problem, &witness, &self.solvers, &stop) {
            panic!("{refusal}\n{}", witness.to_text(&self.problem));
        }
        Some(witness)
    }

    pub fn verdict(&self, side: Side, search: &mut impl Search) -> Option<bool> {
        self.witness(side, search).map(|witness| witness.valid)
    }
}

/// The checked verdict of one engine, which has both sides of the simplified game to itself.
///
/// The sides take turns under budgets that grow, and [`Direct`] reads the verdict off the ledger.
/// Panics if there is none, or if the checker refuses a proof.
pub(super) fn verdict_of<S: Search + 'static>(engine: impl Fn() -> S, text: &str) -> bool {
    let (mut trial, stop) = (Trial::new(text), Stop::never().within(PATIENCE));
    let game = trial.games[Side::Primal].simplified(&stop).unwrap();
    trial.games = [game.clone(), game.dual()];
    let mut searches: [(Side, Box<dyn Search>); 3] =
        [(Side::Primal, Box::new(Direct)), (Side::Primal, Box::new(engine())), (Side::Dual, Box::new(engine()))];
    let mut budget = Work(300);
    loop {
        let (version, mut is_unfinished) = (trial.ledger.version(), false);
        for (side, search) in &mut searches {
            match search.run(&trial.task(*side), &stop.with_budget(budget)) {
                Ok(Some(proof)) => {
                    let verdict = conclude(&trial.problem, &trial.games[proof.side], &proof, &trial.solvers, &stop);
                    return verdict.unwrap_or_else(|refusal| panic!("{refusal} on {text}")).is_valid();
                }
                result => is_unfinished |= result == Err(Halt::Stopped),
            }
        }
        assert!(stop.check().is_ok() && (is_unfinished || trial.ledger.version() > version), "no verdict on {text}");
        budget = budget.times(3);
    }
}
