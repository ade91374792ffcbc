//! The ranking of one graph of calls, from its first measures to the pieces that it wins.

use super::graph::{Location, LocationSet, MarkedEdge, TransitionGraph};
use super::measure::rank;
use super::refine::refine;
use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::liveness::ranking::tuning::REFINEMENTS;
use crate::logic::{Set, Term};
use crate::model::flow::{Edge, Effort};
use std::collections::VecDeque;
use std::sync::Arc;

/// Use: [`Ranker::new`], perhaps [`Ranker::strengthen`], [`Ranker::rank_without_splits`], then [`Ranker::refine`]
/// for as long as is worth it, and [`Ranker::pieces`].
///
/// Its locations are the game's nodes, until [`Ranker::refine`] splits them.
pub struct Ranker {
    graph: TransitionGraph,
    /// Cycles with unranked transitions, each with the index of the next refinement to try.
    stuck: VecDeque<(LocationSet, usize)>,
}

impl Ranker {
    /// `invariants` has a formula for each node. The edges are ordered by their sources.
    pub fn new(game: &Game, invariants: &PerNode<Term>, edges: Vec<Edge>, stop: &Stop) -> Result<Ranker, Halt> {
        let component_of = game.component_numbers();
        let mut graph = TransitionGraph { needs_small_weights: game.stands_for_words(), ..Default::default() };
        for ((node, definition), invariant) in game.nodes.iter_enumerated().zip(invariants) {
            let (params, facts) = (definition.params.clone().into(), invariant.conjuncts());
            graph.locations.push(Location { node, params, facts, measure: vec![Vec::new()] });
        }
        for edge in edges {
            stop.check()?;
            if edge.simplex(graph.facts(edge.from)).is_some() {
                let is_unranked = edge.from.is_some_and(|from| component_of[from] == component_of[edge.to]);
                graph.transitions.push(MarkedEdge { edge: Arc::new(edge), is_unranked });
            }
        }
        Ok(Ranker { graph, stuck: VecDeque::new() })
    }

    /// Finds new invariants for all locations.
    pub fn strengthen(&mut self, stop: &Stop) -> Result<(), Halt> {
        let all = Vec::from_iter(self.graph.locations.indices());
        self.graph.strengthen(&all, Effort::Templates, stop).map(drop)
    }

    /// What holds at a node, as long as none has been split.
    pub fn facts(&self, location: NodeId) -> Term {
        Term::and(self.graph.facts(Some(location)).iter().cloned())
    }

    /// The edges that can be taken, for all that the facts say.
    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.graph.transitions.iter().map(|transition| &*transition.edge)
    }

    /// Ranks what needs no split. Skips a component if all its nodes lead to one that is `lost`.
    pub fn rank_without_splits(&mut self, game: &Game, lost: &Set<NodeId>, stop: &Stop) -> Result<(), Halt> {
        let doomed = self.graph.leading_to(lost.clone());
        for component in game.components() {
            if !component.iter().all(|location| doomed.contains(location)) {
                self.stuck.extend(rank(&mut self.graph, &component, 1, stop)?.into_iter().map(|cycle| (cycle, 0)));
            }
        }
        Ok(())
    }

    /// The edges of each cycle that has no measure yet.
    pub fn unranked_cycles(&self) -> Vec<Vec<Edge>> {
        self.stuck.iter().map(|(cycle, _)| self.graph.unranked_edges(cycle).cloned().collect()).collect()
    }

    /// Tries up to this many of the [`REFINEMENTS`] on each unranked cycle. Can go on after a stop.
    pub fn refine(&mut self, ways: usize, stop: &Stop) -> Result<(), Halt> {
        while let Some(place) = self.stuck.iter().position(|(_, next)| *next < ways.min(REFINEMENTS.len())) {
            let (cycle, next) = &self.stuck[place];
            let refined = refine(&self.graph, cycle, REFINEMENTS[*next], stop)?;
            log::debug!("{:?} on {cycle:?}: {}", REFINEMENTS[*next], refined.is_some());
            let (cycle, next) = self.stuck.remove(place).expect("a cycle");
            match refined {
                Some(graph) => self.graph = graph,
                None => self.stuck.push_back((cycle, next + 1)),
            }
        }
        Ok(())
    }

    /// The pieces from which no path leads to an unranked transition or a node that is `lost`,
    /// and whether those are all that the query reaches.
    pub fn pieces(&self, game: &Game, lost: &Set<NodeId>) -> (Vec<Piece>, bool) {
        let (graph, reached) = (&self.graph, self.graph.reached());
        let unranked = graph
            .transitions
            .iter()
            .filter(|transition| transition.is_unranked)
            .filter_map(|transition| transition.edge.from);
        let is_lost = |location: &NodeId| lost.contains(&graph.locations[*location].node);
        let doubtful = graph.leading_to(reached.iter().copied().filter(is_lost).chain(unranked).collect());
        let pieces = reached.difference(&doubtful).map(|&location| graph.locations[location].piece(game)).collect();
        (pieces, reached.is_disjoint(&doubtful))
    }
}
