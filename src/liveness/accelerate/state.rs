//! The states of a play: concrete ones, and the unknowns for one.

use crate::game::{Game, NodeId, Priority};
use crate::logic::{Map, Model, Sort, Substitution, Term};
use crate::model::flow::Edge;

/// A call with values for arguments.
#[derive(Clone, Debug)]
pub struct PlayState {
    pub node: NodeId,
    pub values: Vec<Term>,
    /// That of the call, if it is known.
    pub priority: Option<Priority>,
}

/// The unknown state at one moment.
pub(super) struct SymbolicState {
    pub node: Term,
    pub priority: Term,
    pub params: Map<NodeId, Vec<Term>>,
}

pub(super) fn number(index: usize) -> Term {
    Term::int(index as i64)
}

impl SymbolicState {
    pub fn new(game: &Game, nodes: impl IntoIterator<Item = NodeId>) -> SymbolicState {
        let mut params = Map::default();
        for node in nodes {
            params.entry(node).or_insert_with(|| game.nodes[node].params.iter().map(Term::fresh_copy).collect());
        }
        SymbolicState { node: Term::var("node", Sort::Int), priority: Term::var("priority", Sort::Int), params }
    }

    pub fn is_at(&self, node: NodeId) -> Term {
        self.node.equals(&number(node.index()))
    }

    /// That the state is in the node's region.
    pub fn is_in(&self, game: &Game, node: NodeId, region: &Term) -> Term {
        let values = self.params.get(&node);
        values.map_or(Term::bool(false), |values| Term::and([self.is_at(node), game.nodes[node].at(region, values)]))
    }

    /// That the edge leads here from `before`.
    pub fn arrival(&self, game: &Game, edge: &Edge, before: &SymbolicState) -> Term {
        let from = edge.from.expect("an edge of a cycle");
        let choices = Vec::from_iter(edge.choices(game.params(edge.from)));
        let values = Vec::from_iter(before.params[&from].iter().cloned().chain(choices.iter().map(Term::fresh_copy)));
        let mut renaming = Substitution::new(&[game.params(edge.from), &choices].concat(), &values);
        let (guard, args) = (renaming.apply_all(&edge.guard), renaming.apply_all(&edge.args));
        let ends = [before.is_at(from), self.is_at(edge.to), self.priority.equals(&number(edge.priority.0))];
        Term::and(ends.into_iter().chain(guard).chain(Term::equalities(&self.params[&edge.to], &args)))
    }

    pub fn vars(&self) -> impl Iterator<Item = Term> {
        [&self.node, &self.priority].into_iter().chain(self.params.values().flatten()).cloned()
    }

    pub fn state(&self, model: &Model) -> Option<PlayState> {
        let index = |var: &Term| usize::try_from(model.number(var)?.to_i64()?).ok();
        let node = NodeId::new(index(&self.node)?);
        let values = self.params.get(&node)?.iter().map(|param| Some(model.get(param)?.to_term()));
        Some(PlayState { node, values: values.collect::<Option<_>>()?, priority: index(&self.priority).map(Priority) })
    }
}
