//! Mines predicates: the atoms that a problem mentions, restated where else they may matter.
//!
//! Invariants, case splits and strategies are mostly made of the problem's own tests, as seen from
//! some other point of it. Mining has three steps, and an engine takes as many as it needs:
//!
//! 1. [`atoms`] and [`sums`] collect what formulas mention.
//! 2. [`pull_back`] and [`View`] carry an atom across one call, to the caller or to the callee.
//!    [`Propagation`] does so across all calls of a game.
//! 3. [`inequalities`], [`signs`] and [`literals`] give the predicates that an atom suggests.
//!
//! Everything here is a guess: a predicate need not hold anywhere.

mod propagation;
#[cfg(test)]
mod tests;
mod view;

pub use propagation::Propagation;
pub use view::{View, pull_back};

use crate::logic::{Kind, Linear, Relation, Set, Sort, Term};

/// The comparisons and Boolean variables of the formulas, in the order in which a walk meets them.
pub fn atoms<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
    let mut found = Set::default();
    Term::walk_all(formulas, |term| {
        if matches!(term.kind(), Kind::Atom(..)) || term.is_var() && term.sort() == Sort::Bool {
            found.insert(term.clone());
        }
        true
    });
    found
}

/// The linear sums of the formulas, compared or not. Their numbers make good thresholds and moduli.
pub fn sums<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Linear> {
    let mut found = Vec::new();
    Term::walk_all(formulas, |term| {
        if let Kind::Sum(sum) | Kind::Atom(_, sum) = term.kind() {
            found.push(sum);
        }
        true
    });
    found
}

/// The [`atoms`], with each equality of numbers as two inequalities, so that cells stay convex.
pub fn convex_atoms<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
    let mut found = Set::default();
    for atom in atoms(formulas) {
        match atom.kind() {
            Kind::Atom(Relation::Eq, sum) => found.extend(halves(sum)),
            _ => drop(found.insert(atom)),
        }
    }
    found
}

/// `sum >= 0` and `sum <= 0`.
fn halves(sum: &Linear) -> [Term; 2] {
    [sum.clone(), -sum].map(|sum| Term::atom(Relation::Ge, sum))
}

/// `sum >= 0` and `sum > 0`, which together tell its sign.
pub fn signs(sum: &Linear) -> [Term; 2] {
    [Relation::Ge, Relation::Gt].map(|relation| Term::atom(relation, sum.clone()))
}

/// An atom and its negation, but for a linear equality the four inequalities around it.
pub fn inequalities(atom: &Term) -> Vec<Term> {
    match atom.kind() {
        Kind::Atom(Relation::Eq, sum) if atom.is_affine() => {
            let [up, down] = halves(sum);
            vec![!&up, !&down, up, down]
        }
        Kind::Bool(_) => Vec::new(),
        _ => vec![atom.clone(), !atom],
    }
}

/// The [`inequalities`], and for a linear equality its negation too, which no conjunction of them gives.
pub fn literals(atom: &Term) -> Vec<Term> {
    let mut found = inequalities(atom);
    found.extend((found.len() > 2).then(|| !atom));
    found
}

/// Whether the term is a predicate on these variables: no constant, and defined at all their values.
pub fn is_over(term: &Term, vars: &Set<Term>) -> bool {
    term.as_bool().is_none() && !term.may_be_unspecified() && term.free_vars().iter().all(|var| vars.contains(var))
}
