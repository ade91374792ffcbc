//! The numbers by which states are told apart.
//!
//! A *feature* is a term with a few thresholds. They cut its values into *cells*: each threshold is one, and so is each
//! gap beside them. Differences are taken only of numbers that the system itself relates, as in Guo, Perkins, McCamant
//! and Ernst, "Dynamic Inference of Abstract Types" (2006).

use crate::arith::domains::AffineBasis;
use crate::logic::{Evaluator, Kind, Linear, Map, Model, Num, Set, Sort, Term};
use crate::model::predicates::atoms;
use crate::model::system::TransitionSystem;
use petgraph::unionfind::UnionFind;
use std::ops::RangeInclusive;

/// A term with no more sampled values has each as a threshold.
const FEW_VALUES: usize = 8;
/// The most of a term's thresholds that come from the system's tests.
const MOST_THRESHOLDS: usize = 32;
/// A difference has all integers up to this size as thresholds.
const SMALL_DIFFERENCE: i64 = 3;
/// The most tests that an equality may count.
const MOST_INDICATORS: usize = 40;
/// With no more differences than this, the sign of each is tried as the condition of an equality.
const MOST_SPLIT_DIFFERENCES: usize = 10;
/// Such an equality needs so many samples.
const FEWEST_SAMPLES_FOR_EQUALITY: usize = 20;

/// Cell 2n + 1 is the nth threshold.
pub(super) type Cell = u8;

pub(super) struct Feature {
    /// A sum without a constant, or a formula, which counts as 0 or 1.
    term: Term,
    thresholds: Vec<Num>,
    /// The thresholds that the system's own tests have.
    tested: Set<Num>,
}

impl Feature {
    pub fn cell(&self, values: &mut Evaluator) -> Cell {
        let value = match self.term.sort() {
            Sort::Bool => values.truth(&self.term).map(|holds| Num::from(i64::from(holds))),
            _ => values.number(&self.term),
        };
        let cell = match self.thresholds.binary_search(&value.unwrap_or(Num::ZERO)) {
            Ok(position) => 2 * position + 1,
            Err(position) => 2 * position,
        };
        cell as Cell
    }

    pub fn last_cell(&self) -> Cell {
        2 * self.thresholds.len() as Cell
    }

    /// That the value is in one of these cells.
    pub fn is_within(&self, cells: &RangeInclusive<Cell>) -> Term {
        let (first, last) = (usize::from(*cells.start()), usize::from(*cells.end()));
        if self.term.sort() == Sort::Bool {
            let cases = [(1, self.term.negated()), (3, self.term.clone())];
            return Term::or(cases.into_iter().filter(|(cell, _)| cells.contains(cell)).map(|(_, literal)| literal));
        }
        let threshold = |position: usize| self.thresholds.get(position).cloned().map(Term::num);
        let lower = first.checked_sub(1).and_then(|before| threshold(before / 2));
        let lower =
            lower.map(|least| if first % 2 == 1 { self.term.at_least(&least) } else { self.term.above(&least) });
        let upper = threshold(last / 2)
            .map(|most| if last % 2 == 1 { self.term.at_most(&most) } else { self.term.below(&most) });
        Term::and(lower.into_iter().chain(upper))
    }

    /// How unlikely it is that a true lemma has the border after this cell.
    pub fn cost_of_border(&self, cell: Cell) -> usize {
        let near = [cell.saturating_sub(1) / 2, cell / 2, cell.div_ceil(2)];
        let near = Vec::from_iter(near.iter().filter_map(|&position| self.thresholds.get(usize::from(position))));
        let is_tested = near.iter().any(|threshold| self.tested.contains(*threshold));
        usize::from(!is_tested) + usize::from(!is_tested && !near.iter().any(|threshold| threshold.is_zero()))
    }
}

