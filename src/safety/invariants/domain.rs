//! The abstract domain of one relation: how its states are split into cells, and what is bounded there.

use super::hints::{Atoms, Hints};
use super::segments::{self, Walk};
use super::tuning;
use crate::arith::domains::directions;
use crate::logic::{Kind, Linear, Map, Model, Num, Relation, Set, Sort, Term};
use crate::model::control::Usage;
use crate::model::predicates::signs;
use crate::safety::invariants::tuning::{Partitioning, Precision, Templates};
use std::collections::BTreeSet;

/// A direction in which a cell may have a bound.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct TemplateRow {
    pub direction: Linear,
    /// The same, by the coordinates' positions.
    pub weights: Vec<(usize, Num)>,
    /// The slacks at which a widened bound may stop.
    pub thresholds: BTreeSet<Num>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Domain {
    /// Lists of formulas in which each implies those before it. A cell fixes how many of each hold.
    pub chains: Vec<Vec<Term>>,
    /// Booleans as 0 or 1, then numbers.
    pub coordinates: Vec<Linear>,
    pub templates: Vec<TemplateRow>,
    /// Congruences are kept modulo its divisors.
    pub modulus: Num,
    pub widening_delay: usize,
    /// Whether there are so many templates that most bounds follow from others.
    pub is_redundant: bool,
}

impl TemplateRow {
    pub fn at(&self, point: &[Num]) -> Num {
        self.weights.iter().fold(Num::ZERO, |sum, (at, weight)| sum + weight * &point[*at])
    }
}

impl Domain {
    /// Parameters that are neither Booleans nor numbers stay unconstrained.
    pub fn new(params: &[Term], atoms: &Atoms, hints: &Hints, precision: Precision) -> Domain {
        let flags = Vec::from_iter(params.iter().filter(|param| param.sort() == Sort::Bool));
        let numbers = Vec::from_iter(params.iter().filter(|param| param.sort().is_numeric()));
        let mut chains = chains(&splitting_atoms(&numbers, atoms, &hints.arrays.pivots, precision.partitioning));
        let walk = match precision.partitioning {
            Partitioning::Elements => Walk::of(&numbers, &hints.arrays, atoms),
            _ => None,
        };
        chains.extend(walk.iter().flat_map(|walk| walk.chains(&hints.arrays.elements, atoms)));
        let mut coordinates: Vec<Term> = Vec::new();
        match precision.partitioning {
            Partitioning::None => coordinates.extend(flags.iter().map(|flag| flag.indicator())),
            _ => chains.extend(flags.iter().map(|&flag| vec![flag.clone()])),
        }
        coordinates.extend(numbers.iter().copied().cloned());
        let positions: Map<&Term, usize> = coordinates.iter().zip(0..).collect();
        let template = |(direction, thresholds): (Linear, BTreeSet<Num>)| TemplateRow {
            weights: direction.parts().iter().map(|(var, weight)| (positions[var], weight.clone())).collect(),
            direction,
            thresholds,
        };
        Domain {
            chains,
            templates: templates(&numbers, atoms, hints, precision.templates).into_iter().map(template).collect(),
            coordinates: coordinates.iter().map(Term::linear).collect(),
            modulus: walk.map_or_else(|| modulus(&numbers, hints, precision), |walk| walk.stride),
            widening_delay: precision.widening_delay,
            is_redundant: precision.templates == Templates::Octahedra,
        }
    }

    /// The cell and the coordinates of a state.
    pub fn locate(&self, state: &Model) -> Option<(Vec<usize>, Vec<Num>)> {
        let mut evaluator = state.evaluator();
        let holding = |chain: &Vec<Term>| chain.partition_point(|atom| evaluator.truth(atom) == Some(true));
        let cell = self.chains.iter().map(holding).collect();
        Some((cell, self.coordinates.iter().map(|sum| evaluator.sum(sum)).collect::<Option<_>>()?))
    }

    /// The formula of a cell's states.
    pub fn guard(&self, cell: &[usize]) -> Term {
        Term::and(self.chains.iter().zip(cell).flat_map(|(chain, &holding)| {
            chain[..holding].last().cloned().into_iter().chain(chain.get(holding).map(|atom| !atom))
        }))
    }
}

