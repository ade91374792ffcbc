//! What every engine is.

use super::Task;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Sort;

pub trait Search: Send {
    /// Works until it has a proof, for either side, or until `stop` fires.
    ///
    /// After [`Halt::Stopped`] it is called again with the same task and more time, so it should
    /// keep what it has learnt, in itself or in the ledger. After any other result, a proof that
    /// the kernel refused included, it is called again only when the ledger has grown.
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt>;

    /// Whether it can work on a game with terms of this sort. If not, it does not enter the race.
    fn handles(&self, sort: Sort) -> bool {
        [Sort::Bool, Sort::Int, Sort::Real].contains(&sort)
    }

    /// A count that grows as long as the search gets further, such as its depth. A job whose count stands still gets less time.
    fn progress(&self) -> Option<u64> {
        None
    }

    /// If it does not, it is never called again after any result but [`Halt::Stopped`].
    fn reads_ledger(&self) -> bool {
        true
    }
}
