//! The user's choices about the search.

use super::tuning::{LINEUP_CORES, MOST_DEFAULT_THREADS};
use crate::games::transform::Method;
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Empty for all.
    pub engines: Vec<Engine>,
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
    pub fn allows(&self, engine: Engine) -> bool {
        self.engines.is_empty() || self.engines.contains(&engine)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Engine {
    Rank,
    Explore,
    Iterate,
    Unfold,
    Houdini,
    Spacer,
    Equational,
    Cegis,
    Strategy,
    Abstract,
    Bmc,
    Induction,
    Pdr,
    Liveness,
    Enumerate,
    Simulate,
}

impl Engine {
    pub const ALL: [Engine; 16] = {
        use Engine::*;
        [
            Rank, Explore, Iterate, Unfold, Houdini, Spacer, Equational, Cegis, Strategy, Abstract, Bmc, Induction,
            Pdr, Liveness, Enumerate, Simulate,
        ]
    };
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl FromStr for Engine {
    type Err = String;

    fn from_str(name: &str) -> Result<Engine, String> {
        let names = Engine::ALL.map(|engine| engine.to_string());
        match names.iter().position(|known| known == name) {
            Some(index) => Ok(Engine::ALL[index]),
            None => Err(format!("unknown engine {name}; the engines are {}", names.join(", "))),
        }
    }
}
