//! A job: which search to run, on which side, and with how much of the cores. It is plain data.

use super::Engine;
use super::suggested::Suggested;
use super::tuning::{Allowance, SEED_STRIDE};
use crate::game::Side;
use crate::games::transform::Method;
use crate::games::{Cegis, Direct, Equational, Iterate, Strategy};
use crate::liveness::{Bmc, Explore, Liveness, RandomWalk, Rank, Walk};
use crate::model::Search;
use crate::safety::{Abstract, Backend, Enumerate, Ground, Houdini, Induction, Pdr, Simulate, Spacer, Tuning, Unfold};
use crate::simplify::Guidance;

/// Spacer as z3 ships it.
pub(super) const STOCK: Tuning = Tuning { global: false, lemmas: false, reversed: false, quantified: false };
pub(super) const GUIDED: Tuning = Tuning { global: true, lemmas: true, reversed: false, quantified: false };
pub(super) const INFORMED: Tuning = Tuning { global: false, lemmas: true, reversed: false, quantified: false };
pub(super) const REVERSED: Tuning = Tuning { global: true, lemmas: true, reversed: true, quantified: false };
pub(super) const QUANTIFIED: Tuning = Tuning { quantified: true, ..STOCK };
const REVERSED_UNGUIDED: Tuning = Tuning { global: false, lemmas: true, reversed: true, quantified: false };

/// An engine with its options.
#[derive(Clone, Debug)]
pub(super) enum Configuration {
    Direct,
    Suggested,
    Equational,
    Rank,
    Explore,
    Iterate,
    Strategy,
    Unfold,
    Ground,
    HoudiniFromFacts,
    HoudiniFromGoal,
    /// With the tunings that it tries in turn.
    Spacer(Vec<Tuning>),
    Abstract(Backend),
    Bmc {
        shifts: bool,
    },
    Walk,
    RandomWalk,
    Induction {
        is_strengthened: bool,
    },
    Pdr,
    Liveness,
    Enumerate,
    Simulate,
    Cegis {
        method: Method,
        scc: bool,
    },
}

/// How far a job's game is simplified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Simplification {
    /// The nodes are the user's own literals. Such a job has no use for the ledger.
    None,
    /// Quick to make, so that the job can start at once.
    Inlined,
    Full,
}

/// How a job's game treats arrays, datatypes, bit-vectors and suggestions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reading {
    /// It keeps those that are not flattened.
    Native,
    /// It has only numbers. What they cannot express counts against this side.
    Numeric(Side),
    /// The same, as if bit-vectors never overflowed.
    Unwrapped(Side),
    /// As the native one, with this side's suggestions built in.
    Guided(Side, Guidance),
}

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub configuration: Configuration,
    pub side: Side,
    /// Added to the user's seed.
    pub seed: u64,
    pub simplification: Simplification,
    pub reading: Reading,
    pub allowance: Allowance,
    /// Whether it waits for its first turn as if it had had one.
    pub is_deferred: bool,
}

impl Configuration {
    /// `None` for those that are always on.
    pub fn engine(&self) -> Option<Engine> {
        Some(match self {
            Configuration::Direct | Configuration::Suggested => return None,
            Configuration::Equational => Engine::Equational,
            Configuration::Rank => Engine::Rank,
            Configuration::Explore => Engine::Explore,
            Configuration::Iterate => Engine::Iterate,
            Configuration::Strategy => Engine::Strategy,
            Configuration::Unfold | Configuration::Ground => Engine::Unfold,
            Configuration::HoudiniFromFacts | Configuration::HoudiniFromGoal => Engine::Houdini,
            Configuration::Spacer(_) => Engine::Spacer,
            Configuration::Abstract(_) => Engine::Abstract,
            Configuration::Bmc { .. } | Configuration::Walk | Configuration::RandomWalk => Engine::Bmc,
            Configuration::Induction { .. } => Engine::Induction,
            Configuration::Pdr => Engine::Pdr,
            Configuration::Liveness => Engine::Liveness,
            Configuration::Simulate => Engine::Simulate,
            Configuration::Enumerate => Engine::Enumerate,
            Configuration::Cegis { .. } => Engine::Cegis,
        })
    }

