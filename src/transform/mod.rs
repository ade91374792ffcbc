//! The least-to-greatest transformations of Kura and Unno's paper, and their priorities.
//!
//! Each turns a game into [`Constraints`], whose solutions are proofs of its query.

mod builder;
mod constraints;
mod counter;
mod depth;
mod disjunctive;
mod explain;
mod method;
mod parity;
mod priorities;
mod solution;
#[cfg(test)]
mod tests;
mod well_founded;

pub use constraints::{Clause, Constraints, Order, Role, Unknown};
pub use explain::explain;
pub use method::Method;
pub use priorities::Priorities;
pub use solution::Solution;
