//! Lists small terms, and conjectures that those which agree on all tests are equal.
//!
//! Only the first term of each such class is built upon, so few conjectures follow from smaller ones.

use super::testing::{Datum, Tester};
use super::theory::Theory;
use crate::base::{Halt, Stop};
use crate::kernel::graph::closure;
use crate::logic::{Fold, Map, Op, Set, Sort, Term, is_enumeration, is_recursive};

const TESTS: usize = 32;
/// For one size. No larger terms are listed after that.
const MOST_TERMS: usize = 12_000;

#[derive(Default)]
pub struct Explorer {
    tester: Tester,
    /// The operators, each as a term over variables of its own.
    symbols: Vec<(Vec<Term>, Term)>,
    /// The first term of each class, by its sort and its values.
    classes: Map<(Sort, Vec<Datum>), Term>,
    /// Their numbers, by size and sort.
    by_size: Map<(usize, Sort), Vec<usize>>,
    explored: usize,
    is_exhausted: bool,
}

impl Explorer {
    /// The denials of those with terms up to this size that were not given before.
    pub fn conjectures(
        &mut self,
        size: usize,
        functions: &Set<Fold>,
        theory: &Theory,
        stop: &Stop,
    ) -> Result<Vec<Vec<Term>>, Halt> {
        stop.check()?;
        let mut found = Vec::new();
        if self.explored == 0 {
            found = self.start(functions);
        }
        while self.explored < size && !self.is_exhausted {
            self.explored += 1;
            let mut new = self.terms_of_size(self.explored, theory);
            // The more general of two conjectures proves the other.
            new.sort_by_cached_key(|denied| (denied.size(), std::cmp::Reverse(denied.free_vars().len())));
            found.extend(new);
        }
        Ok(found.into_iter().map(|denied| vec![denied]).collect())
    }

    /// Chooses the symbols and the variables. Denies that each function to the integers is never negative.
    fn start(&mut self, functions: &Set<Fold>) -> Vec<Term> {
        let signatures =
            functions.iter().flat_map(|own| own.params.iter().map(|param| param.sort()).chain([own.result]));
        let sorts = closure(signatures, Sort::parts);
        let applied = |op: Op, sorts: Vec<Sort>| {
            let vars = Vec::from_iter(sorts.into_iter().map(|sort| Term::var("x", sort)));
            (vars.clone(), Term::theory(op, vars))
        };
        let constructors = sorts.iter().filter_map(|sort| sort.as_datatype()).flat_map(|own| own.constructors());
        self.symbols.extend(constructors.map(|own| applied(Op::Construct(own), own.field_sorts())));
        self.symbols.extend([true, false].map(|value| (Vec::new(), Term::bool(value))));
        self.symbols.extend(sorts.contains(&Sort::Int).then(|| (Vec::new(), Term::int(0))));
        let call = |&own: &Fold| applied(Op::Fold(own), own.params.iter().map(|param| param.sort()).collect());
        let calls = Vec::from_iter(functions.iter().map(call));
        let numbers =
            Vec::from_iter(calls.iter().map(|(_, call)| call).filter(|call| call.sort() == Sort::Int).cloned());
        if !numbers.is_empty() {
            let [x, y] = ["x", "y"].map(|name| Term::var(name, Sort::Int));
            self.symbols.extend([(vec![x.clone()], &x + &Term::int(1)), (vec![x.clone(), y.clone()], &x + &y)]);
        }
        self.symbols.extend(calls);

        let count = |sort: Sort| {
            if is_recursive(sort) {
                3
            } else if is_enumeration(sort) || sort == Sort::Bool {
                1
            } else {
                2
            }
        };
        let vars = Vec::from_iter(sorts.iter().flat_map(|&sort| (0..count(sort)).map(move |_| Term::var("x", sort))));
        let tests = Vec::from_iter((0..TESTS).map(|_| self.tester.sample(&vars)));
        for (position, var) in vars.iter().enumerate() {
            self.classify(var, 1, tests.iter().map(|values| values[position]).collect());
        }
        numbers.iter().map(|call| call.below(&Term::int(0))).collect()
    }

    /// The number of an earlier class that has these values. If there is none, the term starts one.
    fn classify(&mut self, term: &Term, size: usize, values: Vec<Datum>) -> Option<usize> {
        let (number, key) = (self.classes.len(), (term.sort(), values));
        let earlier = self.classes.get_index_of(&key);
        if earlier.is_none() {
            self.classes.insert(key, term.clone());
            self.by_size.entry((size, term.sort())).or_default().push(number);
        }
        earlier
    }

    /// Classifies them, and denies what they equal.
    fn terms_of_size(&mut self, size: usize, theory: &Theory) -> Vec<Term> {
        let (mut found, share) =
            (Vec::new(), MOST_TERMS / self.symbols.iter().filter(|own| !own.0.is_empty()).count().max(1));
        for (vars, symbol) in self.symbols.clone() {
            let tuples = self.arguments(&vars, size - 1, 2 * share);
            self.is_exhausted |= tuples.len() == 2 * share;
            for tuple in tuples {
                let value = |test: usize| {
                    let args = Vec::from_iter(tuple.iter().map(|&class| self.classes.keys()[class].1[test]));
                    self.tester.evaluate(&symbol, &vars, &args, theory)
                };
                let Some(values) = (0..TESTS).map(value).collect() else { continue };
                let term =
                    symbol.substitute(&vars, &Vec::from_iter(tuple.iter().map(|&class| self.classes[class].clone())));
                let Some(class) = self.classify(&term, size, values) else { continue };
                let first = &self.classes[class];
                found.extend(
                    (!theory.has_known_subject(&term) || first.size() >= term.size()).then(|| !term.equals(first)),
                );
            }
        }
        found
    }

    /// At most so many tuples of classes for the variables, whose sizes add up to `size`.
    fn arguments(&self, vars: &[Term], size: usize, most: usize) -> Vec<Vec<usize>> {
        let Some((last, others)) = vars.split_last() else { return Vec::from_iter((size == 0).then(Vec::new)) };
        let mut found = Vec::new();
        for own in 1..=size {
            let Some(classes) = self.by_size.get(&(own, last.sort())) else { continue };
            for shorter in self.arguments(others, size - own, most) {
                found.extend(classes.iter().take(most - found.len()).map(|&class| [&shorter[..], &[class]].concat()));
            }
        }
        found
    }
}
