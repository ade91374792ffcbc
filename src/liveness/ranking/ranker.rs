//! The ranking of one graph of calls, from its first measures to the pieces that it wins.

use super::graph::{Location, LocationSet, MarkedEdge, TransitionGraph};
use super::measure::rank;
use super::refine::refine;
use super::tuning::REFINEMENTS;
use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::logic::{Set, Term};
use crate::model::flow::{Edge, Effort};
use std::collections::VecDeque;
use std::sync::Arc;

/// A graph of calls with no measure yet. Its locations are the game's nodes.
pub struct RankingProblem {
    graph: TransitionGraph,
}

/// Measures for a graph of calls, but for the cycles that have resisted so far. Refining those splits locations.
pub struct Ranking {
    graph: TransitionGraph,
    /// The nodes whose bodies may fail although their calls hold.
    unsafe_nodes: Set<NodeId>,
    unranked: VecDeque<UnrankedCycle>,
}

struct UnrankedCycle {
    locations: LocationSet,
    /// How many of the [`REFINEMENTS`] have failed on the cycle.
    refinements_tried: usize,
}

/// The pieces that a ranking wins.
pub enum Won {
    /// There is one for each location that the query reaches.
    Everywhere(Vec<Piece>),
    InPart(Vec<Piece>),
}

impl RankingProblem {
    /// `invariants` has a formula for each node. The edges are ordered by their sources.
    pub fn new(game: &Game, invariants: &PerNode<Term>, edges: Vec<Edge>, stop: &Stop) -> Result<RankingProblem, Halt> {
        let mut graph = TransitionGraph { needs_small_weights: game.stands_for_words(), ..Default::default() };
        for ((node, definition), invariant) in game.nodes.iter_enumerated().zip(invariants) {
            let (params, facts) = (definition.params.clone().into(), invariant.conjuncts());
            graph.locations.push(Location { node, params, facts, measure: vec![Vec::new()] });
        }
        let component_of = game.component_numbers();
        for edge in edges {
            stop.check()?;
            let is_feasible = edge.simplex(graph.facts(edge.from)).is_some();
            if is_feasible {
                let is_on_cycle = edge.from.is_some_and(|from| component_of[from] == component_of[edge.to]);
                graph.transitions.push(MarkedEdge { edge: Arc::new(edge), is_unranked: is_on_cycle });
            }
        }
        Ok(RankingProblem { graph })
    }

    /// Finds new invariants for all nodes.
    pub fn strengthen(&mut self, stop: &Stop) -> Result<(), Halt> {
        let all = Vec::from_iter(self.graph.locations.indices());
        self.graph.strengthen(&all, Effort::Templates, stop).map(drop)
    }

    pub fn invariant(&self, node: NodeId) -> Term {
        Term::and(self.graph.facts(Some(node)).iter().cloned())
    }

    /// The edges that the invariants do not rule out.
    pub fn edges(&self) -> Vec<&Edge> {
        edges_in(&self.graph)
    }

    /// Ranks what needs no split. A component whose nodes all lead to an unsafe one wins nothing, and is skipped.
    pub fn rank(self, game: &Game, unsafe_nodes: Set<NodeId>, stop: &Stop) -> Result<Ranking, Halt> {
        let (mut graph, mut unranked) = (self.graph, VecDeque::new());
        let may_fail = graph.leading_to(unsafe_nodes.clone());
        for component in game.components() {
            if !component.iter().all(|node| may_fail.contains(node)) {
                let cycles = rank(&mut graph, &component, 1, stop)?;
                unranked.extend(cycles.into_iter().map(|locations| UnrankedCycle { locations, refinements_tried: 0 }));
            }
        }
        Ok(Ranking { graph, unsafe_nodes, unranked })
    }
}

impl Ranking {
    /// The edges that the invariants do not rule out.
    pub fn edges(&self) -> Vec<&Edge> {
        edges_in(&self.graph)
    }

    /// The edges of each cycle that has no measure yet.
    pub fn unranked_cycles(&self) -> Vec<Vec<Edge>> {
        self.unranked.iter().map(|cycle| self.graph.unranked_edges(&cycle.locations).cloned().collect()).collect()
    }

    /// Tries up to `most` of the [`REFINEMENTS`] on each unranked cycle, in turns. It can go on after a stop.
    pub fn refine(&mut self, most: usize, stop: &Stop) -> Result<(), Halt> {
        let has_tries_left = |cycle: &UnrankedCycle| cycle.refinements_tried < most.min(REFINEMENTS.len());
        while let Some(position) = self.unranked.iter().position(has_tries_left) {
            let UnrankedCycle { locations, refinements_tried } = &self.unranked[position];
            let refinement = REFINEMENTS[*refinements_tried];
            let refined = refine(&self.graph, locations, refinement, stop)?;
            log::debug!("{refinement:?} on {locations:?}: {}", refined.is_some());
            let cycle = self.unranked.remove(position).expect("a cycle");
            match refined {
                Some(graph) => self.graph = graph,
                None => {
                    self.unranked.push_back(UnrankedCycle { refinements_tried: cycle.refinements_tried + 1, ..cycle })
                }
            }
        }
        Ok(())
    }

    /// A location is won if no path leads from it to an unranked transition or an unsafe node.
    pub fn won(&self, game: &Game) -> Won {
        let (graph, reached) = (&self.graph, self.graph.reached());
        let unsafe_locations =
            reached.iter().copied().filter(|&at| self.unsafe_nodes.contains(&graph.locations[at].node));
        let unranked = graph.transitions.iter().filter(|transition| transition.is_unranked);
        let unproved = graph.leading_to(unsafe_locations.chain(unranked.filter_map(|each| each.edge.from)).collect());
        let pieces = reached.difference(&unproved).map(|&location| graph.locations[location].piece(game)).collect();
        if reached.is_disjoint(&unproved) { Won::Everywhere(pieces) } else { Won::InPart(pieces) }
    }
}

fn edges_in(graph: &TransitionGraph) -> Vec<&Edge> {
    graph.transitions.iter().map(|transition| &*transition.edge).collect()
}
