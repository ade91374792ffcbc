//! Lists small terms, and conjectures that those which agree on all tests are equal.
//!
//! Only the first term of each such class is built upon, so few conjectures follow from smaller ones.

use super::testing::{Datum, Tester};
use super::theory::Theory;
use crate::base::{Halt, Stop};
use crate::kernel::graph::closure;
use crate::logic::{Fold, Map, Op, Set, Sort, Term, is_enumeration, is_recursive};

const TESTS: usize = 32;
/// The operators share this many terms of one size. Once one has twice its share, no larger terms are listed.
const MOST_TERMS: usize = 12_000;

#[derive(Default)]
pub struct Explorer {
    tester: Tester,
    /// The operators, each as a term over variables of its own.
    symbols: Vec<(Vec<Term>, Term)>,
    /// The first term of each class, by its sort and its values.
    classes: Map<(Sort, Vec<Datum>), Term>,
    /// The numbers of the classes, by size and sort.
    by_size: Map<(usize, Sort), Vec<usize>>,
    explored: usize,
    is_exhausted: bool,
    /// The denials that are not handed out yet.
    found: Set<Term>,
}

impl Explorer {
    /// The denials of the new conjectures, whose terms are up to this size.
    pub fn conjectures(
        &mut self,
        size: usize,
        functions: &Set<Fold>,
        theory: &Theory,
        stop: &Stop,
    ) -> Result<Vec<Vec<Term>>, Halt> {
        if self.symbols.is_empty() {
            self.found = Set::from_iter(self.start(functions));
        }
        while self.explored < size && !self.is_exhausted {
            self.is_exhausted = !self.list_terms(self.explored + 1, theory, stop)?;
            self.explored += 1;
        }
        Ok(self.found.drain(..).map(|denied| vec![denied]).collect())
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

        let count = |sort: Sort| match sort {
            _ if is_recursive(sort) => 3,
            _ if is_enumeration(sort) || sort == Sort::Bool => 1,
            _ => 2,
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

    /// Classifies the terms of this size, and denies the equations between them and earlier ones. Tells whether that was all of them.
    fn list_terms(&mut self, size: usize, theory: &Theory, stop: &Stop) -> Result<bool, Halt> {
        let operators = self.symbols.iter().filter(|(vars, _)| !vars.is_empty()).count();
        let (mut found, mut is_whole, most) = (Vec::new(), true, 2 * (MOST_TERMS / operators.max(1)));
        for (vars, symbol) in self.symbols.clone() {
            let tuples = self.arguments(&vars, size - 1, most);
            is_whole &= tuples.len() < most;
            for tuple in tuples {
                stop.check()?;
                let value = |test: usize| {
                    let args = Vec::from_iter(tuple.iter().map(|&class| self.classes.keys()[class].1[test]));
                    self.tester.evaluate(&symbol, &vars, &args, theory)
                };
                let Some(values) = (0..TESTS).map(value).collect() else { continue };
                let args = Vec::from_iter(tuple.iter().map(|&class| self.classes[class].clone()));
                let term = symbol.substitute(&vars, &args);
                let Some(class) = self.classify(&term, size, values) else { continue };
                let first = &self.classes[class];
                let just_unfolds = theory.has_known_subject(&term) && first.size() < term.size();
                found.extend((!just_unfolds && *first != term).then(|| !term.equals(first)));
            }
        }
        // The more general of two conjectures proves the other.
        found.sort_by_cached_key(|denied| (denied.size(), std::cmp::Reverse(denied.free_vars().len())));
        self.found.extend(found);
        Ok(is_whole && !self.tester.is_full())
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
