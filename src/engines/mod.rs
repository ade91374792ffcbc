//! The searches. Each tries to prove the query of a game; none is trusted.

mod abstraction;
mod bmc;
mod cegis;
mod direct;
mod enumerate;
mod equational;
mod explore;
mod houdini;
mod induction;
mod iterate;
mod liveness;
mod pdr;
mod rank;
mod simulate;
mod spacer;
mod strategy;
#[cfg(test)]
pub(crate) mod testing;
mod unfold;

pub use abstraction::{Abstract, Backend};
pub use bmc::{Bmc, RandomWalk, Walk};
pub use cegis::Cegis;
pub use direct::Direct;
pub use enumerate::Enumerate;
pub use equational::Equational;
pub use explore::Explore;
pub use houdini::Houdini;
pub use induction::Induction;
pub use iterate::Iterate;
pub use liveness::Liveness;
pub use pdr::Pdr;
pub use rank::Rank;
pub use simulate::Simulate;
pub use spacer::{Spacer, Tuning};
pub use strategy::Strategy;
pub use unfold::{Ground, Unfold};

use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Sort;
use crate::reason::Task;

pub trait Search: Send {
    /// Works until it has a proof, for either side, or until `stop` fires.
    ///
    /// After [`Halt::Stopped`] it is called again with the same task and more time, so it should
    /// keep what it has learnt, in itself or in the ledger. After any other result, a proof that
    /// the checker refused included, it is called again only when the ledger has grown.
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt>;

    /// Whether it can work on a game with terms of this sort. If not, it does not enter the race.
    fn handles(&self, sort: Sort) -> bool {
        [Sort::Bool, Sort::Int, Sort::Real].contains(&sort)
    }

    /// If it does not, it is never called again after any result but [`Halt::Stopped`].
    fn reads_ledger(&self) -> bool {
        true
    }
}
