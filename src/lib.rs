//! A solver for first-order fixed-point logic.

pub mod syntax;