/// The likeliest first, and no more than a [`Mask`](super::separate::Mask) has bits.
pub(super) fn features(system: &TransitionSystem, samples: &[Model]) -> Vec<Feature> {
    let mut found = Features::default();
    let numbers = numbers(system, samples);
    system.vars.iter().filter(|var| var.sort() == Sort::Bool).for_each(|var| found.add_formula(var));
    numbers.iter().for_each(|number| found.add_sum(&number.linear()));
    for predicate in system.predicates() {
        match predicate.kind() {
            // An initial state's equalities mostly say that two numbers start from zero.
            Kind::Atom(_, sum) if sum.parts().len() > 1 && is_only_initial(&predicate, system) => {}
            Kind::Atom(_, sum) => found.add_test(sum),
            _ => found.add_formula(&predicate),
        }
    }
    system.goal.walk(|term| {
        if matches!(term.kind(), Kind::Eq(..)) && system.locals_of(term).is_empty() {
            found.add_formula(term);
        }
        true
    });
    let plain = equalities(&numbers, &Vec::from_iter(samples));
    let counting = equalities(&[&numbers[..], &indicators(system, samples)].concat(), &Vec::from_iter(samples));
    AffineBasis::independent([plain.clone(), counting].concat()).iter().for_each(|sum| found.add_test(sum));
    let differences = differences(system, &numbers);
    differences.iter().for_each(|sum| found.add_sum(sum));
    if differences.len() <= MOST_SPLIT_DIFFERENCES {
        differences
            .iter()
            .flat_map(|sum| conditional_equalities(sum, &numbers, &plain, samples))
            .for_each(|sum| found.add_test(&sum));
    }
    let features = found.tested.into_iter().take(super::separate::Mask::BITS as usize);
    features.map(|(term, tested)| Feature { thresholds: thresholds(&term, &tested, samples), term, tested }).collect()
}

#[derive(Default)]
struct Features {
    tested: Map<Term, Set<Num>>,
}

impl Features {
    /// All multiples of a sum have one entry. Also gives the value of its term at which the sum is zero.
    fn entry(&mut self, sum: &Linear) -> (&mut Set<Num>, Num) {
        let sign = Num::from(sum.parts().first().map_or(1, |(_, weight)| weight.signum()));
        let variable = sum.with_constant(Num::ZERO);
        let factor = sign / variable.content();
        (self.tested.entry(variable.scaled(&factor).into_term()).or_default(), -(sum.constant.clone() * factor))
    }

    fn add_sum(&mut self, sum: &Linear) {
        self.entry(sum);
    }

    fn add_test(&mut self, sum: &Linear) {
        let (tested, threshold) = self.entry(sum);
        tested.insert(threshold);
    }

    fn add_formula(&mut self, formula: &Term) {
        self.tested.insert(formula.clone(), Set::from_iter([Num::ZERO, Num::ONE]));
    }
}

fn is_only_initial(predicate: &Term, system: &TransitionSystem) -> bool {
    atoms([&system.initial]).contains(predicate) && !atoms([&system.step, &system.goal]).contains(predicate)
}

/// The term's values, if it has few.
fn few_values(term: &Term, samples: &[Model]) -> Option<Set<Term>> {
    let mut values = Set::default();
    for sample in samples {
        values.insert(sample.value(term)?.to_term());
        if values.len() > FEW_VALUES {
            return None;
        }
    }
    Some(values)
}

fn thresholds(term: &Term, tested: &Set<Num>, samples: &[Model]) -> Vec<Num> {
    let mut found = Set::from_iter(tested.iter().take(MOST_THRESHOLDS).cloned().chain([Num::ZERO]));
    if let Some(values) = few_values(term, samples) {
        found.extend(values.iter().filter_map(Term::as_num).cloned());
    } else if term.sort() == Sort::Int {
        let reach = if term.is_var() { 0 } else { SMALL_DIFFERENCE };
        found.extend((-reach..=reach).map(Num::from));
    }
    found.sort();
    Vec::from_iter(found)
}

/// The numeric variables, and the cells of arrays that are accessed at few indices.
fn numbers(system: &TransitionSystem, samples: &[Model]) -> Vec<Term> {
    let mut found = Set::from_iter(system.vars.iter().cloned());
    for (array, index) in Term::accesses([&system.step, &system.goal]) {
        let roots = Vec::from_iter(array.array_roots().into_iter().filter(|root| system.vars.contains(root)));
        for value in few_values(index, samples).unwrap_or_default() {
            found.extend(roots.iter().map(|root| root.select(&value)));
        }
    }
    found.into_iter().filter(|term| term.sort().is_numeric()).collect()
}

