//! Who wins where both players choose? Iteration, strategies, and the paper's transformations with synthesis.

mod cegis;
mod direct;
mod equational;
mod iterate;
mod strategy;
pub mod transform;

pub use cegis::Cegis;
pub use direct::Direct;
pub use equational::Equational;
pub use iterate::Iterate;
pub use strategy::Strategy;
