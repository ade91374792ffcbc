//! The abstract value of one vertex: affine equalities, and lower bounds in chosen directions.

use crate::logic::{Kind, Linear, Map, Num, Relation, Term};
use crate::reason::arith::{Simplex, without_redundant};

#[derive(Clone, Default)]
pub(super) struct Polyhedron {
    /// Sums that are zero.
    pub equalities: Vec<Linear>,
    /// Keyed by a sum without constant.
    pub bounds: Map<Linear, Bound>,
}

#[derive(Clone)]
pub(super) struct Bound {
    /// `None` once the direction is found unbounded.
    pub least: Option<Num>,
    pub relaxations: usize,
}

impl Polyhedron {
    /// Bounds come from the simplest to the most complex.
    pub fn literals(&self) -> Vec<Term> {
        let bound = |(direction, bound): (&Linear, &Bound)| {
            Some(Term::atom(Relation::Ge, direction.with_constant(-bound.least.clone()?)))
        };
        let equalities = self.equalities.iter().map(|sum| Term::atom(Relation::Eq, sum.clone()));
        equalities.chain(self.bounds.iter().filter_map(bound)).collect()
    }

    pub fn lower_bounds<'a>(&self, directions: impl IntoIterator<Item = &'a Linear>) -> Vec<Option<Num>> {
        let mut directions = directions.into_iter().peekable();
        let mut simplex = if directions.peek().is_some() { Simplex::of(&self.literals()) } else { Simplex::default() };
        directions.map(|direction| simplex.lower_bound(direction)).collect()
    }

    /// Few literals that say the same.
    pub fn description(&self) -> Vec<Term> {
        let mut literals = self.literals();
        for (direction, bound) in &self.bounds {
            let opposite = self.bounds.get(&-direction).and_then(|opposite| opposite.least.as_ref());
            if let Some(least) = bound.least.as_ref().filter(|&least| Some(&-least) == opposite) {
                literals.push(Term::atom(Relation::Eq, direction.with_constant(-least)));
            }
        }
        literals.sort_by_key(|literal| (!matches!(literal.kind(), Kind::Atom(Relation::Eq, _)), literal.size()));
        without_redundant(&literals, &[])
    }
}

/// The directions in which an atom bounds its variables.
pub(super) fn directions(atom: &Term) -> Vec<Linear> {
    match atom.kind() {
        Kind::Atom(relation, sum) => {
            let direction = sum.with_constant(Num::ZERO);
            if *relation == Relation::Eq { vec![-&direction, direction] } else { vec![direction] }
        }
        _ => Vec::new(),
    }
}

pub(super) fn equality(literal: &Term) -> Option<&Linear> {
    match literal.kind() {
        Kind::Atom(Relation::Eq, sum) => Some(sum),
        _ => None,
    }
}
