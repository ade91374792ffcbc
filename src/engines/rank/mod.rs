//! Ranking with invariants and control-flow refinement.
//!
//! The prover wins at a vertex if no call from there on can matter and fail: every body holds
//! when its calls do, and every cycle of calls is ranked as its priorities ask.

mod candidates;
mod graph;
mod measure;
mod refine;
mod split;
mod template;
#[cfg(test)]
mod tests;

use super::{Search, Task};
use crate::logic::{Set, Term};
use crate::simplify::{Game, Proof, edges_of};
use crate::smt::{Halt, Smt, Stop};
use graph::{Graph, Link, Part, Vertex};
use refine::{Reach, refine};
use std::collections::VecDeque;
use std::sync::Arc;

const MOST_CASES: usize = 32;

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

#[derive(Default)]
pub struct Rank {
    progress: Option<Progress>,
    exhausted: bool,
}

struct Progress {
    graph: Graph,
    /// Cycles with open links, each with the index of the next reach to try.
    stuck: VecDeque<(Part, usize)>,
    /// Nodes whose bodies may fail although their calls hold.
    unsafe_nodes: Set<usize>,
}

impl Search for Rank {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.exhausted {
            return Ok(None);
        }
        let mut smt = task.solvers.lease(stop)?;
        if self.progress.is_none() {
            self.progress = Progress::start(task.game, &mut smt)?;
        }
        let Some(progress) = &mut self.progress else { return Ok(None) };
        progress.work(stop)?;
        let graph = &progress.graph;
        let reached = graph.reached();
        let open = graph.links.iter().filter(|link| link.open).filter_map(|link| link.edge.from);
        let is_unsafe = |vertex: &usize| progress.unsafe_nodes.contains(&graph.vertices[*vertex].node);
        let doubtful = graph.leading_to(reached.iter().copied().filter(is_unsafe).chain(open).collect());
        let pieces = reached.difference(&doubtful).map(|&vertex| graph.vertices[vertex].piece(task.game)).collect();
        let is_proof =
            reached.is_disjoint(&doubtful) && holds_if_calls_do(&task.game.query, &Term::bool(true), &mut smt)?;
        self.exhausted = true;
        if is_proof {
            return Ok(Some(task.proof(pieces)));
        }
        task.record(pieces);
        Ok(None)
    }
}

fn holds_if_calls_do(body: &Term, given: &Term, smt: &mut Smt) -> Result<bool, Halt> {
    let failure = Term::and([given.clone(), body.map_calls(|_, _| Term::bool(true)).negated()]);
    Ok(failure.is_false() || smt.decide(&failure, &[])?.is_none())
}

impl Progress {
    fn start(game: &Game, smt: &mut Smt) -> Result<Option<Progress>, Halt> {
        let mut unsafe_nodes = Set::default();
        for (index, node) in game.nodes.iter().enumerate() {
            if !holds_if_calls_do(&node.body, &node.invariant, smt)? {
                unsafe_nodes.insert(index);
            }
        }
        if unsafe_nodes.len() == game.nodes.len() {
            return Ok(None);
        }
        let Some(mut graph) = graph_of(game, smt.stop())? else { return Ok(None) };
        let doomed = graph.leading_to(unsafe_nodes.clone());
        let mut stuck = VecDeque::new();
        for component in game.components() {
            if !component.iter().all(|vertex| doomed.contains(vertex)) {
                stuck.extend(measure::rank(&mut graph, &component, 1, smt.stop())?.into_iter().map(|cycle| (cycle, 0)));
            }
        }
        Ok(Some(Progress { graph, stuck, unsafe_nodes }))
    }

    fn work(&mut self, stop: &Stop) -> Result<(), Halt> {
        while let Some((cycle, next)) = self.stuck.front() {
            let refined = refine(&self.graph, cycle, REACHES[*next], stop)?;
            log::debug!("{:?} on {cycle:?}: {}", REACHES[*next], refined.is_some());
            let (cycle, next) = self.stuck.pop_front().expect("a cycle");
            match refined {
                Some(graph) => self.graph = graph,
                None if next + 1 < REACHES.len() => self.stuck.push_back((cycle, next + 1)),
                None => {}
            }
        }
        Ok(())
    }
}

/// A vertex for each node. `None` if a body has too many paths.
fn graph_of(game: &Game, stop: &Stop) -> Result<Option<Graph>, Halt> {
    let mut component_of = vec![0; game.nodes.len()];
    for (number, component) in game.components().into_iter().enumerate() {
        component.into_iter().for_each(|node| component_of[node] = number);
    }
    let mut graph = Graph::default();
    for (node, definition) in game.nodes.iter().enumerate() {
        let (params, facts) = (definition.params.clone().into(), definition.invariant.conjuncts());
        graph.vertices.push(Vertex { node, params, facts, measure: vec![Vec::new()] });
    }
    for (from, formula) in std::iter::once(None).chain((0..).map(Some)).zip(game.formulas()) {
        stop.check()?;
        let Some(edges) = edges_of(formula, from, graph.params(from), MOST_CASES) else { return Ok(None) };
        for edge in edges {
            if edge.simplex(graph.facts(from)).is_some() {
                let open = from.is_some_and(|from| component_of[from] == component_of[edge.to]);
                graph.links.push(Link { edge: Arc::new(edge), open });
            }
        }
    }
    Ok(Some(graph))
}
