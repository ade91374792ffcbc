//! Problems and proofs for people: drawings, sentences and infix formulas.

mod dot;
mod infix;
mod sentences;

pub use dot::dot;
pub use sentences::{resistance, sentences};
