//! The constants that steer the search. None of them can change a verdict.
//!
//! Budgets are in [`Work`](super::Work), whose prices stand in [`work`].

pub mod accelerate;
pub mod arithmetic;
pub mod bounds;
pub mod cegis;
pub mod certify;
pub mod explore;
pub mod horn;
pub mod houdini;
pub mod iterate;
pub mod passes;
pub mod portfolio;
pub mod rank;
pub mod strategy;
pub mod terms;
pub mod work;
