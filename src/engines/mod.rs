//! The searches. Each tries to prove the query of a game; none is trusted.

mod cegis;
mod clauses;
mod direct;
mod equational;
mod explore;
mod houdini;
mod iterate;
mod ledger;
mod rank;
mod spacer;
mod strategy;
mod task;
#[cfg(test)]
mod testing;
mod unfold;

pub use cegis::Cegis;
pub use direct::Direct;
pub use equational::Equational;
pub use explore::Explore;
pub use houdini::Houdini;
pub use iterate::Iterate;
pub use ledger::Ledger;
pub use rank::Rank;
pub use spacer::{Spacer, Tuning};
pub use strategy::Strategy;
pub use task::Task;
pub use unfold::{Ground, Unfold};

use crate::simplify::Proof;
use crate::smt::{Halt, Stop};

pub trait Search: Send {
    /// Works until it has a proof, for either side, or until `stop` fires.
    ///
    /// After [`Halt::Stopped`] it is called again with the same task and more time, so it should
    /// keep what it has learnt, in itself or in the ledger. After any other result, a proof that
    /// the checker refused included, it is called again only when the ledger has grown.
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt>;
}
