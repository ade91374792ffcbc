//! What an engine finds: a witness in the terms of a game.

use super::{Descent, NodeId, PerNode, Side};
use crate::kernel::Method;
use crate::logic::{Map, Term};

/// The prover wins at the node wherever its invariant holds and some ghosts make the region true.
///
/// There the body must hold, with each call replaced by one of the callee's pieces. If that
/// piece is in the same component of the game and of the same stage, the call must make progress
/// by its priority. Pieces of other components and of lower stages need none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub node: NodeId,
    pub ghosts: Vec<Term>,
    pub region: Term,
    /// Levels, each a tuple of components.
    pub measure: Vec<Vec<Term>>,
    pub stage: usize,
}

impl Piece {
    /// With no ghost, no measure, and stage zero.
    pub fn new(node: NodeId, region: Term) -> Piece {
        Piece { node, ghosts: Vec::new(), region, measure: Vec::new(), stage: 0 }
    }

    /// The region as a formula over the node's parameters alone.
    pub fn states(&self) -> Term {
        Term::exists(self.ghosts.clone(), self.region.clone()).with_fewer_quantifiers()
    }
}

/// Pieces that support each other and the query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    /// The side whose game it is about.
    pub side: Side,
    pub pieces: Vec<Piece>,
    pub method: Method<Term>,
    /// If there are any, they take the place of all measures.
    pub descents: Vec<Descent>,
    /// Empty unless the ghosts remember earlier calls. Then for each node, what its calls give to each ghost: a term over
    /// its parameters, its ghosts and the variables that its body binds.
    pub handovers: PerNode<Map<Term, Term>>,
}

impl Proof {
    pub fn new(side: Side, pieces: Vec<Piece>) -> Proof {
        Proof { side, pieces, method: Method::Parity, descents: Vec::new(), handovers: PerNode::new() }
    }
}
