//! Proofs that list single states, found by unfolding calls.

mod bounded;
mod ground;
#[cfg(test)]
mod tests;

pub use bounded::Unfold;
pub use ground::Ground;
