//! What engines and passes share.

pub mod abstraction;
pub mod accelerate;
pub mod arith;
pub mod clauses;
pub mod conjecture;
pub mod control;
pub mod domains;
pub mod flow;
pub mod horn;
pub mod invariants;
pub mod pdr;
pub mod predicates;
pub mod purify;
pub mod ranking;
pub mod rules;
pub mod system;
mod task;
mod unquantify;
pub mod unroll;

pub use rules::edges_of;
pub use task::Task;

use crate::base::Halt;

/// For a model that does not decide a formula, as where that divides by zero.
pub fn unspecified_value() -> Halt {
    Halt::GaveUp("a model rests on an unspecified value".into())
}
