//! A game's calls as a graph whose locations can be split, with the measures found so far.

use crate::arith::without_redundant;
use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::kernel::graph::{closure, components};
use crate::logic::{Map, Set, Term};
use crate::model::flow::{Edge, Effort, invariants};
use std::sync::Arc;

/// Locations are the nodes of a refined game. The first ones are the game's own, under the same ids.
pub(super) type LocationId = NodeId;

/// A node, for some of its arguments.
#[derive(Clone)]
pub(super) struct Location {
    pub node: NodeId,
    pub params: Arc<[Term]>,
    /// Hold whenever a transition enters.
    pub facts: Vec<Term>,
    /// Levels of components. No unranked transition raises it, or joins two measures of different shapes.
    pub measure: Vec<Vec<Term>>,
}

impl Location {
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

/// A transition between two locations.
#[derive(Clone)]
pub(super) struct MarkedEdge {
    pub edge: Arc<Edge>,
    /// Whether the measures do not yet give it the progress that its priority asks for.
    pub is_unranked: bool,
}

/// A location that was split stays in the list, but no transition touches it.
#[derive(Clone, Default)]
pub(super) struct TransitionGraph {
    pub locations: PerNode<Location>,
    /// Ordered by their sources.
    pub transitions: Vec<MarkedEdge>,
    /// The variables stand for bit-vectors, on which a product with a large weight is slow to check.
    pub needs_small_weights: bool,
}

/// Locations, ascending.
pub(super) type LocationSet = Vec<LocationId>;

pub(super) fn is_in(part: &[LocationId], location: Option<LocationId>) -> bool {
    location.is_some_and(|location| part.binary_search(&location).is_ok())
}

impl TransitionGraph {
    pub fn facts(&self, location: Option<LocationId>) -> &[Term] {
        location.map_or(&[], |location| &self.locations[location].facts)
    }

    pub fn params(&self, location: Option<LocationId>) -> &[Term] {
        location.map_or(&[], |location| &self.locations[location].params)
    }

    /// The indices of the unranked transitions that leave locations of the part.
    pub fn unranked_transitions(&self, part: &[LocationId]) -> Vec<usize> {
        let start =
            |location: LocationId| self.transitions.partition_point(|transition| transition.edge.from < Some(location));
        let leaving = part.iter().flat_map(|&location| start(location)..start(location + 1));
        leaving.filter(|&index| self.transitions[index].is_unranked).collect()
    }

    pub fn unranked_edges(&self, part: &[LocationId]) -> impl Iterator<Item = &Edge> {
        self.unranked_transitions(part).into_iter().map(|index| &*self.transitions[index].edge)
    }

    /// Ranks the unranked transitions that lie on no cycle of such. For that, each strongly connected component
    /// of the part gets its height above those that it leads to as the next component of its measure.
    /// Returns the components that hold a cycle.
    pub fn cycles(&mut self, part: &[LocationId]) -> Vec<LocationSet> {
        let mut leaving: Map<LocationId, Vec<usize>> = part.iter().map(|&location| (location, Vec::new())).collect();
        for index in self.unranked_transitions(part) {
            leaving[&self.transitions[index].edge.from.expect("a location")].push(index);
        }
        let found = components(part.iter().copied(), |location| {
            leaving[&location].iter().map(|&i| self.transitions[i].edge.to)
        });
        let number: Map<LocationId, usize> = found
            .iter()
            .enumerate()
            .flat_map(|(n, members)| members.iter().map(move |&location| (location, n)))
            .collect();
        // Components come callees first. One that nothing joins to another needs no height.
        let mut heights: Vec<Option<i64>> = vec![None; found.len()];
        let mut cyclic = vec![false; found.len()];
        for (from, members) in found.iter().enumerate() {
            for &index in members.iter().flat_map(|location| &leaving[location]) {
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
                members.iter().for_each(|&location| self.locations[location].extend_measure(Term::int(height)));
            }
        }
        found.into_iter().zip(cyclic).filter_map(|(members, cyclic)| cyclic.then_some(members)).collect()
    }

    /// Adds to the part's facts what follows from the transitions into it, and removes the transitions that
    /// then cannot be taken. Returns the locations that are still reached.
    pub fn strengthen(&mut self, part: &[LocationId], effort: Effort, stop: &Stop) -> Result<LocationSet, Halt> {
        // The analysis sees the part alone, numbered afresh. A transition from outside counts as one from the query.
        let place = |location: LocationId| part.binary_search(&location).ok().map(LocationId::new);
        let local = |transition: &MarkedEdge| {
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
        let params: PerNode<&[Term]> = part.iter().map(|&location| self.params(Some(location))).collect();
        let found = invariants(&params, &edges, effort, stop)?;
        for (&location, found) in part.iter().zip(found) {
            let facts = &mut self.locations[location].facts;
            *facts =
                found.map_or(vec![Term::bool(false)], |found| without_redundant(&[&found[..], facts].concat(), &[]));
        }
        let reached = |location: LocationId| !self.locations[location].facts.iter().any(Term::is_false);
        let is_live = |transition: &MarkedEdge| {
            let edge = &transition.edge;
            !is_in(part, edge.from) && !is_in(part, Some(edge.to))
                || reached(edge.to) && edge.simplex(self.facts(edge.from)).is_some()
        };
        let remaining = part.iter().copied().filter(|&location| reached(location)).collect();
        self.transitions = self.transitions.iter().filter(|transition| is_live(transition)).cloned().collect();
        Ok(remaining)
    }

    /// The locations that paths from the query enter.
    pub fn reached(&self) -> Set<LocationId> {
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

    /// The locations from which a path leads to one of `targets`, and those.
    pub fn leading_to(&self, targets: Set<LocationId>) -> Set<LocationId> {
        following(
            targets,
            self.transitions.iter().filter_map(|transition| Some((transition.edge.to, transition.edge.from?))),
        )
    }
}

fn following(roots: Set<LocationId>, steps: impl Iterator<Item = (LocationId, LocationId)>) -> Set<LocationId> {
    let mut successors: Map<LocationId, Vec<LocationId>> = Map::default();
    steps.for_each(|(from, to)| successors.entry(from).or_default().push(to));
    closure(roots, |location| successors.get(&location).into_iter().flatten().copied())
}
