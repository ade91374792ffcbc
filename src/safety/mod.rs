//! Is a bad state reachable? Equally: do some Horn clauses derive their goal?

mod abstraction;
pub mod conjecture;
mod enumerate;
mod equalities;
mod execution;
pub mod facts;
mod fills;
mod induction;
pub mod invariants;
mod lemmas;
pub mod pdr;
pub mod protocols;
mod simulate;
pub mod spacer;
mod unfold;
pub mod unroll;

pub use abstraction::{Abstract, Backend};
pub use enumerate::Enumerate;
pub use equalities::Equalities;
pub use execution::Execution;
pub use fills::Fills;
pub use induction::Induction;
pub use invariants::search::Houdini;
pub use lemmas::{Lemmas, Tests};
pub use pdr::search::Pdr;
pub use simulate::Simulate;
pub use spacer::search::{Spacer, Tuning};
pub use unfold::{Ground, Unfold};
