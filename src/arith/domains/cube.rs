//! Conjunctions of literals that can be compared and merged without a solver.

use super::{Bound, TemplatePolyhedron};
use crate::logic::{Kind, Num, Operator, Relation, Term};

/// A conjunction: the tightest bound in each direction, and whatever else there is.
/// Both parts are sorted, so the order of the conjuncts does not matter.
#[derive(Clone, Debug, Default)]
pub struct Cube {
    /// Every direction of its template has a bound.
    pub bounds: TemplatePolyhedron<Term>,
    pub rest: Vec<Term>,
}

impl Cube {
    pub fn new(conjuncts: &[Term]) -> Cube {
        let mut cube = Cube::default();
        for conjunct in conjuncts {
            match conjunct.kind() {
                Kind::Atom(relation @ (Relation::Ge | Relation::Gt), sum) if sum.terms().all(is_unbounded) => {
                    let bound = Bound { slack: sum.constant.clone(), closed: *relation == Relation::Ge };
                    cube.bounds.meet(sum.with_constant(Num::ZERO).into_term(), bound);
                }
                _ => cube.rest.push(conjunct.clone()),
            }
        }
        cube.bounds.sort();
        cube.rest.sort();
        cube
    }

    /// The formula, in which two bounds that leave one value are an equality.
    pub fn term(&self) -> Term {
        let atom = |(direction, bound): (&Term, &Bound)| match self.bounds.get(&-direction) {
            Some(opposite) if bound.pins(opposite) => Term::atom(Relation::Eq, bound.sum(direction)),
            _ => bound.atom(direction),
        };
        Term::and(self.bounds.iter().map(atom).chain(self.rest.iter().cloned()))
    }

    pub fn without(&self, direction: &Term) -> Cube {
        let mut cube = self.clone();
        cube.bounds.remove(direction);
        cube
    }

    /// Subsumption: whether each conjunct follows from a single one of `other`.
    pub fn includes(&self, other: &Cube) -> bool {
        self.bounds.includes(&other.bounds) && self.rest.iter().all(|conjunct| other.rest.contains(conjunct))
    }

    /// Grows across `other`, if that continues this cube in one direction at its full width.
    /// Their union stays the same. Returns whether it grew.
    ///
    /// `0 <= x <= 3, y = 0` grows across `4 <= x <= 9, y >= 0` to `0 <= x <= 9, y = 0`.
    pub fn extend_across(&mut self, other: &Cube) -> bool {
        let mut broken = other.bounds.iter().filter(|(direction, bound)| !self.bounds.obeys(direction, bound));
        let (Some((direction, start)), None) = (broken.next(), broken.next()) else { return false };
        let backward = -direction;
        let Some(own_end) = self.bounds.get(&backward) else { return false };
        if !leave_no_gap(start, own_end, direction) || other.rest.iter().any(|conjunct| !self.rest.contains(conjunct)) {
            return false;
        }
        match other.bounds.get(&backward) {
            Some(end) if end <= own_end => return false,
            Some(end) => self.bounds.set(backward, Some(end.clone())),
            None => self.bounds.remove(&backward),
        }
        true
    }
}

/// Whether every value obeys the bound in this direction or the one in the opposite direction.
fn leave_no_gap(bound: &Bound, opposite: &Bound, direction: &Term) -> bool {
    let step = if direction.linear().has_integer_summands() { Num::ONE } else { Num::ZERO };
    let overlap = &bound.slack + &opposite.slack + step;
    overlap.is_positive() || (overlap.is_zero() && (bound.closed || opposite.closed))
}

/// Whether a bound on this summand can move for ever, as one on a remainder cannot.
fn is_unbounded(summand: &Term) -> bool {
    !matches!(summand.kind(), Kind::Apply(Operator::Mod, _))
}
