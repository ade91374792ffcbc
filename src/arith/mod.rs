//! Linear arithmetic: an exact simplex, elimination of variables, interpolation, and case splits.
//!
//! All of it runs in process, except for [`project::Eliminator`] and [`weakened`], which ask a solver for models.

mod cubes;
pub mod domains;
mod fourier;
mod interpolate;
pub mod project;
pub mod purify;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;
pub mod unquantify;

pub use cubes::{cubes, with_equalities};
pub use fourier::{eliminate_exactly, shadow};
pub use interpolate::weakened;
pub use simplex::{Minimum, Simplex, without_redundant};
pub use tableau::Tableau;

use crate::base::Halt;

/// For a model that does not decide a formula, as where that divides by zero.
pub fn unspecified_value() -> Halt {
    Halt::GaveUp("a model rests on an unspecified value".into())
}
