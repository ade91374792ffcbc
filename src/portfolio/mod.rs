//! Which engine runs when and on which core, and the check that ends the race.
//!
//! `engines` declares the searches, and `table` lists those for each shape of game. `schedule` shares the cores
//! among them, and `race` runs them on threads. Engines talk only through the ledger. A proof is trimmed to the pieces
//! that it uses (`support`), and `certify` takes it to the kernel, which alone gives a verdict.

mod bounds;
mod carryover;
mod clock;
mod engines;
mod games;
mod job;
mod lineup;
mod outcome;
mod race;
mod schedule;
mod settings;
mod shape;
mod sizes;
mod statistics;
mod suggested;
mod support;
mod table;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
pub(crate) mod tests;

pub use engines::Engine;
pub use outcome::{Outcome, Reason, Unsolved};
pub use settings::Settings;

use crate::base::{Stop, lock};
use crate::certify::confirmed;
use crate::kernel::Refusal;
use crate::logic::Problem;
use crate::solve::Solvers;
use carryover::Carryover;
use std::sync::{Arc, Mutex};

/// Answers the queries of one session. Clones share what one query leaves for the next.
#[derive(Clone)]
pub struct Solver {
    solvers: Solvers,
    carryover: Arc<Mutex<Option<Arc<Carryover>>>>,
}

impl Solver {
    pub fn new(solvers: Solvers) -> Solver {
        Solver { solvers, carryover: Arc::default() }
    }

    pub fn solvers(&self) -> &Solvers {
        &self.solvers
    }

    /// Returns soon after `stop` fires, whatever the engines are doing.
    pub fn check(&self, problem: &Problem, settings: &Settings, stop: &Stop) -> Outcome {
        let mut carryover = lock(&self.carryover).clone();
        let outcome = race::run(problem, settings, &self.solvers, &mut carryover, stop);
        *lock(&self.carryover) = carryover;
        let unconfirmed = |refusal: Refusal| {
            let (Refusal::Rejected(why) | Refusal::Undecided(why)) = refusal;
            let reason = if stop.is_interrupted() { Reason::Stopped } else { Reason::Solver(why) };
            Unsolved { reason, resisting: Vec::new() }
        };
        let answer = outcome.answer.and_then(|verdict| confirmed(verdict, &self.solvers, stop).map_err(unconfirmed));
        Outcome { answer, ..outcome }
    }
}
