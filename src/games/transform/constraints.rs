//! The one form that all transformations produce: the paper's pfwCSP with parity predicates.

use super::builder::ConstraintBuilder;
use super::{Method, counter, disjunctive, parity, well_founded};
use crate::game::{Game, NodeId, Priority};
use crate::logic::{Pred, Sort, Term};
use index_vec::IndexVec;

index_vec::define_index_type! {
    /// An unknown predicate or function. The nodes' regions come first.
    pub struct UnknownId = u32;
}

impl UnknownId {
    pub fn region_of(node: NodeId) -> UnknownId {
        UnknownId::new(node.index())
    }

    /// The unknown that a call in a constraint applies.
    pub fn called(pred: Pred) -> UnknownId {
        UnknownId::new(pred.0 as usize)
    }

    pub fn pred(self) -> Pred {
        Pred(self.index() as u64)
    }
}

/// Constraints over unknown predicates and functions.
#[derive(Clone, Debug, Default)]
pub struct Constraints {
    pub unknowns: IndexVec<UnknownId, Unknown>,
    /// One for each node, in order, and then the query's.
    pub clauses: Vec<Constraint>,
    /// For each node, how its measure is put together from a solution.
    pub(super) measures: Vec<Vec<Vec<Segment>>>,
    pub(super) loops: Vec<SummarisedLoop>,
}

#[derive(Clone, Debug)]
pub struct Unknown {
    pub name: String,
    pub params: Vec<Term>,
    pub role: Role,
}

#[derive(Clone, Debug)]
pub enum Role {
    /// A set of the node's arguments.
    Region { node: NodeId },
    /// A relation between the arguments of an earlier visit of `from`, and those of `node`.
    Summary { from: NodeId, node: NodeId },
    /// The prover's choice for an `exists` in a clause.
    Skolem { clause: usize, sort: Sort },
    /// A tuple of numbers. A family, named by its first node, is compared only within itself.
    Measure { node: NodeId, family: NodeId },
    /// A value of a counter that suffices for the node's arguments.
    Counter { node: NodeId, family: NodeId },
    /// Compares the measures `before`, at its first arguments, with `after`, at the others.
    Progress { before: Vec<UnknownId>, after: Vec<UnknownId>, order: Order },
    /// Its first argument is at least this counter's value at the others.
    Enough { counter: UnknownId },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// A lexicographic drop if the priority is odd, and no rise if it is even.
    Parity(Priority),
    /// Some component drops, whatever the others do.
    Disjunctive,
}

/// For all parameters, ghosts and locals: with the values put in, the hypothesis implies the body.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub params: Vec<Term>,
    pub ghosts: Vec<Term>,
    pub locals: Vec<Term>,
    /// Variables that stand for an unknown function, applied to its own parameters.
    pub values: Vec<(Term, UnknownId)>,
    pub hypothesis: Term,
    pub body: Term,
}

/// A stretch of one level of a node's measure.
#[derive(Clone, Debug)]
pub(super) enum Segment {
    Fixed(Term),
    Unknown(UnknownId, Vec<Term>),
}

/// The paths that begin with a call of one odd priority from `head`, and take no lower priority.
#[derive(Clone, Debug)]
pub(super) struct SummarisedLoop {
    pub head: NodeId,
    pub priority: Priority,
    pub history: Vec<Term>,
    pub ranks: UnknownId,
    /// For each node from which a path leads back, a formula over the history and its parameters.
    pub summaries: Vec<(NodeId, Term)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the transformation needs too many unknowns")]
pub struct TooLarge;

impl Constraint {
    pub fn variables(&self) -> Vec<Term> {
        [&self.params[..], &self.ghosts, &self.locals].concat()
    }
}

impl Constraints {
    /// `method` is asked about each component, or without `scc` about all nodes together.
    pub fn new(game: &Game, scc: bool, method: impl Fn(&[NodeId]) -> Method) -> Result<Constraints, TooLarge> {
        let mut builder = ConstraintBuilder::new(game);
        let all = Vec::from_iter(game.nodes.indices());
        if !scc && matches!(method(&all), Method::Auto | Method::Parity) {
            parity::encode(&mut builder, &all)?;
            return builder.finish();
        }
        for component in game.components() {
            match method(&component) {
                Method::Auto | Method::Parity => parity::encode(&mut builder, &component),
                Method::WellFounded => well_founded::encode(&mut builder, &component),
                Method::Disjunctive => disjunctive::encode(&mut builder, &component),
                Method::Counter => counter::encode(&mut builder, &component),
            }?;
        }
        builder.finish()
    }
}
