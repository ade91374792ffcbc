//! The simplifications, and the order in which they run.

use crate::base::{Halt, Stop, Work, tuning};
use crate::game::Game;
use crate::reason::flow::Effort;

/// Each leaves an equivalent game, from which `Game::lift` still leads back to the problem.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    /// Moves quantifiers inward and removes those that an equality defines.
    Quantifiers,
    Slice,
    /// Only on a game that still has all its nodes.
    Inline,
    Prune,
    /// Finds invariants, if so much work suffices.
    Propagate(Effort, Work),
}

impl Pass {
    pub const PIPELINE: [Pass; 13] = {
        use Pass::*;
        let cheap = Propagate(Effort::Intervals, tuning::passes::INTERVALS_BUDGET);
        let thorough = Propagate(Effort::Templates, tuning::passes::TEMPLATES_BUDGET);
        [Quantifiers, Slice, Inline, Quantifiers, Slice, Prune, Slice, cheap, Slice, thorough, Slice, Prune, Slice]
    };
    /// So many at its start need no arithmetic, and are quick.
    const QUICK: usize = 5;

    pub fn apply(self, game: &mut Game, stop: &Stop) -> Result<(), Halt> {
        match self {
            Pass::Quantifiers => game.rewrite_bodies(stop, |body| body.with_fewer_quantifiers()),
            Pass::Slice => game.slice(stop),
            Pass::Inline => game.inline(stop),
            Pass::Prune => game.prune(stop),
            Pass::Propagate(effort, budget) => game.propagate(effort, &stop.with_budget(budget), stop),
        }
    }
}

impl Game {
    /// An equivalent game with fewer nodes, parameters and quantifiers.
    pub fn simplified(&self, stop: &Stop) -> Result<Game, Halt> {
        self.after(&Pass::PIPELINE, stop)
    }

    /// The quick part of simplification.
    pub fn inlined(&self, stop: &Stop) -> Result<Game, Halt> {
        self.after(&Pass::PIPELINE[..Pass::QUICK], stop)
    }

    /// The rest of it, for a game that is [inlined](Game::inlined).
    pub fn refined(&self, stop: &Stop) -> Result<Game, Halt> {
        self.after(&Pass::PIPELINE[Pass::QUICK..], stop)
    }

    fn after(&self, passes: &[Pass], stop: &Stop) -> Result<Game, Halt> {
        let mut game = self.clone();
        for pass in passes {
            let counted = stop.child();
            pass.apply(&mut game, &counted)?;
            log::debug!("{pass:?} leaves {} nodes, for {:?}", game.nodes.len(), counted.spent());
        }
        Ok(game)
    }
}
