//! The regions proved so far on both sides of a game, which engines share.

use crate::base::lock;
use crate::game::{NodeId, Piece, Side};
use crate::logic::{Map, Term};
use std::sync::{Mutex, MutexGuard};

#[derive(Default)]
pub struct Ledger {
    sides: [Mutex<Regions>; 2],
}

#[derive(Default)]
struct Regions {
    pieces: Vec<Piece>,
    /// For each node, the regions that need no quantifier.
    regions: Map<NodeId, Vec<Term>>,
    stages: usize,
}

impl Ledger {
    fn side(&self, side: Side) -> MutexGuard<'_, Regions> {
        lock(&self.sides[side])
    }

    /// Adds pieces that rest on each other and on earlier ones.
    pub fn record(&self, side: Side, pieces: Vec<Piece>) {
        let states: Vec<Term> = pieces.iter().map(Piece::states).collect();
        let mut side = self.side(side);
        let first_stage = side.stages;
        for (mut piece, states) in pieces.into_iter().zip(states).filter(|(_, states)| !states.is_false()) {
            piece.stage += first_stage;
            side.stages = side.stages.max(piece.stage + 1);
            if !states.has_quantifiers() {
                side.regions.entry(piece.node).or_default().push(states);
            }
            side.pieces.push(piece);
        }
    }

    /// Where the side is known to win at the node, given its invariant. Has no quantifier.
    pub fn won(&self, side: Side, node: NodeId) -> Term {
        Term::or(self.side(side).regions.get(&node).into_iter().flatten().cloned())
    }

    /// All of a side's pieces, followed by `last` at later stages.
    pub fn followed_by(&self, side: Side, last: Vec<Piece>) -> Vec<Piece> {
        let side = self.side(side);
        let later = last.into_iter().map(|piece| Piece { stage: piece.stage + side.stages, ..piece });
        side.pieces.iter().cloned().chain(later).collect()
    }

    /// Grows with every piece.
    pub fn version(&self) -> usize {
        Side::BOTH.into_iter().map(|side| self.side(side).pieces.len()).sum()
    }
}
