//! The user's choices about the search.

use super::engines::{Configuration, Engine};
use super::schedule::LINEUP_CORES;
use super::shape::Shape;
use super::table;
use crate::games::transform::Method;
use std::collections::BTreeSet;
use strum::VariantArray;

/// By default munu uses the cores that it is allowed, up to this many.
const MOST_DEFAULT_THREADS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Empty for all.
    pub engines: Vec<Engine>,
    /// The names of configurations that are left out, to measure what they earn.
    pub without: Vec<String>,
    pub method: Method,
    pub scc: bool,
    pub alternation_depth: bool,
    /// Whether engines, sides and queries share what they have proved.
    pub exchange: bool,
    pub threads: usize,
    /// Whether jobs take turns by counted work and not by the clock. With one thread, a run then repeats exactly.
    pub deterministic: bool,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            engines: Vec::new(),
            without: Vec::new(),
            method: Method::default(),
            scc: true,
            alternation_depth: true,
            exchange: true,
            threads: std::thread::available_parallelism().map_or(LINEUP_CORES, usize::from).min(MOST_DEFAULT_THREADS),
            deterministic: false,
            seed: 0,
        }
    }
}

impl Settings {
    /// The names that `without` may hold.
    pub fn job_names() -> BTreeSet<&'static str> {
        let rows = Shape::VARIANTS.iter().flat_map(|&shape| table::rows(shape)).chain([table::SUGGESTIONS]);
        rows.map(|row| row.configuration.name).collect()
    }

    pub fn allows(&self, engine: Engine) -> bool {
        self.engines.is_empty() || self.engines.contains(&engine)
    }

    pub(super) fn allows_job(&self, configuration: &Configuration) -> bool {
        configuration.engine.is_none_or(|engine| self.allows(engine))
            && !self.without.iter().any(|name| name == configuration.name)
    }
}
