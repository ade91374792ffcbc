//! Problems and proofs for people: drawings, tables, sentences and infix formulas.
//!
//! `munu check` must still find the witnesses in saved output, so no line here is a bare verdict or a witness.

mod cells;
mod claims;
mod derivation;
mod dot;
mod duel;
mod edges;
mod findings;
mod flaw;
mod infix;
mod phrases;
mod protocol;
mod run;
mod sentences;
mod slips;
mod strategy;
mod table;
mod trace;

pub use claims::claims;
pub use derivation::derivation;
pub use dot::{Marks, dot};
pub use duel::{moves, sample_play, sides};
pub use findings::{proved_invariants, ranking_attempt, resisting_step, search_extent};
pub use flaw::flaw;
pub use protocol::{sizes, written_claims};
pub use run::{offers, run, run_in};
pub use sentences::{chosen_constants, conclusion, constants, dead_end, property_conclusion, resistance};
pub use slips::slip;
pub use strategy::strategy;
pub use trace::trace;
