//! Finite proofs, found by unfolding calls.

mod bounded;

pub use bounded::Unfold;
