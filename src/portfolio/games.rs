//! A query's game at each degree of simplification, with both its sides and the ledger.

use super::carryover::Carryover;
use super::job::{Reading, Simplification};
use super::shape::Traits;
use super::statistics::Statistics;
use super::{Engine, Settings};
use crate::base::{Halt, Stop};
use crate::game::{Game, Ledger, NodeId, Side, lowest_priorities};
use crate::games::transform::Priorities;
use crate::logic::{Pred, Problem, Term};
use crate::model::{Moves, Task};
use crate::simplify::Guidance;
use crate::solve::Solvers;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

/// A game's two sides, with a handle on what is proved about them.
pub(super) struct GamePair {
    pub primal: Game,
    pub dual: Game,
    pub ledger: Ledger,
    moves: [Moves; 2],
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
    native: Stages,
    /// For each side.
    numeric: [Stages; 2],
    unwrapped: [Stages; 2],
    within: [Stages; 2],
    assuming: [Stages; 2],
    one_promise: Stages,
}

/// The games of one reading, which share a ledger.
#[derive(Default)]
struct Stages {
    inlined: OnceLock<Option<GamePair>>,
    simplified: OnceLock<Option<GamePair>>,
    /// Whether it has been decided, to no avail.
    is_abandoned: AtomicBool,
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
        GamePair { dual: primal.dual(), primal, ledger: Ledger::default(), moves: Default::default() }
    }

    /// The pair of a simplification of this game, with the same ledger.
    pub fn refined(&self, stop: &Stop) -> Result<GamePair, Halt> {
        let primal = self.primal.refined(stop)?;
        Ok(GamePair { ledger: self.ledger.for_simplified(&self.primal, &primal), ..GamePair::new(primal) })
    }

    pub fn task<'a>(&'a self, side: Side, solvers: &'a Solvers, seed: u64) -> Task<'a> {
        let task =
            Task { game: &self.primal, dual: &self.dual, ledger: &self.ledger, moves: &self.moves, solvers, seed };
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
            native: Stages::default(),
            numeric: Default::default(),
            unwrapped: Default::default(),
            within: Default::default(),
            assuming: Default::default(),
            one_promise: Stages::default(),
        }
    }

    pub fn plain(&self) -> &Game {
        self.translated.get_or_init(|| self.statistics.timed("translate", || plain_game(&self.problem, &self.settings)))
    }

    /// Those of the plain game, but with the variables that outlast slicing and flattening.
    pub fn traits(&self) -> Traits {
        let mut traits = Traits::of(self.plain());
        if self.plain().has_theory()
            && let Some(pair) = self.at(Reading::Native, Simplification::Inlined)
        {
            let flat = Traits::of(&pair.primal);
            traits.sorts = flat.sorts;
            traits.has_reals |= flat.has_reals;
            if !pair.primal.has_theory() {
                (traits.has_flags, traits.widest, traits.most_numbers) =
                    (flat.has_flags, flat.widest, flat.most_numbers);
            }
        }
        traits
    }

    /// `None` if the race was stopped first, or the reading is of no use.
    pub fn at(&self, reading: Reading, simplification: Simplification) -> Option<&GamePair> {
        let stages = Some(self.stages(reading)).filter(|stages| !stages.is_abandoned.load(Ordering::Relaxed))?;
        match simplification {
            Simplification::None => Some(self.plain.get_or_init(|| GamePair::new(self.plain().clone()))),
            Simplification::Inlined => stages.inlined.get_or_init(|| self.read(reading).map(GamePair::new)).as_ref(),
            Simplification::Full => {
                let inlined = self.at(reading, Simplification::Inlined)?;
                stages.simplified.get_or_init(|| self.simplify(reading, inlined).ok()).as_ref()
            }
        }
    }

    /// After a proof about an inexact reading has failed. If the wrong side wins there, it has nothing more to give.
    pub fn note_failure(&self, reading: Reading, winner: &Game) {
        if let Reading::Numeric(side) | Reading::Unwrapped(side) | Reading::Guided(side, _) = reading
            && side != winner.side
            && !winner.is_exact()
        {
            self.stages(reading).is_abandoned.store(true, Ordering::Relaxed);
        }
    }

    pub fn simplified_if_ready(&self) -> Option<&GamePair> {
        self.native.simplified.get()?.as_ref()
    }

    /// One for each reading that has a game yet.
    pub fn ledgers(&self) -> impl Iterator<Item = &Ledger> {
        let sided = [&self.numeric, &self.unwrapped, &self.within, &self.assuming];
        let all = [&self.native, &self.one_promise].into_iter().chain(sided.into_iter().flatten());
        all.filter_map(|stages| Some(&stages.inlined.get()?.as_ref()?.ledger))
    }

    fn stages(&self, reading: Reading) -> &Stages {
        match reading {
            Reading::Native => &self.native,
            Reading::Numeric(side) => &self.numeric[side],
            Reading::Unwrapped(side) => &self.unwrapped[side],
            Reading::Guided(side, Guidance::Within) => &self.within[side],
            Reading::Guided(side, Guidance::Assuming) => &self.assuming[side],
            Reading::OnePromise => &self.one_promise,
        }
    }

    fn read(&self, reading: Reading) -> Option<Game> {
        let (side, wraps) = match reading {
            Reading::Native => return self.statistics.timed("simplify", || self.plain().inlined(&self.stop)).ok(),
            Reading::Guided(side, guidance) => {
                return self.at(Reading::Native, Simplification::Inlined)?.primal.guided(side, guidance);
            }
            Reading::OnePromise => {
                return self.at(Reading::Native, Simplification::Inlined)?.primal.following_one_promise();
            }
            Reading::Numeric(side) => (side, true),
            Reading::Unwrapped(side) => (side, false),
        };
        let native = &self.at(Reading::Native, Simplification::Inlined)?.primal;
        self.statistics.timed("simplify", || match native.with_words_as_integers(wraps, &self.stop).ok()? {
            game if game.has_theory() => game.observed_for(side, &self.stop).ok(),
            // An exact reading serves both sides.
            game => (side.is_primal() || !wraps).then_some(game),
        })
    }

    fn simplify(&self, reading: Reading, inlined: &GamePair) -> Result<GamePair, Halt> {
        let pair = self.statistics.timed("simplify", || inlined.refined(&self.stop))?;
        log::debug!("simplified to\n{}", pair.primal);
        if let (Reading::Native, Some(earlier)) = (reading, &self.earlier) {
            earlier.recall(&self.problem, &pair);
        }
        Ok(pair)
    }
}
