//! The ranking of one graph of calls, from its first measures to the pieces that it wins.

use super::graph::{Graph, Link, Part, Vertex};
use super::measure::rank;
use super::refine::{Reach, refine};
use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::logic::{Set, Term};
use crate::reason::flow::{Edge, Effort};
use std::collections::VecDeque;
use std::sync::Arc;

/// Tried in turn on each cycle that resists.
const REACHES: [Reach; 9] = [
    Reach { depth: 0, width: 0, phases: 3 },
    Reach { depth: 1, width: 1, phases: 2 },
    Reach { depth: 1, width: 12, phases: 2 },
    Reach { depth: 3, width: 1, phases: 1 },
    Reach { depth: 2, width: 5, phases: 1 },
    Reach { depth: 0, width: 0, phases: 6 },
    Reach { depth: 4, width: 3, phases: 1 },
    Reach { depth: 2, width: 14, phases: 2 },
    Reach { depth: 5, width: 6, phases: 2 },
];

/// Its vertices are the game's nodes, until [`Ranking::refine`] splits them.
pub struct Ranking {
    graph: Graph,
    /// Cycles with open links, each with the index of the next reach to try.
    stuck: VecDeque<(Part, usize)>,
}

impl Ranking {
    /// `invariants` has a formula for each node. The edges are ordered by their sources.
    pub fn new(game: &Game, invariants: &PerNode<Term>, edges: Vec<Edge>, stop: &Stop) -> Result<Ranking, Halt> {
        let mut component_of = PerNode::from_vec(vec![0; game.nodes.len()]);
        for (number, component) in game.components().into_iter().enumerate() {
            component.into_iter().for_each(|node| component_of[node] = number);
        }
        let mut graph = Graph::default();
        for ((node, definition), invariant) in game.nodes.iter_enumerated().zip(invariants) {
            let (params, facts) = (definition.params.clone().into(), invariant.conjuncts());
            graph.vertices.push(Vertex { node, params, facts, measure: vec![Vec::new()] });
        }
        for edge in edges {
            stop.check()?;
            if edge.simplex(graph.facts(edge.from)).is_some() {
                let open = edge.from.is_some_and(|from| component_of[from] == component_of[edge.to]);
                graph.links.push(Link { edge: Arc::new(edge), open });
            }
        }
        Ok(Ranking { graph, stuck: VecDeque::new() })
    }

    /// Finds new invariants for all vertices.
    pub fn strengthen(&mut self, stop: &Stop) -> Result<(), Halt> {
        let all = Vec::from_iter(self.graph.vertices.indices());
        self.graph.strengthen(&all, Effort::Templates, stop).map(drop)
    }

    pub fn facts(&self, vertex: NodeId) -> Term {
        Term::and(self.graph.facts(Some(vertex)).iter().cloned())
    }

    pub fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.graph.links.iter().map(|link| &*link.edge)
    }

    /// Ranks what needs no split, but not the components that can only end in a node that is `lost`.
    pub fn start(&mut self, game: &Game, lost: &Set<NodeId>, stop: &Stop) -> Result<(), Halt> {
        let doomed = self.graph.leading_to(lost.clone());
        for component in game.components() {
            if !component.iter().all(|vertex| doomed.contains(vertex)) {
                self.stuck.extend(rank(&mut self.graph, &component, 1, stop)?.into_iter().map(|cycle| (cycle, 0)));
            }
        }
        Ok(())
    }

    /// The edges of each cycle that has no measure yet.
    pub fn resisting(&self) -> Vec<Vec<Edge>> {
        self.stuck.iter().map(|(cycle, _)| self.graph.open_edges(cycle).cloned().collect()).collect()
    }

    /// Tries up to this many ways on each cycle that resists. Can go on after a stop.
    pub fn refine(&mut self, ways: usize, stop: &Stop) -> Result<(), Halt> {
        while let Some(place) = self.stuck.iter().position(|(_, next)| *next < ways.min(REACHES.len())) {
            let (cycle, next) = &self.stuck[place];
            let refined = refine(&self.graph, cycle, REACHES[*next], stop)?;
            log::debug!("{:?} on {cycle:?}: {}", REACHES[*next], refined.is_some());
            let (cycle, next) = self.stuck.remove(place).expect("a cycle");
            match refined {
                Some(graph) => self.graph = graph,
                None => self.stuck.push_back((cycle, next + 1)),
            }
        }
        Ok(())
    }

    /// The pieces from which no path leads to an open link or a node that is `lost`,
    /// and whether those are all that the query reaches.
    pub fn pieces(&self, game: &Game, lost: &Set<NodeId>) -> (Vec<Piece>, bool) {
        let (graph, reached) = (&self.graph, self.graph.reached());
        let open = graph.links.iter().filter(|link| link.open).filter_map(|link| link.edge.from);
        let is_lost = |vertex: &NodeId| lost.contains(&graph.vertices[*vertex].node);
        let doubtful = graph.leading_to(reached.iter().copied().filter(is_lost).chain(open).collect());
        let pieces = reached.difference(&doubtful).map(|&vertex| graph.vertices[vertex].piece(game)).collect();
        (pieces, reached.is_disjoint(&doubtful))
    }
}
