//! Reachability, strongly connected components, and the graph of which literal calls which.

use super::{Literal, Map, Problem, Set};
use petgraph::graph::{DiGraph, NodeIndex};
use std::hash::Hash;

/// The roots and all that they lead to, breadth first.
pub fn closure<N, I>(roots: impl IntoIterator<Item = N>, mut successors: impl FnMut(N) -> I) -> Set<N>
where
    N: Copy + Eq + Hash,
    I: IntoIterator<Item = N>,
{
    let (mut found, mut next): (Set<N>, usize) = (roots.into_iter().collect(), 0);
    while let Some(&node) = found.get_index(next) {
        found.extend(successors(node));
        next += 1;
    }
    found
}

/// The strongly connected components among `nodes`, callees first, each in the order of `nodes`.
/// Edges that leave `nodes` are ignored.
pub fn components<N, I>(nodes: impl IntoIterator<Item = N>, mut successors: impl FnMut(N) -> I) -> Vec<Vec<N>>
where
    N: Copy + Eq + Hash,
    I: IntoIterator<Item = N>,
{
    let nodes: Set<N> = nodes.into_iter().collect();
    let mut graph: DiGraph<(), ()> = DiGraph::with_capacity(nodes.len(), nodes.len());
    for _ in &nodes {
        graph.add_node(());
    }
    for (from, node) in nodes.iter().enumerate() {
        for to in successors(*node).into_iter().filter_map(|next| nodes.get_index_of(&next)) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    // Kosaraju's, because petgraph's version of Tarjan's recurses.
    let found = petgraph::algo::kosaraju_scc(&graph);
    let members = |mut component: Vec<NodeIndex>| {
        component.sort_unstable();
        component.into_iter().map(|index| nodes[index.index()]).collect()
    };
    found.into_iter().map(members).collect()
}

/// Each literal that some roots lead to, with the literals that it calls.
#[derive(Clone, Debug, Default)]
pub struct CallGraph(pub Map<Literal, Set<Literal>>);

impl CallGraph {
    /// Literals for which `is_cut` holds get no edge out.
    pub fn new(
        problem: &Problem,
        roots: impl IntoIterator<Item = Literal>,
        is_cut: impl Fn(Literal) -> bool,
    ) -> CallGraph {
        let mut graph = Map::default();
        let mut pending: std::collections::VecDeque<Literal> = roots.into_iter().collect();
        while let Some(literal) = pending.pop_front() {
            if !graph.contains_key(&literal) {
                let callees = if is_cut(literal) { Set::default() } else { problem.callees(literal) };
                pending.extend(&callees);
                graph.insert(literal, callees);
            }
        }
        CallGraph(graph)
    }

    /// Callees first.
    pub fn components(&self) -> Vec<Vec<Literal>> {
        self.components_among(self.0.keys().copied())
    }

    pub fn components_among(&self, literals: impl IntoIterator<Item = Literal>) -> Vec<Vec<Literal>> {
        components(literals, |literal| self.0[&literal].iter().copied())
    }

    /// Whether a component holds a cycle.
    pub fn is_cyclic(&self, component: &[Literal]) -> bool {
        component.len() > 1 || self.0[&component[0]].contains(&component[0])
    }
}
