//! The table of constants that steer the search, by area. None of them can change a verdict.
//!
//! The files group the areas by the layer that reads them. An area is always imported from here, as `tuning::bmc`.

mod engines;
mod logic;
pub mod portfolio;
mod reason;
mod stages;

pub use engines::{bmc, cegis, direct, enumerate, explore, induction, iterate, liveness, strategy};
pub use logic::{processes, terms, work};
pub use reason::{abstraction, accelerate, arithmetic, conjecture, horn, houdini, pdr, rank, simulation, system};
pub use stages::{bounds, certify, evidence, passes};
