//! Linear arithmetic: an exact simplex, elimination of variables, and case splits.
//!
//! All of it runs in process, except for [`project::Eliminator`], which asks the SMT solver for models.

mod cubes;
mod fourier;
pub mod project;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use cubes::{cubes, with_equalities};
pub use fourier::{eliminate_exactly, shadow};
pub use simplex::{Minimum, Simplex, without_redundant};
pub use tableau::Tableau;