    /// A search that has learnt nothing yet.
    pub fn search(&self) -> Box<dyn Search> {
        match self {
            Configuration::Direct => Box::new(Direct),
            Configuration::Suggested => Box::new(Suggested::default()),
            Configuration::Equational => Box::new(Equational::default()),
            Configuration::Rank => Box::new(Rank::default()),
            Configuration::Explore => Box::new(Explore::default()),
            Configuration::Iterate => Box::new(Iterate::default()),
            Configuration::Strategy => Box::new(Strategy::default()),
            Configuration::Unfold => Box::new(Unfold::default()),
            Configuration::Ground => Box::new(Ground::default()),
            Configuration::HoudiniFromFacts => Box::new(Houdini::from_facts()),
            Configuration::HoudiniFromGoal => Box::new(Houdini::from_goal()),
            Configuration::Spacer(tunings) => Box::new(Spacer::new(tunings.clone())),
            Configuration::Abstract(backend) => Box::new(Abstract::new(*backend)),
            Configuration::Bmc { shifts } => Box::new(Bmc::new(*shifts)),
            Configuration::Walk => Box::new(Walk::default()),
            Configuration::RandomWalk => Box::new(RandomWalk::default()),
            Configuration::Induction { is_strengthened } => Box::new(Induction::new(*is_strengthened)),
            Configuration::Pdr => Box::new(Pdr::default()),
            Configuration::Liveness => Box::new(Liveness::default()),
            Configuration::Simulate => Box::new(Simulate::default()),
            Configuration::Enumerate => Box::new(Enumerate::default()),
            Configuration::Cegis { method, scc } => Box::new(Cegis::new(*method, *scc)),
        }
    }

    /// The options of a job's variant. `None` if neither they nor a seed would change the search.
    fn varied(&self, number: usize) -> Option<Configuration> {
        match self {
            Configuration::Spacer(own) => {
                // Those that the job itself never tries come first.
                let mut tunings = vec![REVERSED_UNGUIDED, REVERSED, INFORMED, GUIDED, STOCK];
                tunings.sort_by_key(|tuning| own.contains(tuning));
                let turned = number % tunings.len();
                tunings.rotate_left(turned);
                Some(Configuration::Spacer(tunings))
            }
            // A method that the user has chosen stays.
            Configuration::Cegis { method: Method::Auto, scc } => {
                Some(Configuration::Cegis { method: Method::ALL[(number + 1) % Method::ALL.len()], scc: *scc })
            }
            Configuration::Cegis { .. } | Configuration::Explore | Configuration::RandomWalk => Some(self.clone()),
            _ => None,
        }
    }
}

impl Job {
    pub fn new(configuration: Configuration, side: Side, allowance: Allowance) -> Job {
        Job {
            configuration,
            side,
            seed: 0,
            simplification: Simplification::Full,
            reading: Reading::Native,
            allowance,
            is_deferred: false,
        }
    }

    pub fn on(self, simplification: Simplification) -> Job {
        Job { simplification, ..self }
    }

    pub fn reading(self, reading: Reading) -> Job {
        Job { reading, ..self }
    }

    /// As the statistics give it.
    pub fn name(&self) -> String {
        let own_name = || format!("{:?}", self.configuration).to_lowercase();
        self.configuration.engine().map_or_else(own_name, |engine| engine.to_string())
    }

    /// One of an endless series of jobs for spare cores, numbered from zero, if the engine has any.
    pub fn variant(&self, number: usize) -> Option<Job> {
        let seed = self.seed + SEED_STRIDE * (number as u64 + 1);
        Some(Job { configuration: self.configuration.varied(number)?, seed, ..self.clone() })
    }
}
