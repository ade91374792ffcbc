//! Proofs that list single states, found by unfolding calls.
//!
//! [`Unfold`] is bounded model checking with an SMT solver, for plays in which only the prover picks
//! values. [`Ground`] needs no solver, and takes any alternation, for plays in which nobody does.

mod bounded;
mod ground;
#[cfg(test)]
mod tests;

pub use bounded::Unfold;
pub use ground::Ground;
