//! What the passes share that put new variables in place of old ones.

use crate::base::{Halt, Stop};
use crate::game::Game;
use crate::logic::{Quantifier, Rewrite, Term};

/// A rewrite in which each variable gives way to some others, which have ranges.
pub(super) trait Replacement: Rewrite<Output = Term> {
    /// The variables that stand for these, and the formula for their being in range.
    fn variables(&mut self, old: &[Term]) -> (Vec<Term>, Term);

    fn binder(&mut self, quantifier: Quantifier, vars: &[Term], body: &Term) -> Term {
        let (vars, ranges) = self.variables(vars);
        Term::bind(quantifier, vars, guarded(quantifier, ranges, self.rewrite(body)))
    }

    /// Rewrites the game's nodes. Gives its new inputs and the open query over them, for [`Game::encode`].
    fn replace_in(&mut self, game: &mut Game, stop: &Stop) -> Result<(Vec<Term>, Term), Halt> {
        for node in &mut game.nodes {
            stop.check()?;
            let (params, ranges) = self.variables(&node.params);
            node.invariant = Term::and([self.rewrite(&node.invariant), ranges]);
            node.body = self.rewrite(&node.body).nnf();
            node.params = params;
        }
        let (inputs, ranges) = self.variables(&game.inputs);
        Ok((inputs, ranges.implies(&self.rewrite(game.open_query())).nnf()))
    }
}

/// The body of a binder whose variables range only over what the guard allows.
pub(super) fn guarded(quantifier: Quantifier, guard: Term, body: Term) -> Term {
    if quantifier == Quantifier::Forall { guard.implies(&body) } else { Term::and([guard, body]) }
}
