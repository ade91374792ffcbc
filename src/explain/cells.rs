//! An array along a run, as one column for each cell that changes.

use super::phrases::value_text;
use crate::logic::{Map, Op, Set, Term, all_values};

/// Over more indices than this, only the cells that a state names get a column.
const MOST_INDICES: usize = 64;

/// A name, and its value in each state.
pub(super) type Column = (String, Vec<Term>);

struct Cell {
    /// `None` stands for all the indices that no state names.
    indices: Vec<Option<Term>>,
    values: Vec<Term>,
}

impl Cell {
    fn changes(&self) -> bool {
        self.values.iter().any(|value| *value != self.values[0])
    }
}

/// The cells that never change come last, with those of the commonest value as one.
/// Of those at a number that is not among `mentioned`, the run knows nothing, so they are left out.
pub(super) fn columns(name: &str, values: Vec<Term>, mentioned: &Set<Term>) -> Vec<Column> {
    // A closed form has no one element for the other indices.
    if values[0].sort().as_array().is_none() || values.iter().any(Term::has_lambda_root) {
        return vec![(name.into(), values)];
    }
    let (changing, fixed): (Vec<Cell>, Vec<Cell>) =
        cells(Cell { indices: Vec::new(), values }).into_iter().partition(Cell::changes);
    let mut counts: Map<&Term, usize> = Map::default();
    for cell in &fixed {
        *counts.entry(&cell.values[0]).or_default() += if cell.indices.contains(&None) { fixed.len() } else { 1 };
    }
    let usual = counts.into_iter().rev().max_by_key(|(_, count)| *count).map(|(value, _)| value.clone());
    let (alike, unusual): (Vec<Cell>, Vec<Cell>) =
        fixed.into_iter().partition(|cell| Some(&cell.values[0]) == usual.as_ref());
    let is_known =
        |cell: &Cell| cell.indices.iter().flatten().all(|index| index.as_num().is_none() || mentioned.contains(index));
    let is_whole = unusual.iter().all(is_known);
    let column = |cell: Cell| {
        let index = |index: &Option<Term>| format!("[{}]", index.as_ref().map_or("others".into(), value_text));
        (format!("{name}{}", String::from_iter(cell.indices.iter().map(index))), cell.values)
    };
    let mut columns = Vec::from_iter(changing.into_iter().chain(unusual.into_iter().filter(is_known)).map(column));
    if alike.len() == 1 || !is_whole {
        columns.extend(
            alike.into_iter().filter(|cell| is_whole || !cell.indices.contains(&None) && is_known(cell)).map(column),
        );
    } else if let Some(first) = alike.into_iter().next() {
        columns.push((format!("{name}[{}]", if columns.is_empty() { "all" } else { "others" }), first.values));
    }
    columns
}

fn cells(array: Cell) -> Vec<Cell> {
    let Some(sort) = array.values[0].sort().as_array() else { return vec![array] };
    let below = |index: Option<Term>| {
        let element = |value: &Term| index.as_ref().map_or_else(|| stores(value).1, |index| value.select(index));
        cells(Cell {
            indices: [&array.indices[..], std::slice::from_ref(&index)].concat(),
            values: array.values.iter().map(element).collect(),
        })
    };
    if let Some(indices) = all_values(sort.index, MOST_INDICES) {
        return indices.into_iter().map(Some).flat_map(below).collect();
    }
    let mut named = Set::from_iter(array.values.iter().flat_map(|value| stores(value).0));
    named.sort_by(|one, other| one.as_num().cmp(&other.as_num()));
    named.into_iter().map(Some).chain([None]).flat_map(below).collect()
}

/// The indices that a value names, and its element at all others.
fn stores(mut value: &Term) -> (Vec<Term>, Term) {
    let mut indices = Vec::new();
    loop {
        match value.as_theory() {
            Some((Op::Store, [below, index, _])) => {
                indices.push(index.clone());
                value = below;
            }
            Some((Op::Constant(_), [element])) => return (indices, element.clone()),
            _ => unreachable!("a value starts from a constant"),
        }
    }
}
