//! Graphs of guarded linear steps, and their invariants. Ranking, exploration and the
//! simplifier all read a game's calls this way.

mod edge;
mod invariants;
mod lemmas;
mod polyhedron;

pub use edge::Edge;
pub use invariants::{Effort, invariants};
pub use lemmas::product_lemmas;
