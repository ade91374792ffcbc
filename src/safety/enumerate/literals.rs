//! Simple facts about one cell of a state, each with the listed states of which it holds.
//!
//! A *cell* is a variable or, for an array that is only ever written at a few indices, its element at one of those.

use super::Graph;
use crate::base::{Halt, Stop};
use crate::logic::{Map, Num, Op, Set, Term, all_values, deep};
use crate::model::evaluator::{StateId, Word};
use fixedbitset::FixedBitSet;

/// An array that is written at more indices is one cell.
const MOST_INDICES: usize = 32;
/// Of a cell with more values only the bounds are known.
const MOST_VALUES: usize = 64;

pub(super) struct Literal {
    pub formula: Term,
    pub holds: FixedBitSet,
}

#[derive(Default)]
pub(super) struct Vocabulary {
    /// The strongest come first.
    pub literals: Vec<Literal>,
    /// What holds of each cell in all states, and that arrays have nothing but their cells.
    pub domains: Vec<Term>,
}

impl Vocabulary {
    pub fn of(graph: &Graph, stop: &Stop) -> Result<Vocabulary, Halt> {
        let mut columns: Vec<Map<Word, Vec<StateId>>> = vec![Map::default(); graph.system.vars.len()];
        for id in 0..graph.states.len() as StateId {
            columns
                .iter_mut()
                .zip(graph.states.state(id))
                .for_each(|(column, word)| column.entry(word).or_default().push(id));
        }
        let mut vocabulary = Vocabulary::default();
        for (position, (var, column)) in graph.system.vars.iter().zip(&columns).enumerate() {
            stop.check()?;
            let values = column.iter().map(|(&word, states)| (graph.evaluator.term(position, word), &states[..]));
            vocabulary.describe(var, values.collect(), graph.states.len());
        }
        vocabulary.literals.sort_by_cached_key(|literal| literal.holds.count_ones(..));
        Ok(vocabulary)
    }

    /// Each value comes with some of the `count` states that have it.
    fn describe(&mut self, term: &Term, values: Vec<(Term, &[StateId])>, count: usize) {
        let Some((indices, blank)) = written_indices(term, &values) else {
            return self.describe_cell(term, &values, count);
        };
        let rebuilt =
            blank.map(|blank| indices.iter().fold(blank, |array, index| array.store(index, &term.select(index))));
        self.domains.extend(rebuilt.map(|rebuilt| term.equals(&rebuilt)));
        for index in indices {
            let elements = values.iter().map(|(array, states)| (array.select(&index), *states)).collect();
            deep(|| self.describe(&term.select(&index), elements, count));
        }
    }

    fn describe_cell(&mut self, cell: &Term, values: &[(Term, &[StateId])], count: usize) {
        let mut distinct = Set::from_iter(values.iter().map(|(value, _)| value));
        distinct.sort_by_cached_key(|value| value.as_value());
        self.domains.push(domain(cell, &distinct));
        if !(2..=MOST_VALUES).contains(&distinct.len()) {
            return;
        }
        let mut equal = vec![FixedBitSet::with_capacity(count); distinct.len()];
        for (value, states) in values {
            let position = distinct.get_index_of(value).expect("listed above");
            states.iter().for_each(|&state| equal[position].insert(state as usize));
        }
        let mut at_most = FixedBitSet::with_capacity(count);
        for (position, (value, holds)) in distinct.iter().zip(equal).enumerate() {
            at_most.union_with(&holds);
            if position > 0 || distinct.len() > 2 {
                self.add_with_negation(cell.equals(value), holds);
            }
            if cell.sort().is_numeric() && (1..distinct.len() - 2).contains(&position) {
                self.add_with_negation(cell.at_most(value), at_most.clone());
            }
        }
    }

    fn add_with_negation(&mut self, formula: Term, holds: FixedBitSet) {
        let mut fails = holds.clone();
        fails.toggle_range(..);
        self.literals.extend([Literal { formula: !&formula, holds: fails }, Literal { formula, holds }]);
    }
}

/// For an array: the indices at which its values may differ and, unless those are all, the array that they are written over.
fn written_indices(term: &Term, values: &[(Term, &[StateId])]) -> Option<(Set<Term>, Option<Term>)> {
    if let Some(all) = all_values(term.sort().as_array()?.index, MOST_INDICES) {
        return Some((Set::from_iter(all), None));
    }
    let (mut indices, mut blanks) = (Set::default(), Set::default());
    for (value, _) in values {
        let mut rest = value;
        while let Some((Op::Store, [below, index, _])) = rest.as_theory() {
            indices.insert(index.clone());
            rest = below;
        }
        blanks.insert(rest.clone());
    }
    (blanks.len() == 1 && indices.len() <= MOST_INDICES).then(|| (indices, blanks.pop()))
}

/// The values are in order.
fn domain(cell: &Term, values: &Set<&Term>) -> Term {
    let (least, most) = (values[0], values[values.len() - 1]);
    let width = most.as_num().zip(least.as_num()).map(|(most, least)| most - least);
    let is_whole_range = cell.sort() == crate::logic::Sort::Int && width == Some(Num::from(values.len() as i64 - 1));
    match width {
        Some(_) if is_whole_range || values.len() > MOST_VALUES => {
            Term::and([cell.at_least(least), cell.at_most(most)])
        }
        None if values.len() > MOST_VALUES => Term::bool(true),
        _ => Term::or(values.iter().map(|value| cell.equals(value))),
    }
}
