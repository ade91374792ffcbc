//! A query's game at each degree of simplification, with both its sides and the ledger.

use super::carryover::Carryover;
use super::job::Simplification;
use super::statistics::Statistics;
use super::{Engine, Settings};
use crate::base::{Halt, Stop};
use crate::game::{Game, Ledger, NodeId, Side, lowest_priorities};
use crate::logic::{Pred, Problem, Term};
use crate::reason::Task;
use crate::smt::Solvers;
use crate::transform::Priorities;
use std::sync::{Arc, OnceLock};

/// A game's two sides, with a handle on what is proved about them.
pub(super) struct GamePair {
    pub primal: Game,
    pub dual: Game,
    pub ledger: Ledger,
}

/// Each game is made by the first worker that needs it.
pub(super) struct Games {
    problem: Problem,
    settings: Settings,
    earlier: Option<Arc<Carryover>>,
    statistics: Arc<Statistics>,
    stop: Stop,
    translated: OnceLock<Game>,
    plain: OnceLock<GamePair>,
    inlined: OnceLock<Result<GamePair, Halt>>,
    simplified: OnceLock<Result<GamePair, Halt>>,
}

/// The user's equations as they are. `cegis`, run alone, gets the priorities of Kura and Unno.
pub(super) fn plain_game(problem: &Problem, settings: &Settings) -> Game {
    Game::new(problem, |graph| match settings.engines[..] {
        [Engine::Cegis] => Priorities::new(problem, graph, settings.scc, settings.alternation_depth).priorities,
        _ => lowest_priorities(problem, graph),
    })
}

impl GamePair {
    /// With a new ledger.
    pub fn new(primal: Game) -> GamePair {
        GamePair { dual: primal.dual(), primal, ledger: Ledger::default() }
    }

    /// The pair of a simplification of this game, with the same ledger.
    pub fn refined(&self, stop: &Stop) -> Result<GamePair, Halt> {
        let primal = self.primal.refined(stop)?;
        Ok(GamePair { dual: primal.dual(), ledger: self.ledger.for_simplified(&self.primal, &primal), primal })
    }

    pub fn task<'a>(&'a self, side: Side, solvers: &'a Solvers, seed: u64) -> Task<'a> {
        let task = Task { game: &self.primal, dual: &self.dual, ledger: &self.ledger, solvers, seed };
        if side.is_primal() { task } else { task.opposite() }
    }

    /// The first cycle, from the callees up, that neither side is known to win throughout.
    pub fn resisting(&self) -> Vec<Pred> {
        let is_open = |&node: &NodeId| !Term::or(Side::BOTH.map(|side| self.ledger.won(side, node))).is_true();
        let mut cycles = self.primal.components().into_iter().filter(|component| self.primal.is_cyclic(component));
        let open = cycles.find(|component| component.iter().any(is_open));
        open.into_iter().flatten().map(|node| self.primal.nodes[node].literal.pred).collect()
    }
}

impl Games {
    pub fn new(
        problem: &Problem,
        settings: &Settings,
        earlier: Option<Arc<Carryover>>,
        statistics: &Arc<Statistics>,
        stop: &Stop,
    ) -> Games {
        Games {
            problem: problem.clone(),
            settings: settings.clone(),
            earlier,
            statistics: statistics.clone(),
            stop: stop.clone(),
            translated: OnceLock::new(),
            plain: OnceLock::new(),
            inlined: OnceLock::new(),
            simplified: OnceLock::new(),
        }
    }

    pub fn plain(&self) -> &Game {
        self.translated.get_or_init(|| self.statistics.timed("translate", || plain_game(&self.problem, &self.settings)))
    }

    /// `None` if the race was stopped first.
    pub fn at(&self, simplification: Simplification) -> Option<&GamePair> {
        match simplification {
            Simplification::None => Some(self.plain.get_or_init(|| GamePair::new(self.plain().clone()))),
            Simplification::Inlined => {
                let inline = || self.statistics.timed("simplify", || self.plain().inlined(&self.stop));
                self.inlined.get_or_init(|| inline().map(GamePair::new)).as_ref().ok()
            }
            Simplification::Full => {
                let inlined = self.at(Simplification::Inlined)?;
                self.simplified.get_or_init(|| self.simplify(inlined)).as_ref().ok()
            }
        }
    }

    pub fn simplified_if_ready(&self) -> Option<&GamePair> {
        self.simplified.get()?.as_ref().ok()
    }

    /// The query's one ledger, once there is a game for it to be about.
    pub fn ledger(&self) -> Option<&Ledger> {
        Some(&self.inlined.get()?.as_ref().ok()?.ledger)
    }

    fn simplify(&self, inlined: &GamePair) -> Result<GamePair, Halt> {
        let pair = self.statistics.timed("simplify", || inlined.refined(&self.stop))?;
        log::debug!("simplified to\n{}", pair.primal);
        self.earlier.iter().for_each(|earlier| earlier.recall(&self.problem, &pair));
        Ok(pair)
    }
}
