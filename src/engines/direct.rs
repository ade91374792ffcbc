//! Decides a query that calls nothing, or that the ledger already settles.
//!
//! It asks the SMT solver once for each side, with each call replaced by what that side is known to
//! win. Without calls, one answer settles both. There is no loop, and nothing is kept between runs.

use super::Search;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Sort;
use crate::reason::Task;

/// Proves either side.
pub struct Direct;

impl Search for Direct {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if task.game.query.has_calls() && task.ledger.version() == 0 {
            return Ok(None);
        }
        let mut smt = task.solvers.lease(stop)?;
        if task.is_query_won(&mut smt)? {
            return Ok(Some(task.proof_with_ledger(Vec::new())));
        }
        let opposite = task.opposite();
        if !task.game.query.has_calls() || opposite.is_query_won(&mut smt)? {
            return Ok(Some(opposite.proof_with_ledger(Vec::new())));
        }
        Ok(None)
    }

    /// It looks at no term itself.
    fn handles(&self, _: Sort) -> bool {
        true
    }
}
