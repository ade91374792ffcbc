//! Which engine runs when and on which core, and the check that ends the race.

mod arena;
mod bounds;
mod conclude;
mod horn;
mod lineup;
mod memory;
mod outcome;
mod race;
mod schedule;
mod settings;
mod shape;
mod tally;
#[cfg(test)]
pub(crate) mod tests;

#[cfg(test)]
pub(crate) use conclude::conclude;
pub use outcome::{Outcome, Reason, Unsolved};
pub use settings::{Engine, Settings};

use crate::base::{Stop, lock};
use crate::logic::Problem;
use crate::smt::Solvers;
use memory::Memory;
use std::sync::{Arc, Mutex};

/// Answers the queries of one session.
pub struct Solver {
    solvers: Solvers,
    memory: Mutex<Option<Arc<Memory>>>,
}

impl Solver {
    pub fn new(solvers: Solvers) -> Solver {
        Solver { solvers, memory: Mutex::default() }
    }

    pub fn solvers(&self) -> &Solvers {
        &self.solvers
    }

    /// Returns soon after `stop` fires, whatever the engines are doing.
    pub fn check(&self, problem: &Problem, settings: &Settings, stop: &Stop) -> Outcome {
        let mut memory = lock(&self.memory).clone();
        let outcome = race::run(problem, settings, &self.solvers, &mut memory, stop);
        *lock(&self.memory) = memory;
        outcome
    }
}
