//! `suggest`. Nothing here is trusted: a suggestion only steers the search.

use super::Context;
use super::assertions::expect_sorts;
use crate::formats::witness;
use crate::kernel::{Claim, Literal, Problem, Quantifier, Substitution, Term};
use crate::syntax::{Error, Sexpr};

impl Context {
    pub(super) fn suggest(
        &mut self,
        literal: &Sexpr,
        params: &Sexpr,
        region: &Sexpr,
        attributes: &[Sexpr],
    ) -> Result<(), Error> {
        let (name, positive) = match literal.application() {
            Some(("not", [name])) => (name, false),
            _ => (literal, true),
        };
        let (pred, sorts) = self.predicate_or_relation(name)?;
        let is_known = |key: &&Sexpr| matches!(key.keyword(), Some(":measure" | ":ghost"));
        if let Some(stray) = attributes.iter().step_by(2).find(|key| !is_known(key)) {
            return Err(stray.expected(":measure or :ghost"));
        }
        let claim = witness::claim(&self.env, Literal { pred, positive }, [params, region], attributes)?;
        expect_sorts(&claim.params, sorts, name, params)?;
        if claim.terms().any(Term::has_calls) {
            return Err(region.error("a suggestion cannot mention a predicate"));
        }
        let is_invariant = self.relations.contains_key(&pred) && positive && claim.measure.is_empty();
        self.suggestions.push(if is_invariant { underivable_outside(claim) } else { claim });
        Ok(())
    }

    /// Those that concern the problem, over its equations' own parameters.
    pub(super) fn suggestions_for(&self, problem: &Problem) -> Vec<Claim> {
        let restated = |claim: &Claim| {
            let params = problem.equations.get(&claim.literal.pred)?.params.clone();
            let mut renaming = Substitution::new(&claim.params, &params);
            let measure = claim.measure.iter().map(|level| renaming.apply_all(level)).collect();
            Some(Claim { params, region: renaming.apply(&claim.region), measure, ..claim.clone() })
        };
        self.suggestions.iter().filter_map(restated).collect()
    }
}

/// The claim that an invariant of a Horn relation amounts to. The index at which a universal one fails is a ghost.
fn underivable_outside(invariant: Claim) -> Claim {
    let region = Term::bind(Quantifier::Exists, invariant.ghosts.clone(), invariant.region.clone());
    let (ghosts, matrix) = region.leading(Quantifier::Forall);
    Claim { literal: invariant.literal.complement(), ghosts, region: matrix.negation(), ..invariant }
}
