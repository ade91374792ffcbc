//! The candidate facts about one relation: how its states are cut into cells, and what is bounded there.

use super::hints::{Atoms, Hints};
use crate::logic::{Kind, Linear, Map, Model, Num, Relation, Set, Sort, Term};
use std::collections::BTreeSet;

const WIDEST_OCTAGON: usize = 9;
const MOST_WIDE_SUMS: usize = 400;
const MOST_ATOM_FORMS: usize = 120;
const MOST_SHARED_THRESHOLDS: usize = 8;
const MOST_CUTS: usize = 24;
const MOST_PARITIES: usize = 5;

/// Each makes the cuts of those before it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cuts {
    None,
    /// Booleans, and integers that are compared with several constants.
    Control,
    Branches,
    /// The atoms of the goal and of other relations.
    Goals,
    Parities,
}

/// Which sums and differences of parameters are bounded, beside those that the clauses test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sums {
    None,
    Pairs,
    /// Of as many parameters as keeps their number small.
    Wide,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Precision {
    pub cuts: Cuts,
    pub sums: Sums,
    pub congruences: bool,
    /// How often a bound moves just as far as it must, before it jumps to thresholds.
    pub patience: usize,
}

/// A sum of coordinates that may have an upper bound.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Form {
    pub sum: Linear,
    /// The same, by the coordinates' positions.
    pub weights: Vec<(usize, Num)>,
    pub thresholds: BTreeSet<Num>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Domain {
    /// Lists of formulas in which each implies those before it. A cell fixes how many of each hold.
    pub chains: Vec<Vec<Term>>,
    /// Booleans as 0 or 1, then numbers.
    pub coordinates: Vec<Linear>,
    pub forms: Vec<Form>,
    /// Congruences are kept modulo its divisors.
    pub modulus: Num,
    pub patience: usize,
    /// Whether there are so many forms that most bounds follow from others.
    pub is_redundant: bool,
}

impl Form {
    pub fn at(&self, point: &[Num]) -> Num {
        self.weights.iter().fold(Num::ZERO, |sum, (at, weight)| sum + weight * &point[*at])
    }
}

impl Domain {
    pub fn new(params: &[Term], atoms: &Atoms, hints: &Hints, precision: Precision) -> Domain {
        let (flags, numbers): (Vec<&Term>, Vec<&Term>) = params.iter().partition(|param| param.sort() == Sort::Bool);
        let mut chains = chains(&cutting_atoms(&numbers, atoms, precision.cuts));
        let mut coordinates: Vec<Term> = Vec::new();
        match precision.cuts {
            Cuts::None => coordinates.extend(flags.iter().map(|flag| Term::ite(flag, &Term::int(1), &Term::int(0)))),
            _ => chains.extend(flags.iter().map(|&flag| vec![flag.clone()])),
        }
        coordinates.extend(numbers.iter().copied().cloned());
        let positions: Map<&Term, usize> = coordinates.iter().zip(0..).collect();
        let form = |(sum, thresholds): (Linear, BTreeSet<Num>)| Form {
            weights: sum.parts().iter().map(|(var, weight)| (positions[var], weight.clone())).collect(),
            sum,
            thresholds,
        };
        let forms = bounded_sums(&numbers, atoms, hints, precision).into_iter().map(form).collect();
        let moduli = hints.numbers.iter().filter(|number| number.is_integer() && number.is_positive());
        let modulus = match !precision.congruences || params.iter().any(|param| param.sort() == Sort::Real) {
            true => Num::ONE,
            false => moduli.take(MOST_CUTS).fold(Num::from(12), |modulus, number| modulus.lcm(number)),
        };
        let coordinates = coordinates.iter().map(Term::linear).collect();
        Domain {
            chains,
            coordinates,
            forms,
            modulus,
            patience: precision.patience,
            is_redundant: precision.sums == Sums::Wide,
        }
    }

    /// The cell and the coordinates of a state.
    pub fn locate(&self, state: &Model) -> Option<(Vec<usize>, Vec<Num>)> {
        let mut evaluator = state.evaluator();
        let holding = |chain: &Vec<Term>| chain.partition_point(|atom| evaluator.truth(atom) == Some(true));
        let cell = self.chains.iter().map(holding).collect();
        Some((cell, self.coordinates.iter().map(|sum| evaluator.sum(sum)).collect::<Option<_>>()?))
    }

    pub fn guard(&self, cell: &[usize]) -> Term {
        Term::and(self.chains.iter().zip(cell).flat_map(|(chain, &holding)| {
            chain[..holding].last().cloned().into_iter().chain(chain.get(holding).map(|atom| !atom))
        }))
    }
}

