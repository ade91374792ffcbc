//! Chooses the literals to inline. The others keep their claims, and cut every cycle.
//!
//! The checker unfolds dead calls too, so the choice is made on the user's own graph.

use crate::game::{Callee, Game, PerNode};
use crate::logic::{Kind, Map, Set, Term};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// Unfolding is exponential in successive branches, so a join point stays every so many paths.
const MOST_INLINED_PATHS: usize = 24;
/// How many subterms inlining one node may add by copying its body.
const MOST_COPIED_SUBTERMS: usize = 1500;

#[derive(Default)]
struct Vertex {
    /// How often it calls each callee.
    calls: Map<usize, usize>,
    callers: Set<usize>,
    /// The sum of those counts.
    paths: usize,
    /// The number of subterms of its body.
    size: usize,
    /// Such vertices are inlined last, so that each loop keeps its head.
    heads_loop: bool,
}

/// For each node of a game that still has them all, whether to inline it.
///
/// Greedy: the vertex whose removal adds the fewest edges goes first. A cost in the queue may be
/// out of date, and is then put back as it now is.
pub(super) fn inlinable(game: &Game) -> PerNode<bool> {
    let mut vertices = graph_of(game);
    mark_loop_heads(&mut vertices);
    let mut inlined = vec![false; game.nodes.len()];
    let cost = |vertex: &Vertex| (vertex.heads_loop, vertex.callers.len() * vertex.calls.len());
    let mut queue: BinaryHeap<_> = (0..inlined.len()).map(|node| (Reverse(cost(&vertices[node])), node)).collect();
    while let Some((Reverse(queued), node)) = queue.pop() {
        if inlined[node] || game.suggestions_for(game.nodes[node].literal).next().is_some() {
            continue;
        }
        if cost(&vertices[node]) > queued {
            queue.push((Reverse(cost(&vertices[node])), node));
        } else if is_worth_inlining(&vertices, node) {
            inlined[node] = true;
            for changed in contract(&mut vertices, node).into_iter().filter(|&changed| changed < inlined.len()) {
                queue.push((Reverse(cost(&vertices[changed])), changed));
            }
        }
    }
    inlined.into()
}

/// The query is the last vertex.
fn graph_of(game: &Game) -> Vec<Vertex> {
    let graph = &game.origin.graph.0;
    let vertex = |formula: &Term| {
        let mut vertex = Vertex { calls: call_counts(formula), ..Vertex::default() };
        formula.walk(|term| {
            vertex.size += usize::from(!term.is_var());
            true
        });
        vertex
    };
    let mut vertices: Vec<Vertex> = game.nodes.iter().map(|node| &node.body).chain([&game.query]).map(vertex).collect();
    for (caller, written) in graph.values().enumerate() {
        for callee in written {
            vertices[caller].calls.entry(graph.get_index_of(callee).expect("a literal of the graph")).or_insert(1);
        }
    }
    for caller in 0..vertices.len() {
        vertices[caller].paths = vertices[caller].calls.values().sum();
        for callee in vertices[caller].calls.keys().copied().collect::<Vec<_>>() {
            vertices[callee].callers.insert(caller);
        }
    }
    vertices
}

/// By callee, counting a shared call once for each path to it.
fn call_counts(formula: &Term) -> Map<usize, usize> {
    const PLENTY: usize = 1 << 16;
    // A term's id is above its children's, so each is taken only once all paths to it are counted.
    let mut paths: BTreeMap<u64, (&Term, usize)> = BTreeMap::from([(formula.id(), (formula, 1))]);
    let mut counts: Map<usize, usize> = Map::default();
    while let Some((_, (term, count))) = paths.pop_last() {
        match term.kind() {
            Kind::Call(pred, _) => *counts.entry(Callee::from(*pred).node.index()).or_default() += count,
            kind => kind.for_each_child(|child| {
                if child.has_calls() {
                    let (_, total) = paths.entry(child.id()).or_insert((child, 0));
                    *total = PLENTY.min(*total + count);
                }
            }),
        }
    }
    counts.sort_keys();
    counts
}

/// Marks the targets of the back edges of a depth-first search from the query.
fn mark_loop_heads(vertices: &mut [Vertex]) {
    let mut on_path: Vec<Option<bool>> = vec![None; vertices.len()];
    let mut path = vec![(vertices.len() - 1, 0)];
    while let Some((vertex, next)) = path.pop() {
        let callee = vertices[vertex].calls.get_index(next).map(|(&callee, _)| callee);
        on_path[vertex] = Some(callee.is_some());
        let Some(callee) = callee else { continue };
        path.push((vertex, next + 1));
        match on_path[callee] {
            None => path.push((callee, 0)),
            Some(open) => vertices[callee].heads_loop |= open,
        }
    }
}

fn is_worth_inlining(vertices: &[Vertex], node: usize) -> bool {
    let vertex = &vertices[node];
    if vertex.callers.contains(&node) {
        return false;
    }
    let uses = |caller: &usize| vertices[*caller].calls[&node];
    let copies = vertex.callers.iter().map(uses).sum::<usize>().saturating_sub(1);
    let stays_small = |caller: &usize| {
        vertex.paths <= 1 || vertices[*caller].paths + uses(caller) * (vertex.paths - 1) <= MOST_INLINED_PATHS
    };
    copies == 0 && vertex.paths <= 2
        || copies * vertex.size <= MOST_COPIED_SUBTERMS && vertex.callers.iter().all(stays_small)
}

/// Inlines the node in the graph: its callers take over its calls. Gives the vertices whose cost has changed.
fn contract(vertices: &mut [Vertex], node: usize) -> Vec<usize> {
    let gone = std::mem::take(&mut vertices[node]);
    for &callee in gone.calls.keys() {
        vertices[callee].callers.swap_remove(&node);
        vertices[callee].callers.extend(&gone.callers);
    }
    for &caller in &gone.callers {
        let caller = &mut vertices[caller];
        let uses = caller.calls.swap_remove(&node).expect("a caller");
        caller.paths = caller.paths - uses + uses * gone.paths;
        caller.size += uses * gone.size;
        for (&callee, count) in &gone.calls {
            *caller.calls.entry(callee).or_default() += uses * count;
        }
    }
    gone.callers.iter().chain(gone.calls.keys()).copied().collect()
}
