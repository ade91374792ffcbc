//! Abstract domains: sets of states in forms that are cheap to join and to compare.
//!
//! | Domain | Says | Used by |
//! |---|---|---|
//! | [`TemplatePolyhedron`] | `x - y + 3 >= 0`, in chosen directions | both invariant analyses, and [`Cube`] |
//! | [`Cube`] | the same, and any other literals | regions of the fixed-point iteration |
//! | [`AffineBasis`] | `x + 2y = 5` | the analysis of edges, elimination, and guesses from runs |
//! | [`Lattice`] | the same from sample points, and `x + y = 1 (mod 4)` | the analysis of clauses |

mod affine;
mod cube;
pub mod directions;
mod lattice;
mod template;
#[cfg(test)]
mod tests;

pub use affine::AffineBasis;
pub use cube::Cube;
pub use lattice::Lattice;
pub use template::{Bound, TemplatePolyhedron, Widening};
