//! The simplifications, and the order in which they run.

use crate::base::{Halt, Stop, Work};
use crate::game::{Game, Side};
use crate::logic::Term;
use crate::model::flow::Effort;

/// For finding bounds on single parameters. If it runs out, the pass changes nothing.
const INTERVALS_BUDGET: Work = Work(800);
/// For finding bounds on sums of parameters.
const TEMPLATES_BUDGET: Work = Work(500);

/// Each leaves an equivalent game, from which `Game::lift` still leads back to the problem.
#[derive(Clone, Copy, Debug)]
pub enum Pass {
    /// Moves quantifiers inward and removes those that an equality defines.
    Quantifiers,
    Slice,
    /// Only on a game that still has all its nodes.
    Inline,
    /// Writes out the quantifiers over a few values.
    Expand,
    /// Drops the moves that the property cannot see.
    Stutter,
    /// Takes records, enumerations and tiny arrays apart.
    Flatten,
    Prune,
    /// Finds invariants, if so much work suffices.
    Propagate(Effort, Work),
}

impl Pass {
    pub const PIPELINE: [Pass; 16] = {
        use Pass::*;
        let cheap = Propagate(Effort::Intervals, INTERVALS_BUDGET);
        let thorough = Propagate(Effort::Templates, TEMPLATES_BUDGET);
        [
            Quantifiers,
            Slice,
            Inline,
            Quantifiers,
            Stutter,
            Slice,
            Expand,
            Flatten,
            Prune,
            Slice,
            cheap,
            Slice,
            thorough,
            Slice,
            Prune,
            Slice,
        ]
    };
    /// So many passes at the start of the pipeline need no arithmetic, and are quick.
    const QUICK: usize = 8;

    pub fn apply(self, game: &mut Game, stop: &Stop) -> Result<(), Halt> {
        match self {
            Pass::Quantifiers => game.rewrite_bodies(stop, |body| body.with_fewer_quantifiers()),
            Pass::Slice => game.slice(stop),
            Pass::Inline => game.inline(stop),
            Pass::Expand => game.expand_binders(stop),
            Pass::Stutter => game.drop_stuttering(stop),
            // A suggestion speaks of the parameters as they were written.
            Pass::Flatten if game.has_structured_suggestion() => Ok(()),
            Pass::Flatten if game.has_theory() && game.flatten(stop)? => game.tidy(stop),
            Pass::Flatten => Ok(()),
            // These know only arithmetic.
            Pass::Prune | Pass::Propagate(..) if game.has_theory() => Ok(()),
            Pass::Prune => game.prune(stop),
            Pass::Propagate(effort, budget) => game.propagate(effort, &stop.with_budget(budget), stop),
        }
    }
}

impl Game {
    /// An equivalent game with fewer nodes, parameters and quantifiers.
    #[cfg(test)]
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

    /// An [inlined](Game::inlined) game with integers for its bit-vectors. It is equivalent only if it `wraps`.
    pub fn with_words_as_integers(&self, wraps: bool, stop: &Stop) -> Result<Game, Halt> {
        let mut game = self.clone();
        if game.terms().any(Term::has_bit_vectors) {
            game.read_words(wraps, stop)?;
            game.tidy(stop)?;
        }
        Ok(game)
    }

    /// The game with numbers for its arrays and datatypes, such that the side's wins are likely to carry over.
    pub fn observed_for(&self, side: Side, stop: &Stop) -> Result<Game, Halt> {
        let mut game = self.clone();
        game.observe(side, stop)?;
        game.tidy(stop)?;
        Ok(game)
    }

    /// New variables are often defined by an equality, or never used.
    fn tidy(&mut self, stop: &Stop) -> Result<(), Halt> {
        [Pass::Quantifiers, Pass::Stutter, Pass::Slice].into_iter().try_for_each(|pass| pass.apply(self, stop))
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
