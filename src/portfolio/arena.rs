//! A game's two sides, with what is proved about them.

use crate::game::{Game, Ledger, NodeId, Side, lowest_priorities};
use crate::logic::{Pred, Problem, Term};
use crate::reason::Task;
use crate::smt::Solvers;
use crate::transform::Priorities;

use super::{Engine, Settings};

pub(super) struct Arena {
    pub primal: Game,
    pub dual: Game,
    pub ledger: Ledger,
}

/// The paper's engine, run alone, gets the paper's priorities.
pub(super) fn plain_game(problem: &Problem, settings: &Settings) -> Game {
    Game::new(problem, |graph| match settings.engines[..] {
        [Engine::Cegis] => Priorities::new(problem, graph, settings.scc, settings.alternation_depth).priorities,
        _ => lowest_priorities(problem, graph),
    })
}

impl Arena {
    pub fn new(primal: Game) -> Arena {
        Arena { dual: primal.dual(), primal, ledger: Ledger::default() }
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
