//! The abstract value of one cell of a relation's states, and the facts that it stands for.

use super::domain::{Domain, TemplateRow};
use super::path::ClausePath;
use super::tuning;
use crate::arith::domains::{Bound, Lattice, TemplatePolyhedron, Widening};
use crate::arith::without_redundant;
use crate::logic::{Kind, Linear, Map, Num, Relation, Term};

/// Includes every state that was added to it.
pub(super) struct AbstractCell {
    /// Which states belong here.
    pub guard: Term,
    /// What the lattice and the bounds say of them.
    pub facts: Vec<Term>,
    /// Grows with every change.
    pub version: usize,
    lattice: Lattice,
    /// By the positions of the domain's templates.
    bounds: TemplatePolyhedron<usize>,
}

impl AbstractCell {
    /// Around a first state, given by its coordinates, and the path that derived it.
    pub fn new(domain: &Domain, guard: Term, point: Vec<Num>, path: &mut ClausePath) -> AbstractCell {
        let bounds = domain.templates.iter().map(|template| path.bound(&template.direction)).enumerate().collect();
        let mut cell = AbstractCell { guard, facts: Vec::new(), version: 0, lattice: Lattice::new(point), bounds };
        cell.span(domain, path);
        cell.restate(domain);
        cell
    }

    pub fn formula(&self) -> Term {
        Term::and([self.guard.clone()].into_iter().chain(self.facts.iter().cloned()))
    }

    /// Widens to one more state and its path.
    pub fn add(&mut self, domain: &Domain, point: &[Num], path: &mut ClausePath) {
        self.lattice.add(point);
        self.span(domain, path);
        self.bounds.widen(
            |&position| path.bound(&domain.templates[position].direction),
            Widening { weight: 1, delay: domain.widening_delay, most_moves: usize::MAX },
            |&position| domain.templates[position].thresholds.iter().cloned(),
        );
        self.restate(domain);
    }

    /// Drops the equalities that fail somewhere on the path. The points found there may be
    /// fractions, which would spoil congruences, so a domain that has those goes without.
    fn span(&mut self, domain: &Domain, path: &mut ClausePath) {
        while domain.modulus.is_one() {
            let (zero, _) = self.lattice.constraints(&domain.coordinates);
            let rank = self.lattice.directions().count();
            zero.iter()
                .filter_map(|sum| path.nonzero_point(sum, &domain.coordinates))
                .for_each(|point| self.lattice.add(&point));
            if self.lattice.directions().count() == rank {
                break;
            }
        }
    }

    /// Brings the facts up to date with the lattice and the bounds.
    fn restate(&mut self, domain: &Domain) {
        let (zero, whole) = self.lattice.constraints(&domain.coordinates);
        let congruences = whole.iter().filter_map(|sum| congruence(sum, &domain.modulus));
        self.facts = zero.iter().filter_map(equality).chain(congruences).chain(self.inequalities(domain)).collect();
        if domain.is_redundant {
            self.facts = without_redundant(&self.facts, &[]);
        }
        self.version += 1;
    }

    /// Leaves out those that follow from intervals, or from the equalities and one other.
    fn inequalities(&self, domain: &Domain) -> Vec<Term> {
        let bounded = || self.bounds.iter().map(|(&position, bound)| (&domain.templates[position], bound));
        let intervals = Intervals::among(bounded());
        // Directions that differ only by the equalities have the same slopes along the lattice.
        // Of each such class the bound that leaves the origin the least room implies the others.
        let mut tightest: Map<Vec<Num>, (Num, &TemplateRow, &Bound)> = Map::default();
        for (template, bound) in bounded() {
            let slopes: Vec<Num> = self.lattice.directions().map(|step| template.at(step)).collect();
            let scale = slopes.iter().fold(Num::ZERO, |gcd, slope| gcd.gcd(slope));
            if scale.is_zero() || template.weights.len() > 1 && intervals.imply(template, bound) {
                continue;
            }
            let room = &(&bound.slack + &template.at(&self.lattice.origin)) / &scale;
            let class = slopes.iter().map(|slope| slope / &scale).collect();
            if tightest.get(&class).is_none_or(|(least, ..)| room < *least) {
                tightest.insert(class, (room, template, bound));
            }
        }
        tightest.into_values().map(|(_, template, bound)| bound.atom_along(&template.direction)).collect()
    }
}

/// The slacks of single coordinates, by position and by whether they are bounded from below.
struct Intervals<'a>(Map<(usize, bool), &'a Num>);

impl<'a> Intervals<'a> {
    fn among(bounded: impl Iterator<Item = (&'a TemplateRow, &'a Bound)>) -> Intervals<'a> {
        let end = |(template, bound): (&TemplateRow, &'a Bound)| match &template.weights[..] {
            [(at, weight)] => Some(((*at, weight.is_positive()), &bound.slack)),
            _ => None,
        };
        Intervals(bounded.filter_map(end).collect())
    }

    fn imply(&self, template: &TemplateRow, bound: &Bound) -> bool {
        let share = |(at, weight): &(usize, Num)| Some(&weight.abs() * *self.0.get(&(*at, weight.is_positive()))?);
        let slack = template.weights.iter().try_fold(Num::ZERO, |sum, part| Some(sum + share(part)?));
        slack.is_some_and(|slack| slack <= bound.slack)
    }
}

/// The Booleans that a sum of coordinates counts as 0 or 1.
fn flags_of(sum: &Linear) -> Vec<&Term> {
    let flag = |term| if let Kind::Ite(flag, ..) = Term::kind(term) { Some(flag) } else { None };
    sum.terms().filter_map(flag).collect()
}

/// That the sum is zero, unless that is not worth saying.
fn equality(sum: &Linear) -> Option<Term> {
    let (atom, flags) = (Term::atom(Relation::Eq, sum.clone()), flags_of(sum));
    if flags.len() <= tuning::MOST_FLAGS_BY_CASES && flags.len() == sum.parts().len() {
        let by_cases = |formula: Term, flag: &&Term| {
            let [yes, no] = [true, false].map(|value| formula.substitute(&[(*flag).clone()], &[Term::bool(value)]));
            Term::ite(flag, &yes, &no)
        };
        return Some(flags.iter().fold(atom, by_cases));
    }
    (flags.len() <= tuning::MOST_FLAGS_IN_EQUALITY).then_some(atom)
}

/// That the sum is whole, as far as a divisor of `most` can say it.
fn congruence(sum: &Linear, most: &Num) -> Option<Term> {
    let denominator = sum.parts().iter().fold(Num::ONE, |lcm, (_, weight)| lcm.lcm(&weight.denominator()));
    let modulus = denominator.gcd(most);
    if modulus.is_one() || flags_of(sum).len() > 1 {
        return None;
    }
    Some(sum.scaled(&denominator).into_term().modulo(&Term::num(modulus)).equals(&Term::int(0)))
}
