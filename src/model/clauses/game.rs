//! A game as Horn clauses, and the ways back.
//!
//! On the *deriving* side the prover picks all values and must end every play, so its regions are
//! the least solution of some clauses. A derivation of the goal wins for that side. A solution
//! that excludes the goal wins for the other, whose regions are its complements.

use super::{Clauses, Fact, PerRelation};
use crate::game::{NodeId, Piece, Proof};
use crate::logic::{Map, Quantifier, Set, Term};
use crate::model::Task;

/// A larger region of the ledger costs Spacer more than it helps.
const LARGEST_LEMMA: usize = 4000;

/// How to treat the calls that do not fit in clauses: those under a `forall`, and those of greatest
/// fixed points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// They hold unless they are known to be lost, so that solutions count.
    Solve,
    /// They hold only where they are known to be won, so that derivations count.
    Derive,
}

impl Purpose {
    /// What stands for a call of the node that does not fit.
    pub(super) fn bound(self, task: &Task, node: NodeId) -> Term {
        match self {
            Purpose::Solve => task.lost(node).negated(),
            Purpose::Derive => task.won(node),
        }
    }
}

/// The game's nodes are the first relations. The others name subformulas.
#[derive(Clone, Debug)]
pub struct GameClauses {
    pub(super) horn: Clauses,
    /// The nodes that the query leads to through clauses.
    pub(super) nodes: Set<NodeId>,
    pub(super) purpose: Purpose,
    /// What the ledger said of each node that the clauses do not capture.
    pub(super) bounds: Map<NodeId, Term>,
    pub(super) has_lemmas: bool,
}

impl std::ops::Deref for GameClauses {
    type Target = Clauses;

    fn deref(&self) -> &Clauses {
        &self.horn
    }
}

impl GameClauses {
    /// Whether both solutions and derivations count.
    pub fn is_exact(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Whether the ledger now has a better bound for some call that did not fit.
    pub fn is_stale(&self, task: &Task) -> bool {
        self.bounds.iter().any(|(&node, bound)| self.purpose.bound(task, node) != *bound)
    }

    /// Adds to each body that its calls are not among those known to be lost.
    pub fn with_lemmas(mut self, task: &Task) -> GameClauses {
        debug_assert!(!self.is_reversed);
        self.has_lemmas |= self.horn.assume(&GameClauses::lemmas(task));
        self
    }

    /// What the ledger says of all that each node's relation derives.
    pub fn lemmas(task: &Task) -> PerRelation<Term> {
        let is_small = |region: &Term| region.size() <= LARGEST_LEMMA;
        let lemma = |node| Term::or(task.lost(node).disjuncts().into_iter().filter(is_small)).negated();
        task.game.nodes.indices().map(lemma).collect()
    }

    /// The same with [reversed](Clauses::reversed) clauses. Proofs are for the same sides as before.
    pub fn reversed(&self) -> Option<GameClauses> {
        let horn = self.horn.reversed()?;
        Some(GameClauses { horn, nodes: self.nodes.clone(), bounds: self.bounds.clone(), ..*self })
    }

    /// The other side's pieces, from a formula for each relation that is closed under the clauses.
    pub fn safe_pieces(&self, solution: &PerRelation<Term>) -> Vec<Piece> {
        let piece = |&node: &NodeId| {
            let region = self.underivable(node.into(), solution);
            match region.open() {
                Some((Quantifier::Exists, ghosts, inside)) => Piece { ghosts, ..Piece::new(node, inside) },
                _ => Piece::new(node, region),
            }
        };
        self.nodes.iter().map(piece).collect()
    }

    /// The other side's proof, from a solution that excludes the goal.
    pub fn safety_proof(&self, task: &Task, solution: &PerRelation<Term>) -> Proof {
        let (task, pieces) = (task.opposite(), self.safe_pieces(solution));
        if self.is_exact() && !self.has_lemmas { task.proof(pieces) } else { task.proof_with_ledger(pieces) }
    }

    /// The deriving side's proof, from facts that each follow from earlier ones.
    ///
    /// Each fact becomes a piece of one state at a stage of its own, so none needs a measure.
    pub fn derivation_proof(&self, task: &Task, mut facts: Vec<Fact>) -> Proof {
        if self.is_reversed {
            facts.reverse();
        }
        let facts: Set<Fact> =
            facts.into_iter().filter(|(relation, _)| self.nodes.contains(&relation.node())).collect();
        let piece = |(stage, (relation, values)): (usize, Fact)| {
            let fixed = self.params[relation].iter().zip(values).map(|(param, value)| param.equals(&value.to_term()));
            Piece { stage, ..Piece::new(relation.node(), Term::and(fixed)) }
        };
        let pieces = facts.into_iter().enumerate().map(piece).collect();
        if self.is_exact() { task.proof(pieces) } else { task.proof_with_ledger(pieces) }
    }
}
