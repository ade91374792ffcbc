//! A job: which search to run, on which side and game, and with how much of the cores. It is plain data.

use super::engines::{Configuration, Setup, Start};
use crate::base::Work;
use crate::game::Side;
use crate::model::Search;
use crate::model::first_order::Proposer;
use crate::simplify::Guidance;

/// Between the seeds of two variants. An engine counts upward from the seed that it is given.
const SEED_STRIDE: u64 = 1_000_003;

/// How far a job's game is simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Simplification {
    /// The nodes are the user's own literals. Such a job has no use for the ledger.
    None,
    /// Quick to make, so that the job can start at once.
    Inlined,
    Full,
}

/// How a job's game treats arrays, datatypes, bit-vectors, suggestions and promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reading {
    /// It keeps those that are not flattened.
    Native,
    /// It has only numbers. What they cannot express counts against this side.
    Numeric(Side),
    /// The same, as if bit-vectors never overflowed.
    Unwrapped(Side),
    /// As the native one, with this side's suggestions built in.
    Guided(Side, Guidance),
    /// As the native one, with the primal side following one of its opponent's promises at a time.
    OnePromise,
}

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub configuration: Configuration,
    pub setup: Setup,
    pub side: Side,
    pub simplification: Simplification,
    pub reading: Reading,
    /// Its weight against the other jobs. From 1 upward it deserves a core of its own.
    pub share: f64,
    pub first_slice: Work,
    /// Whether it waits for its first turn as if it had had one.
    pub is_deferred: bool,
}

/// A job's search, with all that it has learnt.
pub(super) enum Searcher {
    OnGame(Box<dyn Search>),
    OnProblem(Box<dyn Proposer>),
}

impl Searcher {
    pub fn on_game(&self) -> Option<&dyn Search> {
        if let Searcher::OnGame(search) = self { Some(&**search) } else { None }
    }
}

impl Job {
    /// A search that has learnt nothing yet.
    pub fn search(&self) -> Searcher {
        match self.configuration.start {
            Start::OnGame(start) => Searcher::OnGame(start(&self.setup)),
            Start::OnProblem(start) => Searcher::OnProblem(start(&self.setup)),
        }
    }

    /// That of its engine, as the statistics give it.
    pub fn engine_name(&self) -> String {
        self.configuration.engine.map_or(self.configuration.name.into(), |engine| engine.to_string())
    }

    /// Added to the user's seed.
    pub fn seed(&self) -> u64 {
        SEED_STRIDE * self.setup.variant as u64
    }

    /// One of an endless series of jobs for spare cores, numbered from zero, if the configuration has any.
    pub fn variant(&self, number: usize) -> Option<Job> {
        let setup = Setup { variant: number + 1, ..self.setup.clone() };
        self.configuration.has_variants.then(|| Job { setup, ..self.clone() })
    }
}
