//! What one query proved, kept for the next while its equations stand.

use super::arena::Arena;
use crate::game::{Game, Piece, Proof};
use crate::logic::Problem;
use crate::witness::Method;

/// More would slow every later check, and let a long session grow.
const MOST_PIECES: usize = 48;

pub(super) struct Memory {
    problem: Problem,
    sides: Vec<(Game, Vec<Piece>)>,
}

impl Memory {
    /// From the proof that was accepted, if there was one, and else from the ledger.
    pub fn new(problem: &Problem, arena: &Arena, proof: Option<&Proof>) -> Memory {
        let proof = proof.filter(|proof| proof.method == Method::Parity && proof.descents.is_empty());
        let side = |game: &Game| {
            let pieces = match proof {
                Some(proof) if proof.side == game.side => proof.pieces.clone(),
                _ => arena.ledger.followed_by(game.side, Vec::new()),
            };
            (1..=MOST_PIECES).contains(&pieces.len()).then(|| (game.clone(), pieces))
        };
        Memory { problem: problem.clone(), sides: [&arena.primal, &arena.dual].into_iter().filter_map(side).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.sides.is_empty()
    }

    /// Enters what still applies in a new arena's ledger.
    pub fn recall(&self, problem: &Problem, arena: &Arena) {
        for (earlier, pieces) in &self.sides {
            for game in [&arena.primal, &arena.dual] {
                arena.ledger.record(game.side, game.adopt(problem, earlier, &self.problem, pieces).unwrap_or_default());
            }
        }
    }
}