fn splitting_atoms(numbers: &[&Term], atoms: &Atoms, pivots: &[Term], partitioning: Partitioning) -> Set<Term> {
    let mut chosen: Set<Term> = Set::default();
    if partitioning >= Partitioning::Control {
        let is_branched_on = |tests: &&Set<&Term>| tests.iter().any(|&test| atoms.branches.contains(test));
        chosen.extend(Usage::of_atoms(atoms.all()).case_splits().filter(is_branched_on).flatten().copied().cloned());
    }
    if partitioning == Partitioning::Elements {
        return chosen;
    }
    if partitioning == Partitioning::Segments {
        let pivots = pivots.iter().filter(|pivot| numbers.contains(pivot));
        chosen.extend(pivots.flat_map(|pivot| segments::cuts(pivot, atoms)));
        return chosen;
    }
    if partitioning == Partitioning::Orders {
        let ordered = if numbers.len() <= tuning::MOST_ORDERED { numbers } else { &[] };
        for (position, later) in ordered.iter().enumerate() {
            chosen.extend(ordered[..position].iter().map(|earlier| earlier.equals(later)));
        }
        return chosen;
    }
    if partitioning >= Partitioning::Branches {
        chosen.extend(atoms.branches.iter().take(tuning::MOST_SPLITTING_ATOMS).cloned());
    }
    if partitioning >= Partitioning::Goals {
        chosen.extend(atoms.goals.iter().chain(&atoms.carried).take(tuning::MOST_SPLITTING_ATOMS).cloned());
    }
    if partitioning >= Partitioning::Parities && numbers.len() <= tuning::MOST_PARITIES {
        let integers = numbers.iter().filter(|number| number.sort() == Sort::Int);
        chosen.extend(integers.map(|number| number.modulo(&Term::int(2)).at_least(&Term::int(1))));
    }
    chosen
}

/// Sorts the atoms of each direction by strength. An equality makes two cuts, so that cells stay convex.
fn chains(atoms: &Set<Term>) -> Vec<Vec<Term>> {
    let mut cuts: Map<Linear, BTreeSet<(Num, Relation, Term)>> = Map::default();
    for atom in atoms {
        let Kind::Atom(relation, sum) = atom.kind() else { continue };
        let halves = match relation {
            Relation::Eq => signs(sum).to_vec(),
            _ if sum.parts()[0].1.is_negative() => vec![!atom],
            _ => vec![atom.clone()],
        };
        for half in halves {
            let Kind::Atom(relation, sum) = half.kind() else { continue };
            cuts.entry(sum.with_constant(Num::ZERO)).or_default().insert((-&sum.constant, *relation, half.clone()));
        }
    }
    cuts.into_values().map(|chain| chain.into_iter().map(|(_, _, atom)| atom).collect()).collect()
}

/// The directions, each with its thresholds.
fn templates(numbers: &[&Term], atoms: &Atoms, hints: &Hints, kind: Templates) -> Map<Linear, BTreeSet<Num>> {
    let mut templates: Map<Linear, BTreeSet<Num>> = Map::default();
    // Both bounds of the sum may stop near these values of it.
    let mut offer = |sum: Linear, values: &[Num]| {
        let around = || values.iter().flat_map(|value| tuning::THRESHOLD_OFFSETS.map(|step| value + &Num::from(step)));
        let opposite = -&sum;
        templates.entry(sum).or_default().extend(around().map(|value| -value));
        templates.entry(opposite).or_default().extend(around());
    };
    let numbers: Vec<Linear> = numbers.iter().map(|number| number.linear()).collect();
    let mut sizes = Vec::from_iter(hints.numbers.iter().filter(|&size| *size > Num::ONE));
    sizes.truncate(if kind == Templates::Octagons { tuning::MOST_SHARED_THRESHOLDS } else { 0 });
    let shared: Vec<Num> = sizes.into_iter().flat_map(|size| [size.clone(), -size]).chain([Num::ZERO]).collect();
    for number in &numbers {
        offer(number.clone(), &shared);
    }
    for atom in atoms.all().filter(|atom| atom.is_affine()).take(tuning::MOST_ATOM_DIRECTIONS) {
        if let Kind::Atom(_, sum) = atom.kind() {
            offer(sum.with_constant(Num::ZERO), &[-&sum.constant, Num::ZERO]);
        }
    }
    if kind >= Templates::Octagons {
        for [sum, difference] in directions::octagon(&numbers[..numbers.len().min(tuning::MOST_DIFFERENCE_PARAMS)]) {
            offer(difference, &[Num::ZERO]);
            if numbers.len() <= tuning::MOST_OCTAGON_PARAMS {
                offer(sum, &[Num::ZERO]);
            }
        }
    }
    if kind == Templates::Octahedra {
        for sum in directions::octahedron(&numbers, tuning::MOST_OCTAHEDRON_DIRECTIONS) {
            offer(sum, &[Num::ZERO]);
        }
    }
    templates
}

/// Congruences are kept modulo the divisors of this, so one means that there are none.
fn modulus(numbers: &[&Term], hints: &Hints, precision: Precision) -> Num {
    if !precision.congruences || numbers.iter().any(|number| number.sort() == Sort::Real) {
        return Num::ONE;
    }
    let moduli = hints.numbers.iter().filter(|number| number.is_integer() && number.is_positive());
    moduli.take(tuning::MOST_MODULI).fold(Num::from(tuning::BASE_MODULUS), |modulus, number| modulus.lcm(number))
}