fn cutting_atoms(numbers: &[&Term], atoms: &Atoms, cuts: Cuts) -> Set<Term> {
    let mut tests: Map<&Term, Set<&Term>> = Map::default();
    for atom in atoms.all() {
        if let Kind::Atom(Relation::Eq, sum) = atom.kind()
            && let [(var, _)] = sum.parts()
        {
            tests.entry(var).or_default().insert(atom);
        }
    }
    let is_control = |tests: &Set<&Term>| tests.len() > 1 && tests.iter().any(|&test| atoms.branches.contains(test));
    let mut chosen: Set<Term> = Set::default();
    if cuts >= Cuts::Control {
        chosen.extend(tests.into_values().filter(is_control).flatten().cloned());
    }
    if cuts >= Cuts::Branches {
        chosen.extend(atoms.branches.iter().take(MOST_CUTS).cloned());
    }
    if cuts >= Cuts::Goals {
        chosen.extend(atoms.goals.iter().chain(&atoms.carried).take(MOST_CUTS).cloned());
    }
    if cuts >= Cuts::Parities && numbers.len() <= MOST_PARITIES {
        let integers = numbers.iter().filter(|number| number.sort() == Sort::Int);
        chosen.extend(integers.map(|number| number.modulo(&Term::int(2)).at_least(&Term::int(1))));
    }
    chosen
}

/// An equality makes two cuts, so that cells stay convex.
fn chains(atoms: &Set<Term>) -> Vec<Vec<Term>> {
    let mut cuts: Map<Linear, BTreeSet<(Num, Relation, Term)>> = Map::default();
    for atom in atoms {
        let Kind::Atom(relation, sum) = atom.kind() else { continue };
        let halves = match relation {
            Relation::Eq => vec![Term::atom(Relation::Ge, sum.clone()), Term::atom(Relation::Gt, sum.clone())],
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

/// Each with the values at which its bound may stop.
fn bounded_sums(numbers: &[&Term], atoms: &Atoms, hints: &Hints, precision: Precision) -> Map<Linear, BTreeSet<Num>> {
    let mut sums: Map<Linear, BTreeSet<Num>> = Map::default();
    let mut offer = |sum: Linear, values: &[Num]| {
        let around = || values.iter().flat_map(|value| [-1, 0, 1].map(|step| value + &Num::from(step)));
        sums.entry(-&sum).or_default().extend(around().map(|value| -value));
        sums.entry(sum).or_default().extend(around());
    };
    let mut sizes = Vec::from_iter(hints.numbers.iter().filter(|&size| *size > Num::ONE));
    sizes.truncate(if precision.sums == Sums::Pairs { MOST_SHARED_THRESHOLDS } else { 0 });
    let shared: Vec<Num> = sizes.into_iter().flat_map(|size| [size.clone(), -size]).chain([Num::ZERO]).collect();
    for number in numbers {
        offer(number.linear(), &shared);
    }
    for atom in atoms.all().filter(|atom| atom.is_affine()).take(MOST_ATOM_FORMS) {
        if let Kind::Atom(_, sum) = atom.kind() {
            offer(sum.with_constant(Num::ZERO), &[-&sum.constant, Num::ZERO]);
        }
    }
    if precision.sums >= Sums::Pairs {
        for (index, left) in numbers.iter().enumerate().take(2 * WIDEST_OCTAGON) {
            for right in &numbers[..index] {
                offer((*left - *right).linear(), &[Num::ZERO]);
                if numbers.len() <= WIDEST_OCTAGON {
                    offer((*left + *right).linear(), &[Num::ZERO]);
                }
            }
        }
    }
    if precision.sums == Sums::Wide {
        wide_sums(numbers).into_iter().for_each(|sum| offer(sum, &[Num::ZERO]));
    }
    sums
}

/// Sums with weights of one and minus one, up to their sign: all of each length, while they stay few.
fn wide_sums(numbers: &[&Term]) -> Vec<Linear> {
    let mut longest = Vec::from_iter(numbers.iter().enumerate().map(|(last, number)| (number.linear(), last)));
    let mut found = Vec::new();
    while !longest.is_empty() && found.len() + longest.len() <= MOST_WIDE_SUMS {
        found.extend(longest.iter().map(|(sum, _)| sum.clone()));
        let extended = longest.iter().flat_map(|(sum, last)| {
            let later = numbers.iter().map(|number| number.linear()).enumerate().skip(last + 1);
            later.flat_map(move |(at, number)| [(sum + &number, at), (sum - &number, at)])
        });
        longest = extended.take(MOST_WIDE_SUMS).collect();
    }
    found
}
