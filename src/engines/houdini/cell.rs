//! The candidate facts that survive the states seen in one cell.

use super::domain::{Domain, Form};
use super::path::Path;
use crate::logic::{Kind, Linear, Map, Num, Relation, Term};
use crate::reason::arith::without_redundant;
use crate::reason::domains::Lattice;

/// Equalities over more Booleans are mostly accidents, and are hard to reason about.
const MOST_FLAGS: usize = 5;

pub(super) struct Cell {
    pub guard: Term,
    pub facts: Vec<Term>,
    /// Grows with every change.
    pub version: usize,
    lattice: Lattice,
    /// For each form its upper bound, if it has one still, and how often that has moved.
    bounds: Vec<Option<(Num, usize)>>,
}

impl Cell {
    pub fn new(domain: &Domain, guard: Term, point: Vec<Num>, path: &mut Path) -> Cell {
        let bounds = domain.forms.iter().map(|form| Some((path.maximum(&form.sum)?, 0))).collect();
        let mut cell = Cell { guard, facts: Vec::new(), version: 0, lattice: Lattice::new(point), bounds };
        cell.span(domain, path);
        cell.restate(domain);
        cell
    }

    pub fn formula(&self) -> Term {
        Term::and([self.guard.clone()].into_iter().chain(self.facts.iter().cloned()))
    }

    pub fn add(&mut self, domain: &Domain, point: &[Num], path: &mut Path) {
        self.lattice.add(point);
        self.span(domain, path);
        for (form, entry) in domain.forms.iter().zip(&mut self.bounds) {
            let Some((bound, moves)) = entry else { continue };
            let moved = match path.maximum(&form.sum) {
                Some(value) if value <= *bound => continue,
                Some(value) if *moves >= domain.patience => form.thresholds.range(value..).next().cloned(),
                reach => reach,
            };
            *entry = moved.map(|bound| (bound, *moves + 1));
        }
        self.restate(domain);
    }

    /// Drops the equalities that fail somewhere on the path. Its points would spoil congruences.
    fn span(&mut self, domain: &Domain, path: &mut Path) {
        while domain.modulus.is_one() {
            let (zero, _) = self.lattice.constraints(&domain.coordinates);
            let rank = self.lattice.directions().count();
            zero.iter()
                .filter_map(|sum| path.escape(sum, &domain.coordinates))
                .for_each(|point| self.lattice.add(&point));
            if self.lattice.directions().count() == rank {
                break;
            }
        }
    }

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
        let bounded =
            || domain.forms.iter().zip(&self.bounds).filter_map(|(form, entry)| Some((form, &entry.as_ref()?.0)));
        let ends: Map<(usize, bool), &Num> = bounded()
            .filter(|(form, _)| form.weights.len() == 1)
            .map(|(form, bound)| ((form.weights[0].0, form.weights[0].1.is_positive()), bound))
            .collect();
        let by_intervals = |form: &Form| {
            let end = |(at, weight): &(usize, Num)| Some(&weight.abs() * *ends.get(&(*at, weight.is_positive()))?);
            form.weights.iter().try_fold(Num::ZERO, |sum, part| Some(sum + end(part)?))
        };
        let mut tightest: Map<Vec<Num>, (Num, &Form, &Num)> = Map::default();
        for (form, bound) in bounded() {
            let slopes: Vec<Num> = self.lattice.directions().map(|direction| form.at(direction)).collect();
            let scale = slopes.iter().fold(Num::ZERO, |gcd, slope| gcd.gcd(slope));
            if scale.is_zero() || form.weights.len() > 1 && by_intervals(form).is_some_and(|most| most <= *bound) {
                continue;
            }
            let slack = &(bound - &form.at(&self.lattice.origin)) / &scale;
            let key = slopes.iter().map(|slope| slope / &scale).collect();
            if tightest.get(&key).is_none_or(|(least, ..)| slack < *least) {
                tightest.insert(key, (slack, form, bound));
            }
        }
        tightest.into_values().map(|(_, form, bound)| Term::atom(Relation::Ge, (-&form.sum).offset(bound))).collect()
    }
}

fn flags_of(sum: &Linear) -> Vec<&Term> {
    let flag = |term| if let Kind::Ite(flag, ..) = Term::kind(term) { Some(flag) } else { None };
    sum.terms().filter_map(flag).collect()
}

fn equality(sum: &Linear) -> Option<Term> {
    let (atom, flags) = (Term::atom(Relation::Eq, sum.clone()), flags_of(sum));
    if flags.len() <= 2 && flags.len() == sum.parts().len() {
        let by_cases = |formula: Term, flag: &&Term| {
            let [yes, no] = [true, false].map(|value| formula.substitute(&[(*flag).clone()], &[Term::bool(value)]));
            Term::ite(flag, &yes, &no)
        };
        return Some(flags.iter().fold(atom, by_cases));
    }
    (flags.len() <= MOST_FLAGS).then_some(atom)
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
