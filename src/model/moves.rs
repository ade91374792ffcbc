//! One side's moves in the forms that engines share. Each form is made by the first engine that needs it.

use super::Task;
use super::clauses::{GameClauses, Purpose};
use super::system::GameSystem;
use crate::base::{Halt, Stop, lock};
use std::sync::{Arc, Mutex};

#[derive(Default)]
pub struct Moves {
    /// The inner `None` is for a game in which the opponent has a move.
    system: Mutex<Option<Option<Arc<GameSystem>>>>,
    /// Only those that owe nothing to the ledger, and so serve both purposes and never go stale.
    clauses: Mutex<Option<GameClauses>>,
}

impl Task<'_> {
    /// The game as a transition system with this side as its runner. `None` if the opponent has a move.
    pub fn system(&self, stop: &Stop) -> Result<Option<Arc<GameSystem>>, Halt> {
        let mut known = lock(&self.moves[self.game.side].system);
        if known.is_none() {
            *known = Some(GameSystem::of(self, stop)?.map(Arc::new));
        }
        Ok(known.clone().flatten())
    }

    /// The clauses for which this side is the deriving one. `None` if the query calls no relation, or calls are nested
    /// too deeply.
    pub fn clauses(&self, purpose: Purpose, stop: &Stop) -> Result<Option<GameClauses>, Halt> {
        let mut known = lock(&self.moves[self.game.side].clauses);
        if let Some(clauses) = &*known {
            return Ok(Some(clauses.clone()));
        }
        let clauses = GameClauses::of(self, purpose, stop)?;
        *known = clauses.clone().filter(GameClauses::is_exact);
        Ok(clauses)
    }
}
