//! Reading and writing arrays.
//!
//! A value is a constant array under stores. The indices are distinct and in order, no store writes the constant,
//! and over a finite sort of indices the constant is the commonest element.

use super::{all_values, as_it_is};
use crate::logic::{Kind, Map, Op, Sort, Term};
use std::collections::BTreeMap;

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
}

/// Looks past the stores that are plainly elsewhere.
pub(super) fn select(mut array: &Term, index: &Term) -> Term {
    loop {
        match array.as_theory() {
            Some((Op::Constant(_), [element])) => return element.clone(),
            Some((Op::Store, [_, written, element])) if written == index => return element.clone(),
            Some((Op::Store, [below, written, _])) if written.equals(index).is_false() => array = below,
            _ => return as_it_is(Op::Select, vec![array.clone(), index.clone()]),
        }
    }
}

pub(super) fn store(array: &Term, index: &Term, element: &Term) -> Option<Term> {
    if array.is_value() && index.is_value() && element.is_value() {
        let (mut cells, mut rest) = (BTreeMap::from([(index.clone(), element.clone())]), array);
        while let Some((Op::Store, [below, index, element])) = rest.as_theory() {
            cells.entry(index.clone()).or_insert_with(|| element.clone());
            rest = below;
        }
        return Some(value(array.sort(), rest.as_theory()?.1[0].clone(), cells));
    }
    match array.as_theory()? {
        (Op::Store, [below, written, _]) if written == index => Some(below.store(index, element)),
        _ => None,
    }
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
