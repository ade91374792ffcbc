//! What an engine is given.

use super::Moves;
use crate::base::Halt;
use crate::game::{Game, Ledger, NodeId, Piece, Proof};
use crate::logic::Term;
use crate::solve::{Smt, Solvers};

/// One side of a game. What the ledger says holds within the nodes' invariants.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub game: &'a Game,
    pub dual: &'a Game,
    pub ledger: &'a Ledger,
    /// For each side.
    pub moves: &'a [Moves; 2],
    pub solvers: &'a Solvers,
    pub seed: u64,
}

impl<'a> Task<'a> {
    /// The other side's task.
    pub fn opposite(&self) -> Task<'a> {
        Task { game: self.dual, dual: self.game, ..*self }
    }

    /// Where the prover is known to win at the node.
    pub fn won(&self, node: NodeId) -> Term {
        self.ledger.won(self.game.side, node)
    }

    /// Where the opponent is known to win at the node.
    pub fn lost(&self, node: NodeId) -> Term {
        self.ledger.won(self.game.side.opposite(), node)
    }

    /// Whether what is won proves the query.
    pub fn is_query_won(&self, smt: &mut Smt) -> Result<bool, Halt> {
        let known = self.game.expand(self.game.open_query(), |callee| self.won(callee.node));
        let question = if self.game.side.is_primal() { known.negated() } else { known };
        Ok(smt.decide(&question, &[])?.is_some() != self.game.side.is_primal())
    }

    /// Shares pieces that rest on each other and on what was won before.
    pub fn record(&self, pieces: Vec<Piece>) {
        self.ledger.record(self.game.side, pieces);
    }

    /// A proof by these pieces alone.
    pub fn proof(&self, pieces: Vec<Piece>) -> Proof {
        Proof::new(self.game.side, pieces)
    }

    /// A proof by these pieces and all that was won before.
    pub fn proof_with_ledger(&self, pieces: Vec<Piece>) -> Proof {
        self.proof(self.ledger.followed_by(self.game.side, pieces))
    }
}
