//! Sorts, exact numbers, shared terms and systems of fixed-point equations.
//!
//! Trusted: the checker builds its obligations from these parts, so every
//! rewrite in this module is an equivalence.

mod arithmetic;
mod connectives;
mod eval;
mod free_vars;
pub mod graph;
mod linear;
mod miniscope;
mod normal_form;
mod number;
mod one_point;
mod operator;
mod print;
mod problem;
pub mod read;
mod rewrite;
mod store;
mod substitution;
mod term;
#[cfg(test)]
mod tests;
mod var_set;
pub mod verbatim;

pub use crate::syntax::deep;
pub use eval::{Evaluator, Model, Value};
pub use linear::Linear;
pub use number::Num;
pub use one_point::solve_equalities;
pub use operator::Operator;
pub use print::{ById, Names, Naming};
pub use problem::{Equation, Fixpoint, Literal, Pred, Problem};
pub use rewrite::{Memo, Recurse, Rewrite, Rewriter};
pub use store::collect_garbage;
pub use substitution::Substitution;
pub use term::{Kind, Quantifier, Relation, Sort, Term};

/// A map that iterates in insertion order, so that runs repeat.
pub type Map<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A set that iterates in insertion order.
pub type Set<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
