//! Turns least fixed points into greatest ones, so that only safety is left to prove.
//!
//! This follows Satoshi Kura and Hiroshi Unno, "Solving First-Order Fixed-Point Logics via a
//! Least-to-Greatest Transformation Based on Game Semantics", which is "the paper" throughout this
//! folder. It gives a transformation of its own, and explains three earlier ones in the same terms:
//!
//! | [`Method`] | What rules out unfolding a least fixed point for ever |
//! |---|---|
//! | `parity` | Every call obeys a parity relation |
//! | `well-founded` | A rank drops from one visit to the next |
//! | `disjunctive` | One of several ranks drops between any two visits |
//! | `counter` | A counter bounds the unfoldings |
//!
//! Each turns a game into [`Constraints`], whose solutions are proofs of its query. None is trusted.
//!
//! munu departs from the paper twice. Counters are reset (`counter.rs`), and alternation depths
//! follow the paper's definition where its three-equation example does not (`tests.rs`).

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

pub use constraints::{Constraint, Constraints, Order, Role, Unknown, UnknownId};
pub use explain::explain;
pub use method::Method;
pub use priorities::Priorities;
pub use solution::Solution;
