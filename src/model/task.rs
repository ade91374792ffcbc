//! What an engine is given.

use super::Moves;
use super::system::GameSystem;
use crate::base::{Halt, Stop};
use crate::game::{Game, Ledger, NodeId, Piece, Proof};
use crate::logic::{Term, raise};
use crate::solve::{Smt, Solvers};

/// For what is said after `unknown`.
const MOST_NOTED_LEMMAS: usize = 20;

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

    /// Shares lemmas about the reachable states of the system. They are inductive together with the earlier ones.
    pub fn publish_invariant(&self, system: &GameSystem, lemmas: impl IntoIterator<Item = Term>, stop: &Stop) {
        self.ledger.publish_invariant(system.runner, lemmas);
        let Some(node) = self.game.nodes.indices().next().filter(|_| !system.is_backward) else { return };
        let first = self.ledger.invariant(system.runner).into_iter().flatten().take(MOST_NOTED_LEMMAS);
        let as_written = |lemma: Term| raise(&self.game.decoded(&system.about_node(&lemma, node)));
        let lemmas = first.map(as_written).filter(crate::kernel::Term::has_variables).collect();
        stop.note(|findings| findings.offer_lemmas(lemmas));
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
