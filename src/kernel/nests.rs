//! Writes a long nest of sums, differences and multiples as one sum.
//!
//! z3 normalises each level of a nest anew, and reads `(- a b c ..)` as a nest, which is quadratic in its length.

use super::{Kind, Num, Op, Term};
use crate::syntax::deep;
use rustc_hash::FxHashMap;

/// Smaller terms reach the solver as they were written.
const LEAST_FLATTENED: usize = 200;

impl Term {
    /// The operands of a sum, a difference or a multiple, each with its weight.
    pub fn summands(&self) -> Option<Vec<(&Term, Num)>> {
        let Kind::Apply(op, args) = self.kind() else { return None };
        match (op, &args[..]) {
            (Op::Add, _) => Some(args.iter().map(|arg| (arg, Num::ONE)).collect()),
            (Op::Subtract, [only]) => Some(vec![(only, -Num::ONE)]),
            (Op::Subtract, [first, rest @ ..]) => {
                Some([(first, Num::ONE)].into_iter().chain(rest.iter().map(|arg| (arg, -Num::ONE))).collect())
            }
            (Op::Multiply, [left, right]) => match (numeral(left), numeral(right)) {
                (Some(weight), _) => Some(vec![(right, weight)]),
                (_, Some(weight)) => Some(vec![(left, weight)]),
                (None, None) => None,
            },
            _ => None,
        }
    }

    /// The weighted leaves of a nest of those, from left to right. It goes down only where `is_link` allows.
    pub fn nested_summands(&self, is_link: impl Fn(&Term) -> bool) -> Vec<(&Term, Num)> {
        let (mut leaves, mut pending) = (Vec::new(), vec![(self, Num::ONE)]);
        while let Some((term, outer)) = pending.pop() {
            match (term == self || is_link(term)).then(|| term.summands()).flatten() {
                Some(parts) => pending.extend(parts.into_iter().rev().map(|(part, weight)| (part, &outer * &weight))),
                None => leaves.push((term, outer)),
            }
        }
        leaves
    }

    /// A term of the same value.
    pub fn with_flat_sums(&self) -> Term {
        let mut flattener = Flattener::default();
        Term::walk([self], |term| {
            let is_large = term.size() >= LEAST_FLATTENED;
            for child in term.children().iter().filter(|_| is_large) {
                *flattener.uses.entry(child.clone()).or_default() += 1;
            }
            is_large
        });
        flattener.term(self)
    }
}

fn numeral(term: &Term) -> Option<Num> {
    match (term.kind(), term.children().first().map(Term::kind)) {
        (Kind::Number(value, _), _) => Some(value.clone()),
        (Kind::Apply(Op::Subtract, args), Some(Kind::Number(value, _))) if args.len() == 1 => Some(-value),
        _ => None,
    }
}

#[derive(Default)]
struct Flattener {
    /// A shared sum stays a leaf, since writing it out at each use could be exponential.
    uses: FxHashMap<Term, usize>,
    done: FxHashMap<Term, Term>,
}

impl Flattener {
    fn term(&mut self, term: &Term) -> Term {
        if term.size() < LEAST_FLATTENED {
            return term.clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let flat = deep(|| match term.kind() {
            _ if term.summands().is_some() => self.sum(term),
            _ => term.with_children(self.terms(term.children())),
        });
        self.done.insert(term.clone(), flat.clone());
        flat
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn sum(&mut self, nest: &Term) -> Term {
        let leaves = nest.nested_summands(|link| link.size() >= LEAST_FLATTENED && self.uses[link] == 1);
        let multiple = |(leaf, weight): (&Term, Num)| match weight.is_one() {
            true => self.term(leaf),
            false => Term::of(Op::Multiply, [Term::number(weight, nest.sort()), self.term(leaf)]),
        };
        Term::of(Op::Add, leaves.into_iter().map(multiple))
    }
}
