//! Conjunctions of literals over a relation's parameters.

use crate::logic::{Kind, Linear, Relation, Term};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cube {
    /// Sorted.
    literals: Arc<[Term]>,
    /// A Bloom filter of the literals, in which bounds on one sum are alike.
    signature: u128,
}

/// A literal as `sum >= 0` or `sum > 0`.
pub(super) fn as_bound(literal: &Term) -> Option<(Relation, &Linear)> {
    match literal.kind() {
        Kind::Atom(relation @ (Relation::Ge | Relation::Gt), sum) => Some((*relation, sum)),
        _ => None,
    }
}

/// Whether the first is a bound on the same sum as the second, and at least as tight.
fn is_as_tight(first: &Term, second: &Term) -> bool {
    let (Some((strictness, sum)), Some((other_strictness, other))) = (as_bound(first), as_bound(second)) else {
        return false;
    };
    sum.parts() == other.parts() && (&sum.constant, other_strictness) <= (&other.constant, strictness)
}

impl FromIterator<Term> for Cube {
    fn from_iter<I: IntoIterator<Item = Term>>(literals: I) -> Cube {
        let mut literals = Vec::from_iter(literals.into_iter().filter(|literal| !literal.is_true()));
        literals.sort();
        literals.dedup();
        let hash = |literal: &Term| match as_bound(literal) {
            Some((_, sum)) => FxBuildHasher.hash_one(sum.parts()),
            None => FxBuildHasher.hash_one(literal),
        };
        let signature = literals.iter().fold(0, |bits, literal| bits | 1 << (hash(literal) % 128));
        Cube { literals: literals.into(), signature }
    }
}

impl std::ops::Deref for Cube {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.literals
    }
}

impl Cube {
    pub fn has(&self, literal: &Term) -> bool {
        self.binary_search(literal).is_ok()
    }

    /// Whether each literal follows from a single one of `other`, whose states are then all in this cube.
    pub fn includes(&self, other: &Cube) -> bool {
        let follows = |literal: &Term| other.has(literal) || other.iter().any(|own| is_as_tight(own, literal));
        self.signature & !other.signature == 0 && self.iter().all(follows)
    }

    pub fn replacing(&self, old: &[Term], new: impl IntoIterator<Item = Term>) -> Cube {
        self.iter().filter(|literal| !old.contains(literal)).cloned().chain(new).collect()
    }

    pub fn formula(&self) -> Term {
        Term::and(self.iter().cloned())
    }

    pub fn negation(&self) -> Term {
        Term::or(self.iter().map(Term::negated))
    }
}
