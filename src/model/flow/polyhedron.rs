//! The abstract value of one node: Karr's equalities beside a template polyhedron.

use crate::arith::domains::TemplatePolyhedron;
use crate::arith::without_redundant;
use crate::logic::{Kind, Linear, Relation, Term};

#[derive(Clone, Default)]
pub(super) struct Polyhedron {
    /// Independent sums that are zero.
    pub equalities: Vec<Linear>,
    pub bounds: TemplatePolyhedron<Linear>,
}

impl Polyhedron {
    /// The equalities, then the bounds from the simplest to the most complex.
    pub fn literals(&self) -> Vec<Term> {
        let equalities = self.equalities.iter().map(|sum| Term::atom(Relation::Eq, sum.clone()));
        equalities.chain(self.bounds.iter().map(|(direction, bound)| bound.atom_along(direction))).collect()
    }

    /// The sums that two opposite bounds force to be zero.
    pub fn pinned(&self) -> impl Iterator<Item = Linear> {
        self.bounds.iter().filter_map(|(direction, bound)| {
            let opposite = self.bounds.get(&-direction)?;
            bound.pins(opposite).then(|| direction.with_constant(bound.slack.clone()))
        })
    }

    /// Few literals that say the same, with equalities and short ones preferred.
    pub fn description(&self) -> Vec<Term> {
        let mut literals = self.literals();
        literals.extend(self.pinned().map(|sum| Term::atom(Relation::Eq, sum)));
        literals.sort_by_key(|literal| (equality(literal).is_none(), literal.size()));
        without_redundant(&literals, &[])
    }
}

/// The sum that the literal says is zero.
pub(super) fn equality(literal: &Term) -> Option<&Linear> {
    match literal.kind() {
        Kind::Atom(Relation::Eq, sum) => Some(sum),
        _ => None,
    }
}
