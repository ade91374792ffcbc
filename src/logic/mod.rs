//! The search's terms: shared, and kept in normal forms. `lower` and `raise` lead from the kernel's terms and back.
//!
//! Untrusted: the kernel shares none of this code.

mod arithmetic;
mod connectives;
mod eval;
mod features;
mod free_vars;
mod linear;
mod lower;
mod miniscope;
mod normal_form;
mod one_point;
mod operator;
mod print;
mod problem;
mod raise;
mod rewrite;
mod store;
mod substitution;
mod term;
#[cfg(test)]
mod tests;
mod theory;
mod var_set;

pub use crate::kernel::{Constructor, Fixpoint, Fold, Literal, Map, Num, Op, Pred, Quantifier, Set, Sort, Spelling};
pub use crate::syntax::deep;
pub use eval::{Evaluator, Model, Value};
pub use linear::Linear;
pub use lower::{Lowering, lower};
pub use one_point::{solve_by_matching, solve_equalities};
pub use operator::Operator;
pub use print::{ById, Names, Naming};
pub use problem::{Problem, needs_instances};
pub use raise::{Raising, raise};
pub use rewrite::{Memo, Recurse, Rewrite, Rewriter, Rewritten};
pub use substitution::Substitution;
pub use term::{Kind, Relation, Term};
pub use theory::{
    Expander, Interval, MOST_TABLED, all_values, default_value, is_enumeration, is_record, is_recursive,
    only_constructor,
};
