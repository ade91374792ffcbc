//! Reading and writing arrays.
//!
//! A value is a constant array under stores. The indices are distinct and in order, no store writes the constant,
//! and over a finite sort of indices the constant is the commonest element.

use super::{all_values, as_it_is, default_value};
use crate::kernel::Lambda;
use crate::logic::{Kind, Linear, Lowering, Map, Num, Op, Sort, Term, deep};
use std::collections::BTreeMap;

/// A `lambda` over so few indices is written as stores.
pub const MOST_TABLED: usize = 256;

impl Term {
    pub fn select(&self, index: &Term) -> Term {
        select(self, index)
    }

    /// The arrays that this one is made from by stores and conditionals.
    pub fn array_roots(&self) -> Vec<Term> {
        let mut roots = Vec::new();
        self.walk(|part| {
            let is_derived = matches!(part.kind(), Kind::Ite(..)) || matches!(part.as_theory(), Some((Op::Store, _)));
            if part.sort() == self.sort() && !is_derived {
                roots.push(part.clone());
            }
            part.sort() == self.sort() && is_derived
        });
        roots
    }

    /// Whether it is an array that is made from a `lambda`.
    pub fn has_lambda_root(&self) -> bool {
        let is_lambda = |root: &Term| matches!(root.as_theory(), Some((Op::Lambda(_), _)));
        self.sort().as_array().is_some() && self.array_roots().iter().any(is_lambda)
    }

    /// Each array and index that the terms read or write.
    pub fn accesses<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<(&'a Term, &'a Term)> {
        let mut found = Vec::new();
        Term::walk_all(terms, |term| {
            if let Some((Op::Select | Op::Store, [array, index, ..])) = term.as_theory() {
                found.push((array, index));
            }
            term.has_theory()
        });
        found
    }

    pub fn store(&self, index: &Term, element: &Term) -> Term {
        Term::theory(Op::Store, vec![self.clone(), index.clone(), element.clone()])
    }

    /// Writes each element at its index, in order. One by one, each write to a value would rebuild it.
    pub fn store_all(&self, writes: impl IntoIterator<Item = (Term, Term)>) -> Term {
        let mut writes = writes.into_iter().peekable();
        let keeps_value = |(index, element): &(Term, Term)| self.is_value() && index.is_value() && element.is_value();
        let mut cells = BTreeMap::new();
        while let Some((index, element)) = writes.next_if(keeps_value) {
            cells.insert(index, element);
        }
        let array = if cells.is_empty() { self.clone() } else { overwritten(self, cells) };
        writes.fold(array, |array, (index, element)| array.store(&index, &element))
    }
}

/// Looks past the stores that are plainly elsewhere.
pub(super) fn select(mut array: &Term, index: &Term) -> Term {
    loop {
        match array.as_theory() {
            Some((Op::Constant(_), [element])) => return element.clone(),
            Some((Op::Lambda(closure), args)) => return element_of(closure, args, index),
            Some((Op::Store, [_, written, element])) if written == index => return element.clone(),
            Some((Op::Store, [below, written, _])) if are_apart(written, index) => array = below,
            _ => return as_it_is(Op::Select, vec![array.clone(), index.clone()]),
        }
    }
}

fn element_of(closure: Lambda, args: &[Term], index: &Term) -> Term {
    let mut lowering = Lowering::default();
    let vars = [lowering.terms(&closure.captured), vec![lowering.term(&closure.index)]].concat();
    deep(|| lowering.term(&closure.body).substitute(&vars, &[args, std::slice::from_ref(index)].concat()))
}

pub(super) fn table(closure: Lambda, args: &[Term]) -> Option<Term> {
    let cells = all_values(closure.index.sort(), MOST_TABLED)?
        .into_iter()
        .map(|index| (index.clone(), element_of(closure, args, &index)));
    Some(default_value(closure.sort()).store_all(cells))
}

/// A sum over few indices, written out.
pub(super) fn sum(array: &Term, bounds: &[Term]) -> Option<Term> {
    let indices = match bounds {
        [low, high] => {
            let length = (high - low).as_num()?.to_i64().filter(|&length| length <= MOST_TABLED as i64)?;
            (0..length).map(|offset| low + &Term::int(offset)).collect()
        }
        _ => all_values(array.sort().arguments()[0], MOST_TABLED)?,
    };
    Some(Linear::weighted(indices.iter().map(|index| (select(array, index), Num::ONE))).into_term())
}

/// For two different terms.
fn are_apart(left: &Term, right: &Term) -> bool {
    left.is_value() && right.is_value() || left.equals(right).is_false()
}

pub(super) fn store(array: &Term, index: &Term, element: &Term) -> Option<Term> {
    if array.is_value() && index.is_value() && element.is_value() {
        return Some(overwritten(array, BTreeMap::from([(index.clone(), element.clone())])));
    }
    match array.as_theory()? {
        (Op::Store, [below, written, _]) if written == index => Some(below.store(index, element)),
        _ => None,
    }
}

/// The value that has these cells, and elsewhere those of `array`.
fn overwritten(array: &Term, mut cells: BTreeMap<Term, Term>) -> Term {
    let mut rest = array;
    while let Some((Op::Store, [below, index, element])) = rest.as_theory() {
        cells.entry(index.clone()).or_insert_with(|| element.clone());
        rest = below;
    }
    let Some((Op::Constant(_), [constant])) = rest.as_theory() else { unreachable!("a value starts from a constant") };
    value(array.sort(), constant.clone(), cells)
}

fn value(sort: Sort, mut constant: Term, mut cells: BTreeMap<Term, Term>) -> Term {
    if let Some(indices) = all_values(sort.arguments()[0], 2 * cells.len()) {
        let mut counts: Map<Term, usize> = Map::default();
        for index in indices {
            *counts.entry(cells.entry(index).or_insert_with(|| constant.clone()).clone()).or_default() += 1;
        }
        constant = counts.into_iter().map(|(element, count)| (count, element)).max().expect("an index").1;
    }
    cells.retain(|_, element| *element != constant);
    let everywhere = as_it_is(Op::Constant(sort), vec![constant]);
    cells.into_iter().fold(everywhere, |array, (index, element)| as_it_is(Op::Store, vec![array, index, element]))
}
