//! Linear arithmetic in process.

mod cubes;
mod fourier;
pub mod project;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

pub use cubes::{cubes, with_equalities};
pub use fourier::{common_equalities, eliminate_exactly, shadow};
pub use simplex::{Minimum, Simplex, without_redundant};
pub use tableau::Tableau;
