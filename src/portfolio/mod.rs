//! Which engine runs when and on which core, and the check that ends the race.

mod arena;
mod bounds;
mod conclude;
mod horn;
mod lineup;
mod outcome;
mod race;
mod schedule;
mod settings;
mod shape;

pub use bounds::Bounds;
pub use outcome::{Outcome, Reason, Unsolved};
pub use settings::{Engine, Settings};

use crate::logic::Problem;
use crate::smt::{Solvers, Stop};

/// Answers the queries of one session.
pub struct Solver {
    solvers: Solvers,
}

impl Solver {
    pub fn new(solvers: Solvers) -> Solver {
        Solver { solvers }
    }

    pub fn solvers(&self) -> &Solvers {
        &self.solvers
    }

    /// Returns soon after `stop` fires, whatever the engines are doing.
    pub fn check(&self, problem: &Problem, settings: &Settings, stop: &Stop) -> Outcome {
        race::run(problem, settings, &self.solvers, stop)
    }
}
