//! A game's calls as a graph whose vertices can be split, with the measures found so far.

use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::logic::graph::{closure, components};
use crate::logic::{Map, Set, Term};
use crate::reason::arith::without_redundant;
use crate::reason::flow::{Edge, Effort, invariants};
use std::sync::Arc;

/// Vertices are the nodes of a refined game. The first ones are the game's own, under the same ids.
pub(super) type VertexId = NodeId;

/// A node, for some of its arguments.
#[derive(Clone)]
pub(super) struct Vertex {
    pub node: NodeId,
    pub params: Arc<[Term]>,
    /// Hold whenever a transition enters.
    pub facts: Vec<Term>,
    /// Levels of components. No unranked transition raises it, or joins two measures of different shapes.
    pub measure: Vec<Vec<Term>>,
}

impl Vertex {
    pub fn extend_measure(&mut self, component: Term) {
        self.measure.last_mut().expect("a level").push(component);
    }

    pub fn piece(&self, game: &Game) -> Piece {
        let region = without_redundant(&self.facts, &game.nodes[self.node].invariant.conjuncts());
        let mut measure = self.measure.clone();
        while measure.last().is_some_and(Vec::is_empty) {
            measure.pop();
        }
        Piece { measure, ..Piece::new(self.node, Term::and(region)) }
    }
}

#[derive(Clone)]
pub(super) struct Transition {
    pub edge: Arc<Edge>,
    /// Whether the measures do not yet give it the progress that its priority asks for.
    pub is_unranked: bool,
}

/// A vertex that was split stays in the list, but no transition touches it.
#[derive(Clone, Default)]
pub(super) struct TransitionGraph {
    pub vertices: PerNode<Vertex>,
    /// Ordered by their sources.
    pub transitions: Vec<Transition>,
}

/// Vertices, ascending.
pub(super) type VertexSet = Vec<VertexId>;

pub(super) fn is_in(part: &[VertexId], vertex: Option<VertexId>) -> bool {
    vertex.is_some_and(|vertex| part.binary_search(&vertex).is_ok())
}

impl TransitionGraph {
    pub fn facts(&self, vertex: Option<VertexId>) -> &[Term] {
        vertex.map_or(&[], |vertex| &self.vertices[vertex].facts)
    }

    pub fn params(&self, vertex: Option<VertexId>) -> &[Term] {
        vertex.map_or(&[], |vertex| &self.vertices[vertex].params)
    }

    /// The indices of the unranked transitions that leave vertices of the part.
    pub fn unranked_transitions(&self, part: &[VertexId]) -> Vec<usize> {
        let start =
            |vertex: VertexId| self.transitions.partition_point(|transition| transition.edge.from < Some(vertex));
        let leaving = part.iter().flat_map(|&vertex| start(vertex)..start(vertex + 1));
        leaving.filter(|&index| self.transitions[index].is_unranked).collect()
    }

    pub fn unranked_edges(&self, part: &[VertexId]) -> impl Iterator<Item = &Edge> {
        self.unranked_transitions(part).into_iter().map(|index| &*self.transitions[index].edge)
    }

