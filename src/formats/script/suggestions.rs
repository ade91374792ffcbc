//! `suggest`. Nothing here is trusted: a suggestion only steers the search.

use super::Context;
use super::assertions::expect_sorts;
use crate::formats::witness;
use crate::kernel::{Claim, Literal, Pred, Problem, Quantifier, Substitution, Term};
use crate::syntax::{Error, Sexpr};
use std::slice::from_ref;

/// Of one suggested ranking.
const MOST_COPIES: usize = 16;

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
        let system = self.system(name).ok().filter(|_| positive && self.predicate_or_relation(name).is_err());
        let (pred, sorts) = match system {
            // It stands for the predicates of each later property.
            Some(system) => (Pred(u64::MAX), system.variables.iter().map(Term::sort).collect()),
            None => self.predicate_or_relation(name).map(|(pred, sorts)| (pred, sorts.to_vec()))?,
        };
        let is_known = |key: &&Sexpr| matches!(key.keyword(), Some(":measure" | ":ghost"));
        if let Some(stray) = attributes.iter().step_by(2).find(|key| !is_known(key)) {
            return Err(stray.expected(":measure or :ghost"));
        }
        let claim = witness::claim(&self.env, Literal { pred, positive }, [params, region], attributes)?;
        expect_sorts(&claim.params, &sorts, name, params)?;
        if claim.terms().any(Term::has_calls) {
            return Err(region.error("a suggestion cannot mention a predicate"));
        }
        if let Some(system) = system {
            self.system_suggestions.push((system.name.clone(), claim));
            return Ok(());
        }
        let is_invariant = self.relations.contains_key(&pred) && positive && claim.measure.is_empty();
        self.suggestions.push(if is_invariant { underivable_outside(claim) } else { claim });
        Ok(())
    }

    /// Those that concern the problem, over its equations' own parameters.
    pub(super) fn suggestions_for(&self, problem: &Problem) -> Vec<Claim> {
        let own = self.suggestions.iter().filter(|claim| problem.equations.contains_key(&claim.literal.pred));
        own.map(|claim| claim.restated(claim.literal, problem)).collect()
    }
}

impl Claim {
    /// If its region has no variable, a copy for each way to put the problem's constants for its ghosts.
    pub(super) fn at_constants(&self, problem: &Problem) -> Vec<Claim> {
        let Some((ghost, others)) = self.ghosts.split_last().filter(|_| !self.region.has_variables()) else {
            return vec![self.clone()];
        };
        let at = |constant: &Term| {
            let mut fixing = Substitution::new(from_ref(ghost), from_ref(constant));
            let measure = self.measure.iter().map(|level| fixing.apply_all(level)).collect();
            Claim { ghosts: others.to_vec(), measure, ..self.clone() }.at_constants(problem)
        };
        let fitting = problem.constants.iter().filter(|constant| constant.sort() == ghost.sort());
        fitting.flat_map(at).take(MOST_COPIES).collect()
    }

    /// The same about a literal whose leading parameters take the place of the claim's.
    pub(crate) fn restated(&self, literal: Literal, problem: &Problem) -> Claim {
        let params = problem.equation(literal).params.clone();
        let mut renaming = Substitution::new(&self.params, &params[..self.params.len()]);
        let measure = self.measure.iter().map(|level| renaming.apply_all(level)).collect();
        Claim { literal, params, ghosts: self.ghosts.clone(), region: renaming.apply(&self.region), measure }
    }
}

/// The claim that an invariant of a Horn relation amounts to. The index at which a universal one fails is a ghost.
fn underivable_outside(invariant: Claim) -> Claim {
    let region = Term::bind(Quantifier::Exists, invariant.ghosts.clone(), invariant.region.clone());
    let (ghosts, matrix) = region.leading(Quantifier::Forall);
    Claim { literal: invariant.literal.complement(), ghosts, region: matrix.negation(), ..invariant }
}
