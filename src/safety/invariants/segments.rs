//! The atoms that split the places of an array, each of which a *pivot* stands for in turn.
//!
//! The segments are those of Cousot, Cousot and Logozzo, "A Parametric Segmentation Functor for Fully Automatic and
//! Scalable Array Content Analysis" (2011).

use super::hints::{ArrayParams, Atoms};
use super::tuning;
use crate::logic::{Kind, Num, Set, Sort, Term};
use crate::model::predicates::is_over;

/// Cuts at zero, at each counter that the pivot is compared with, and at those counters' bounds.
pub(super) fn cuts(pivot: &Term, atoms: &Atoms) -> Vec<Term> {
    let counters = compared_with(pivot, pivot, atoms);
    let bounds = counters.iter().flat_map(|counter| compared_with(counter, pivot, atoms));
    let bounds: Set<Term> = bounds.filter(|bound| !counters.contains(bound)).collect();
    let cuts =
        counters.iter().map(|counter| pivot.equals(counter)).chain(bounds.iter().map(|bound| pivot.at_least(bound)));
    cuts.take(tuning::MOST_SEGMENT_ENDS).chain([pivot.at_least(&Term::int(0))]).collect()
}

/// The places that a loop visits, as its counter moves by a constant.
pub(super) struct Walk {
    pivot: Term,
    counter: Term,
    pub stride: Num,
}

impl Walk {
    /// `None` unless the numbers have just one pivot, and a counter that is compared with it.
    pub fn of(numbers: &[&Term], arrays: &ArrayParams, atoms: &Atoms) -> Option<Walk> {
        let pivots = Vec::from_iter(arrays.pivots.iter().filter(|pivot| numbers.contains(pivot)));
        let [pivot] = pivots[..] else { return None };
        let counters = compared_with(pivot, pivot, atoms);
        let (counter, stride) = atoms.strides.iter().find(|(counter, _)| counters.contains(counter))?.clone();
        let has_reals = numbers.iter().any(|number| number.sort() == Sort::Real);
        (!has_reals).then(|| Walk { pivot: pivot.clone(), counter, stride })
    }

    /// Splits its places by whether the loop has passed them or ends before, and by their elements.
    /// The places that it skips are not split.
    pub fn chains(&self, elements: &Set<Term>, atoms: &Atoms) -> Vec<Vec<Term>> {
        let Walk { pivot, counter, stride } = self;
        let is_in_step = (pivot - counter).modulo(&Term::num(stride.clone())).equals(&Term::int(0));
        let is_on_walk = Term::and([pivot.at_least(&Term::int(0)), is_in_step]);
        let tests =
            [vec![pivot.at_least(counter), pivot.above(counter)], self.limits(atoms), element_tests(elements, atoms)];
        let chain = |test: Term| vec![is_on_walk.clone(), Term::and([is_on_walk.clone(), test])];
        tests.into_iter().flatten().map(chain).collect()
    }

    /// The comparisons of the counter with a constant or a variable, with the pivot in its place.
    fn limits(&self, atoms: &Atoms) -> Vec<Term> {
        let Walk { pivot, counter, .. } = self;
        let is_limit = |atom: &&Term| {
            !atom.mentions(pivot) && other_side(atom, counter).is_some_and(|limit| limit.is_var() || limit.is_value())
        };
        let at_pivot = |atom: &Term| atom.substitute(std::slice::from_ref(counter), std::slice::from_ref(pivot));
        let limits: Set<Term> = atoms.goals.iter().chain(&atoms.branches).filter(is_limit).map(at_pivot).collect();
        limits.into_iter().take(tuning::MOST_SEGMENT_ENDS).collect()
    }
}

/// The goal's tests of elements alone. A property that holds of the elements which pass a test is convex only among those.
fn element_tests(elements: &Set<Term>, atoms: &Atoms) -> Vec<Term> {
    let tests: Set<&Term> = atoms.goals.iter().chain(&atoms.carried).filter(|atom| is_over(atom, elements)).collect();
    tests.into_iter().take(tuning::MOST_ELEMENT_TESTS).cloned().collect()
}

/// The variables that an atom compares the number with, other than the pivot.
fn compared_with(number: &Term, pivot: &Term, atoms: &Atoms) -> Set<Term> {
    let others = atoms.all().filter(|atom| atom.is_affine()).filter_map(|atom| other_side(atom, number));
    others.filter(|end| end.is_var() && end != pivot).collect()
}

/// What the atom compares the number with, but for a constant offset.
fn other_side(atom: &Term, number: &Term) -> Option<Term> {
    let Kind::Atom(_, sum) = atom.kind() else { return None };
    let is_solvable = sum.weight(number).abs().is_one();
    is_solvable.then(|| sum.solved_for(number).with_constant(Num::ZERO).into_term())
}
