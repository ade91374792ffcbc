//! A solver for first-order fixed-point logic.

pub mod arith;
pub mod cli;
pub mod engines;
pub mod explain;
pub mod flow;
pub mod formats;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
pub mod logic;
pub mod portfolio;
#[cfg(test)]
mod properties;
pub mod session;
pub mod simplify;
pub mod smt;
pub mod syntax;
pub mod transform;
pub mod witness;
