//! What one query proved, kept for the next while its equations stand.

use super::games::GamePair;
use crate::game::{Game, Piece, Proof};
use crate::kernel::Method;
use crate::logic::Problem;

/// The most pieces that one side carries to the next query. More would let a long session grow.
const MOST_CARRIED_PIECES: usize = 48;

pub(super) struct Carryover {
    problem: Problem,
    sides: Vec<(Game, Vec<Piece>)>,
}

impl Carryover {
    /// From the proof that was accepted, if there was one, and else from the ledger.
    pub fn new(problem: &Problem, pair: &GamePair, proof: Option<&Proof>) -> Carryover {
        let proof = proof.filter(|proof| proof.method == Method::Parity && proof.descents.is_empty());
        let side = |game: &Game| {
            let pieces = match proof {
                Some(proof) if proof.side == game.side => proof.pieces.clone(),
                _ => pair.ledger.followed_by(game.side, Vec::new()),
            };
            (1..=MOST_CARRIED_PIECES).contains(&pieces.len()).then(|| (game.clone(), pieces))
        };
        Carryover { problem: problem.clone(), sides: [&pair.primal, &pair.dual].into_iter().filter_map(side).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.sides.is_empty()
    }

    /// Enters what still applies in a new query's ledger.
    pub fn recall(&self, problem: &Problem, pair: &GamePair) {
        for (earlier, pieces) in &self.sides {
            for game in [&pair.primal, &pair.dual] {
                pair.ledger.record(game.side, game.adopt(problem, earlier, &self.problem, pieces).unwrap_or_default());
            }
        }
    }
}
