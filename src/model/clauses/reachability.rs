//! Reachability along edges, as linear clauses.

use super::{Application, Clause, Clauses, node_params};
use crate::game::{Game, NodeId};
use crate::kernel::graph::closure;
use crate::logic::{Map, Term};
use crate::model::flow::Edge;

impl Clause {
    /// The edge's source leads to a target state if the edge is enabled and its end does.
    pub fn of_edge(edge: &Edge) -> Clause {
        let body = vec![Application { relation: edge.to.into(), args: edge.args.clone() }];
        Clause { head: edge.from.map(Into::into), body, constraint: Term::and(edge.guard.iter().cloned()) }
    }

    /// The node leads to a target state where it is in one.
    pub fn of_target(node: NodeId, target: &Term) -> Clause {
        Clause { head: Some(node.into()), body: Vec::new(), constraint: target.clone() }
    }
}

impl Clauses {
    /// Clauses whose goal is derivable just if the edges lead from the query into one of the `targets`.
    /// Each node's `invariant` is assumed. None of these may have a quantifier.
    ///
    /// A node's relation holds where a target can be reached from it. So a derivation is a play, last
    /// state first, and what a solution leaves [underivable](Clauses::underivable) is an invariant.
    pub fn reachability(
        game: &Game,
        edges: &[&Edge],
        targets: &Map<NodeId, Term>,
        invariant: impl Fn(NodeId) -> Term,
    ) -> Clauses {
        let mut leaving: Map<Option<NodeId>, Vec<&Edge>> = Map::default();
        edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(edge));
        let leaving = |from: Option<NodeId>| leaving.get(&from).into_iter().flatten();
        let reached = closure([None], |from| leaving(from).map(|edge| Some(edge.to)));
        let mut clauses = Vec::new();
        for &from in reached.iter().rev() {
            let known = from.map_or(Term::bool(true), &invariant);
            let regions = from.and_then(|node| targets.get(&node)).map(Term::disjuncts).unwrap_or_default();
            let ends = from.into_iter().flat_map(|node| regions.iter().map(move |end| Clause::of_target(node, end)));
            for clause in ends.chain(leaving(from).map(|edge| Clause::of_edge(edge))) {
                let constraint = Term::and([known.clone(), clause.constraint.nnf()]);
                clauses.extend(Clause { constraint, ..clause }.simplified(game.params(from)));
            }
        }
        Clauses::new(node_params(game), clauses).without_idle_clauses()
    }
}
