//! A solver for first-order fixed-point logic.

pub mod logic;
pub mod smt;
pub mod syntax;
pub mod transform;
pub mod witness;
