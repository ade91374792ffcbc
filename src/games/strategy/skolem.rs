//! Guesses terms for the numbers that the prover picks.

use super::conflict::Decision;
use super::graph::ChoicePoint;
use crate::logic::{Kind, Num, Set, Sort, Term};
use crate::model::predicates::convex_atoms;

/// A real may be picked midway between any two of this many bounds.
const MOST_PAIRED_BOUNDS: usize = 24;
/// What is added to a bound or a variable to make a candidate value, in the order of preference.
const VALUE_OFFSETS: [i64; 3] = [0, 1, -1];

#[derive(Debug)]
pub(super) struct SkolemGuess {
    pub term: Term,
    /// Whether some play was lost because of the value, and not merely after it.
    pub is_informed: bool,
}

/// The term, not among the `known`, that is viable and avoids all lost plays in most of the failures' states.
pub(super) fn guess(choice: &ChoicePoint, known: &[Term], failures: &[&Decision]) -> Option<SkolemGuess> {
    if !choice.var.sort().is_numeric() {
        return None;
    }
    let var = &choice.var;
    let cubes = failures.iter().map(|failure| Term::and(failure.cube.iter().cloned()));
    let losing = Term::or(cubes.filter(|cube| cube.mentions(var)));
    let fresh = Vec::from_iter(candidates(choice, &losing).into_iter().filter(|term| !known.contains(term)));
    let best = |avoided: &Term| {
        let promising = Term::and([choice.viable.clone(), avoided.negated()]);
        let escapes = |term: &Term| {
            let promising = promising.substitute(std::slice::from_ref(var), std::slice::from_ref(term));
            let question = Term::and([promising, !term.equals(var)]);
            failures.iter().filter(|failure| failure.point.truth(&question) == Some(true)).count()
        };
        let scored = fresh.iter().rev().map(|term| (escapes(term), term)).filter(|(escapes, _)| *escapes > 0);
        Some(SkolemGuess {
            term: scored.max_by_key(|(escapes, _)| *escapes)?.1.clone(),
            is_informed: !avoided.is_false(),
        })
    };
    best(&losing).or_else(|| best(&Term::bool(false)))
}

/// The game's own bounds and variables come first. Those of lost plays are endless, and often only count upward.
fn candidates(choice: &ChoicePoint, losing: &Term) -> Set<Term> {
    let var = &choice.var;
    let boundary = |atom: Term| match atom.kind() {
        Kind::Atom(_, sum) if !sum.weight(var).is_zero() => Some(sum.solved_for(var).into_term()),
        _ => None,
    };
    let is_usable = |term: &Term| term.sort().is_numeric() && term.free_vars().is_subset(&choice.scope);
    let bounds = |atoms: Set<Term>| Vec::from_iter(atoms.into_iter().filter_map(boundary).filter(is_usable));
    let own = bounds(convex_atoms(choice.tests.iter().chain(&choice.next_tests).chain([&choice.viable])));
    let learnt = bounds(convex_atoms([losing]));
    let plain = choice.scope.iter().filter(|term| is_usable(term));
    let near = |term: &Term| VALUE_OFFSETS.map(|offset| term + &Term::int(offset));
    let mut terms: Vec<Term> = own.iter().chain([&Term::int(0)]).chain(plain).chain(&learnt).flat_map(near).collect();
    if var.sort() == Sort::Real {
        let (bounds, half) = ([own, learnt].concat(), Num::ONE / Num::from(2));
        for (index, bound) in bounds.iter().enumerate().take(MOST_PAIRED_BOUNDS) {
            terms.extend(bounds[..index].iter().map(|other| (bound + other).scaled(&half)));
        }
    }
    terms.into_iter().map(|term| if var.sort() == Sort::Int { term.floor() } else { term }).collect()
}
