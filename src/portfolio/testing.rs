//! Runs one search alone on a small problem, and has its proof checked.

use super::games::GamePair;
use crate::base::{Halt, Stop, Work};
use crate::certify::{Draft, check, conclude, raised};
use crate::formats::{problem, witness};
use crate::game::{Game, Proof, Side};
use crate::games::Direct;
use crate::kernel::{Refusal, Verdict};
use crate::model::{Search, Task};
use crate::solve::{Config, Solvers};
use std::time::Duration;

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(120);
const AMPLE: Work = Work(120_000);
const FIRST_SLICE: Work = Work(300);

pub(crate) struct Trial {
    problem: crate::logic::Problem,
    pair: GamePair,
    pub solvers: Solvers,
}

impl Trial {
    /// The game is the user's own equations, so that no simplification does the search's work.
    pub fn new(text: &str) -> Trial {
        Trial::after(text, |_| {})
    }

    /// On the game that the portfolio would give the search.
    pub fn simplified(text: &str) -> Trial {
        Trial::after(text, |game| *game = game.simplified(&Stop::never()).unwrap())
    }

    /// On the user's equations after a change that keeps the way back.
    pub fn after(text: &str, change: impl FnOnce(&mut Game)) -> Trial {
        let problem = problem(text);
        let mut game = Game::with_lowest_priorities(&problem);
        change(&mut game);
        Trial { problem, pair: GamePair::new(game), solvers: Solvers::new(Config::default()).unwrap() }
    }

    pub fn task(&self, side: Side) -> Task<'_> {
        self.pair.task(side, &self.solvers, 0)
    }

    /// The witness that the search finds on one side's task. Panics if the kernel refuses it.
    pub fn witness(&self, side: Side, search: &mut impl Search) -> Option<Draft> {
        let stop = Stop::never().within(PATIENCE);
        let proof = search.run(&self.task(side), &stop).unwrap()?;
        let witness = self.task(proof.side).game.lift(&self.problem, &proof);
        if let Err(refusal) = check(&self.problem.source, raised(&witness), &self.solvers, &stop) {
            panic!("{refusal}\n{}", witness::text(&raised(&witness), &self.problem));
        }
        Some(witness)
    }

    pub fn verdict(&self, side: Side, search: &mut impl Search) -> Option<bool> {
        self.witness(side, search).map(|witness| witness.valid)
    }

    /// The checked verdict of an engine that has both sides to itself, if the budget suffices.
    ///
    /// The sides take turns in slices that grow, and [`Direct`] reads the verdict off the ledger.
    /// Panics if the kernel rejects a proof.
    pub fn solve<S: Search + 'static>(&self, engine: impl Fn() -> S, budget: Work) -> Option<bool> {
        self.solvers.set_deterministic(true);
        let mut searches: [(Side, Box<dyn Search>); 3] =
            [(Side::Primal, Box::new(Direct)), (Side::Primal, Box::new(engine())), (Side::Dual, Box::new(engine()))];
        let (stop, mut slice) = (Stop::never().within(PATIENCE).with_budget(budget), FIRST_SLICE);
        loop {
            let (version, mut is_unfinished) = (self.pair.ledger.version(), false);
            for (side, search) in &mut searches {
                match search.run(&self.task(*side), &stop.with_budget(slice)) {
                    Ok(Some(proof)) => return self.checked(&proof, &stop),
                    result => is_unfinished |= result == Err(Halt::Stopped),
                }
            }
            if stop.check().is_err() || !is_unfinished && self.pair.ledger.version() == version {
                return None;
            }
            slice = slice.times(3);
        }
    }

    pub fn conclude(&self, proof: &Proof, stop: &Stop) -> Result<Verdict, Refusal> {
        conclude(&self.problem, self.task(proof.side).game, proof, &self.solvers, stop)
    }

    fn checked(&self, proof: &Proof, stop: &Stop) -> Option<bool> {
        match self.conclude(proof, stop) {
            Ok(verdict) => Some(verdict.is_valid()),
            Err(Refusal::Undecided(_)) => None,
            Err(refusal) => panic!("{refusal} on\n{}", self.task(proof.side).game),
        }
    }
}

/// The checked verdict of one engine on the simplified game. Panics if there is none.
pub fn verdict_of<S: Search + 'static>(engine: impl Fn() -> S, text: &str) -> bool {
    Trial::simplified(text).solve(engine, AMPLE).unwrap_or_else(|| panic!("no verdict on {text}"))
}
