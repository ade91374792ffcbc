//! Tests the user's suggestions as they stand.
//!
//! Those that support each other, given the ledger, go into it: Houdini's loop (Flanagan and Leino, "Houdini, an
//! Annotation Assistant for ESC/Java", 2001) with pieces for candidates. Other searches may yet prove what the rest
//! needs, so it tries again whenever the ledger grows.

use super::support;
use crate::base::{Halt, Stop, unless_unknown};
use crate::game::{Piece, Proof};
use crate::logic::Sort;
use crate::model::{Search, Task};

#[derive(Default)]
pub(super) struct Suggested {
    recorded: Vec<Piece>,
    has_offered_all: bool,
}

impl Search for Suggested {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let suggested = task.game.suggested_pieces();
        // The instances of a ghost are for `certify` to choose.
        if !self.has_offered_all && suggested.iter().any(|piece| !piece.ghosts.is_empty()) {
            self.has_offered_all = true;
            return Ok(Some(task.proof(suggested)));
        }
        let is_open = |piece: &Piece| !self.recorded.contains(piece);
        let whole = Vec::from_iter(suggested.into_iter().filter(is_open));
        let parts = Vec::from_iter(whole.iter().cloned().flat_map(in_parts).filter(is_open));
        // Suggestions that hold as they stand need no query for each part, here or in the kernel.
        let mut supported = Vec::new();
        if parts.len() > whole.len() {
            supported = support::supported_among(task, whole.clone(), stop)?;
        }
        if supported.len() < whole.len() {
            supported = support::supported_among(task, parts, stop)?;
        }
        if supported.is_empty() {
            return Ok(None);
        }
        self.recorded.extend_from_slice(&supported);
        task.record(supported);
        let is_won = unless_unknown(task.is_query_won(&mut task.solvers.lease(stop)?), false)?;
        Ok(is_won.then(|| task.proof_with_ledger(Vec::new())))
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}

/// A piece for each disjunct, so that one mistake does not spoil the others.
fn in_parts(piece: Piece) -> Vec<Piece> {
    piece.region.nnf().disjuncts().into_iter().map(|region| Piece { region, ..piece.clone() }).collect()
}
