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
    /// Hold whenever a link enters.
    pub facts: Vec<Term>,
    /// Vertices that open links join have measures of one shape, which no open link raises.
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
pub(super) struct Link {
    pub edge: Arc<Edge>,
    /// Whether the measures do not yet give it the progress that its priority asks for.
    pub open: bool,
}

/// A vertex that was split stays in the list, but no link touches it.
#[derive(Clone, Default)]
pub(super) struct Graph {
    pub vertices: PerNode<Vertex>,
    /// Ordered by their sources.
    pub links: Vec<Link>,
}

/// Vertices, ascending.
pub(super) type Part = Vec<VertexId>;

pub(super) fn is_in(part: &[VertexId], vertex: Option<VertexId>) -> bool {
    vertex.is_some_and(|vertex| part.binary_search(&vertex).is_ok())
}

impl Graph {
    pub fn facts(&self, vertex: Option<VertexId>) -> &[Term] {
        vertex.map_or(&[], |vertex| &self.vertices[vertex].facts)
    }

    pub fn params(&self, vertex: Option<VertexId>) -> &[Term] {
        vertex.map_or(&[], |vertex| &self.vertices[vertex].params)
    }

    /// The indices of the open links that leave vertices of the part.
    pub fn open_links(&self, part: &[VertexId]) -> Vec<usize> {
        let start = |vertex: VertexId| self.links.partition_point(|link| link.edge.from < Some(vertex));
        let leaving = part.iter().flat_map(|&vertex| start(vertex)..start(vertex + 1));
        leaving.filter(|&index| self.links[index].open).collect()
    }

    pub fn open_edges(&self, part: &[VertexId]) -> impl Iterator<Item = &Edge> {
        self.open_links(part).into_iter().map(|index| &*self.links[index].edge)
    }

    /// Closes the open links that lie on no open cycle, by numbering the part's components.
    /// Returns the components that hold a cycle.
    pub fn cycles(&mut self, part: &[VertexId]) -> Vec<Part> {
        let mut leaving: Map<VertexId, Vec<usize>> = part.iter().map(|&vertex| (vertex, Vec::new())).collect();
        for index in self.open_links(part) {
            leaving[&self.links[index].edge.from.expect("a vertex")].push(index);
        }
        let found = components(part.iter().copied(), |vertex| leaving[&vertex].iter().map(|&i| self.links[i].edge.to));
        let number: Map<VertexId, usize> =
            found.iter().enumerate().flat_map(|(n, members)| members.iter().map(move |&vertex| (vertex, n))).collect();
        let mut heights: Vec<Option<i64>> = vec![None; found.len()];
        let mut cyclic = vec![false; found.len()];
        for (from, members) in found.iter().enumerate() {
            for &index in members.iter().flat_map(|vertex| &leaving[vertex]) {
                let to = number[&self.links[index].edge.to];
                cyclic[from] |= to == from;
                if to != from {
                    self.links[index].open = false;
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

    /// Adds to the part's facts what follows from the links into it, and removes the links that
    /// then cannot be taken. Returns the vertices that are still reached.
    pub fn strengthen(&mut self, part: &[VertexId], effort: Effort, stop: &Stop) -> Result<Part, Halt> {
        let place = |vertex: VertexId| part.binary_search(&vertex).ok().map(VertexId::new);
        let local = |link: &Link| {
            let edge = &link.edge;
            let guard = [self.facts(edge.from), &edge.guard].concat();
            Some(Edge {
                to: place(edge.to)?,
                from: edge.from.and_then(place),
                guard,
                args: edge.args.clone(),
                ..**edge
            })
        };
        let edges: Vec<Edge> = self.links.iter().filter_map(local).collect();
        let params: PerNode<&[Term]> = part.iter().map(|&vertex| self.params(Some(vertex))).collect();
        let found = invariants(&params, &edges, effort, stop)?;
        for (&vertex, found) in part.iter().zip(found) {
            let facts = &mut self.vertices[vertex].facts;
            *facts =
                found.map_or(vec![Term::bool(false)], |found| without_redundant(&[&found[..], facts].concat(), &[]));
        }
        let reached = |vertex: VertexId| !self.vertices[vertex].facts.iter().any(Term::is_false);
        let is_live = |link: &Link| {
            let edge = &link.edge;
            !is_in(part, edge.from) && !is_in(part, Some(edge.to))
                || reached(edge.to) && edge.simplex(self.facts(edge.from)).is_some()
        };
        let remaining = part.iter().copied().filter(|&vertex| reached(vertex)).collect();
        self.links = self.links.iter().filter(|link| is_live(link)).cloned().collect();
        Ok(remaining)
    }

    /// The vertices that paths from the query enter.
    pub fn reached(&self) -> Set<VertexId> {
        let starts = self.links.iter().filter(|link| link.edge.from.is_none()).map(|link| link.edge.to);
        following(starts.collect(), self.links.iter().filter_map(|link| Some((link.edge.from?, link.edge.to))))
    }

    /// The vertices from which a path leads to one of `targets`, and those.
    pub fn leading_to(&self, targets: Set<VertexId>) -> Set<VertexId> {
        following(targets, self.links.iter().filter_map(|link| Some((link.edge.to, link.edge.from?))))
    }
}

fn following(roots: Set<VertexId>, steps: impl Iterator<Item = (VertexId, VertexId)>) -> Set<VertexId> {
    let mut successors: Map<VertexId, Vec<VertexId>> = Map::default();
    steps.for_each(|(from, to)| successors.entry(from).or_default().push(to));
    closure(roots, |vertex| successors.get(&vertex).into_iter().flatten().copied())
}