    /// Ranks the unranked transitions that lie on no cycle of such. For that, each strongly connected component
    /// of the part gets its height above those that it leads to as the next component of its measure.
    /// Returns the components that hold a cycle.
    pub fn cycles(&mut self, part: &[VertexId]) -> Vec<VertexSet> {
        let mut leaving: Map<VertexId, Vec<usize>> = part.iter().map(|&vertex| (vertex, Vec::new())).collect();
        for index in self.unranked_transitions(part) {
            leaving[&self.transitions[index].edge.from.expect("a vertex")].push(index);
        }
        let found =
            components(part.iter().copied(), |vertex| leaving[&vertex].iter().map(|&i| self.transitions[i].edge.to));
        let number: Map<VertexId, usize> =
            found.iter().enumerate().flat_map(|(n, members)| members.iter().map(move |&vertex| (vertex, n))).collect();
        // Components come callees first. One that nothing joins to another needs no height.
        let mut heights: Vec<Option<i64>> = vec![None; found.len()];
        let mut cyclic = vec![false; found.len()];
        for (from, members) in found.iter().enumerate() {
            for &index in members.iter().flat_map(|vertex| &leaving[vertex]) {
                let to = number[&self.transitions[index].edge.to];
                cyclic[from] |= to == from;
                if to != from {
                    self.transitions[index].is_unranked = false;
                    let above = *heights[to].get_or_insert(0) + 1;
                    heights[from] = heights[from].max(Some(above));
                }
            }
        }
        for (members, height) in found.iter().zip(heights) {
            if let Some(height) = height {
                members.iter().for_each(|&vertex| self.vertices[vertex].extend_measure(Term::int(height)));
            }
        }
        found.into_iter().zip(cyclic).filter_map(|(members, cyclic)| cyclic.then_some(members)).collect()
    }

    /// Adds to the part's facts what follows from the transitions into it, and removes the transitions that
    /// then cannot be taken. Returns the vertices that are still reached.
    pub fn strengthen(&mut self, part: &[VertexId], effort: Effort, stop: &Stop) -> Result<VertexSet, Halt> {
        // The analysis sees the part alone, numbered afresh. A transition from outside counts as one from the query.
        let place = |vertex: VertexId| part.binary_search(&vertex).ok().map(VertexId::new);
        let local = |transition: &Transition| {
            let edge = &transition.edge;
            let guard = [self.facts(edge.from), &edge.guard].concat();
            Some(Edge {
                to: place(edge.to)?,
                from: edge.from.and_then(place),
                guard,
                args: edge.args.clone(),
                ..**edge
            })
        };
        let edges: Vec<Edge> = self.transitions.iter().filter_map(local).collect();
        let params: PerNode<&[Term]> = part.iter().map(|&vertex| self.params(Some(vertex))).collect();
        let found = invariants(&params, &edges, effort, stop)?;
        for (&vertex, found) in part.iter().zip(found) {
            let facts = &mut self.vertices[vertex].facts;
            *facts =
                found.map_or(vec![Term::bool(false)], |found| without_redundant(&[&found[..], facts].concat(), &[]));
        }
        let reached = |vertex: VertexId| !self.vertices[vertex].facts.iter().any(Term::is_false);
        let is_live = |transition: &Transition| {
            let edge = &transition.edge;
            !is_in(part, edge.from) && !is_in(part, Some(edge.to))
                || reached(edge.to) && edge.simplex(self.facts(edge.from)).is_some()
        };
        let remaining = part.iter().copied().filter(|&vertex| reached(vertex)).collect();
        self.transitions = self.transitions.iter().filter(|transition| is_live(transition)).cloned().collect();
        Ok(remaining)
    }

    /// The vertices that paths from the query enter.
    pub fn reached(&self) -> Set<VertexId> {
        let starts = self
            .transitions
            .iter()
            .filter(|transition| transition.edge.from.is_none())
            .map(|transition| transition.edge.to);
        following(
            starts.collect(),
            self.transitions.iter().filter_map(|transition| Some((transition.edge.from?, transition.edge.to))),
        )
    }

    /// The vertices from which a path leads to one of `targets`, and those.
    pub fn leading_to(&self, targets: Set<VertexId>) -> Set<VertexId> {
        following(
            targets,
            self.transitions.iter().filter_map(|transition| Some((transition.edge.to, transition.edge.from?))),
        )
    }
}

fn following(roots: Set<VertexId>, steps: impl Iterator<Item = (VertexId, VertexId)>) -> Set<VertexId> {
    let mut successors: Map<VertexId, Vec<VertexId>> = Map::default();
    steps.for_each(|(from, to)| successors.entry(from).or_default().push(to));
    closure(roots, |vertex| successors.get(&vertex).into_iter().flatten().copied())
}
