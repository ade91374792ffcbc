//! Abstracts arrays and datatypes to numbers.
//!
//! An *observer* is a Boolean or numeric term about such a value: a cell, a tag, or a fold such as the size.
//! `observers` lists them, with `folds`, and `cells` picks the cells with `aliases`. `leaves` then removes the values
//! themselves from a formula, and `clauses` does both for Horn clauses. `totals` adds the sums of arrays to those.

mod aliases;
mod cells;
mod clauses;
mod folds;
mod leaves;
mod observers;
mod totals;

pub use cells::Cells;
pub use clauses::{Abstracted, Abstraction, Scheme, solved_index};
pub use folds::{Feature, Recipe, recursive_groups};
pub use leaves::{Leaves, Purified};
pub use observers::Observers;
pub use totals::{Extent, Totals};

/// How many cells at known indices a relation observes.
pub const MOST_PINNED_CELLS: usize = 8;