/// Terms that are 0 or 1. With the variables themselves, they span all functions of one control variable.
fn indicators(system: &TransitionSystem, samples: &[Model]) -> Vec<Term> {
    let tests = |var: &Term| match var.sort() {
        Sort::Bool => vec![var.clone()],
        sort => {
            let values = few_values(var, samples).unwrap_or_default();
            values.iter().skip(if sort.is_numeric() { 2 } else { 1 }).map(|value| var.equals(value)).collect()
        }
    };
    let tests = system.vars.iter().filter(|var| var.sort() != Sort::Real).flat_map(tests);
    tests.take(MOST_INDICATORS).map(|test| test.indicator()).collect()
}

/// The sums of these terms that are zero in all samples.
fn equalities(terms: &[Term], samples: &[&Model]) -> Vec<Linear> {
    let own = |values: &mut Evaluator| {
        Vec::from_iter(terms.iter().filter_map(|term| Some(term.linear().offset(&-values.number(term)?))))
    };
    let mut common = samples.first().map_or(Vec::new(), |first| own(&mut first.evaluator()));
    for sample in samples {
        let mut values = sample.evaluator();
        if common.iter().any(|sum| values.sum(sum) != Some(Num::ZERO)) {
            common = AffineBasis::join(&common, &own(&mut values));
        }
    }
    common
}

/// Those that hold on one side of a difference, as when a counter has or has not wrapped around.
fn conditional_equalities(
    difference: &Linear,
    numbers: &[Term],
    everywhere: &[Linear],
    samples: &[Model],
) -> Vec<Linear> {
    let on_side = |sign: i64| {
        let is_there = |sample: &&Model| sample.evaluator().sum(difference).is_some_and(|value| value.signum() == sign);
        let there = Vec::from_iter(samples.iter().filter(is_there));
        if there.len() < FEWEST_SAMPLES_FOR_EQUALITY { Vec::new() } else { equalities(numbers, &there) }
    };
    let sums =
        [-1, 1].into_iter().flat_map(|sign| AffineBasis::independent([everywhere.to_vec(), on_side(sign)].concat()));
    sums.filter(|sum| sum.parts().len() > 2).collect()
}

fn differences(system: &TransitionSystem, numbers: &[Term]) -> Vec<Linear> {
    let vars = Set::from_iter(system.both_states().into_iter().chain(system.locals_of(&system.step)));
    let (mut classes, count) = (UnionFind::new(vars.len()), system.vars.len());
    for position in 0..count {
        classes.union(position, position + count);
    }
    Term::walk_all([&system.step, &system.goal], |term| {
        let related = match term.kind() {
            Kind::Atom(..) | Kind::Eq(..) => operands(term),
            _ => Vec::new(),
        };
        let positions = Vec::from_iter(related.iter().filter_map(|var| vars.get_index_of(var)));
        for pair in positions.windows(2) {
            classes.union(pair[0], pair[1]);
        }
        true
    });
    let class_of = |number: &Term| Some(classes.find(vars.get_index_of(number.free_vars().first()?)?));
    let pairs = numbers
        .iter()
        .enumerate()
        .flat_map(|(index, later)| numbers[..index].iter().map(move |earlier| (earlier, later)));
    pairs.filter(|(one, other)| class_of(one) == class_of(other)).map(|(one, other)| (one - other).linear()).collect()
}

/// The variables whose values flow into a comparison. Those of a conditional's test do not, nor does an index.
fn operands(comparison: &Term) -> Vec<Term> {
    let indices = Set::from_iter(Term::accesses([comparison]).into_iter().map(|(_, index)| index));
    let mut found = Vec::new();
    comparison.walk(|term| {
        let flows = term == comparison || term.sort() != Sort::Bool && !indices.contains(term);
        found.extend((flows && term.is_var()).then(|| term.clone()));
        flows
    });
    found
}
