//! The paper's priorities, with its two optimisations (sections 7.2 to 7.4).

use super::depth::alternation_depths;
use crate::kernel::graph::CallGraph;
use crate::logic::{Literal, Map, Problem, Set};

/// A priority for each literal of a call graph: odd for a least literal, even for a greatest one.
#[derive(Clone, Debug)]
pub struct Priorities {
    /// The literals that share a parity relation, callees first, each group outermost first.
    pub groups: Vec<Vec<Literal>>,
    pub depths: Map<Literal, usize>,
    pub priorities: Map<Literal, usize>,
}

impl Priorities {
    /// With `scc`, each strongly connected component is numbered on its own, and one without a least
    /// literal gets 0. Without `alternation_depth`, each equation has a level of its own.
    pub fn new(problem: &Problem, graph: &CallGraph, scc: bool, alternation_depth: bool) -> Priorities {
        let mut groups = if scc { graph.components() } else { vec![graph.0.keys().copied().collect()] };
        let (mut depths, mut priorities) = (Map::default(), Map::default());
        for group in &mut groups {
            group.sort_by_key(|literal| (problem.position(*literal), !literal.positive));
            let least: Vec<bool> = group.iter().map(|literal| problem.is_least(*literal)).collect();
            let depth = alternation_depths(&least, edges_within(group, graph));
            let deepest = depth.iter().copied().max().unwrap_or(1);
            let needs_no_measure = scc && !least.contains(&true);
            for (at, literal) in group.iter().enumerate() {
                let bound = if alternation_depth { 2 + deepest - depth[at] } else { 2 * (at + 1) };
                let priority = bound - usize::from((bound % 2 == 1) != least[at]);
                depths.insert(*literal, depth[at]);
                priorities.insert(*literal, if needs_no_measure { 0 } else { priority });
            }
        }
        Priorities { groups, depths, priorities }
    }
}

fn edges_within(group: &[Literal], graph: &CallGraph) -> Vec<(usize, usize)> {
    let members: Set<Literal> = group.iter().copied().collect();
    let callees = |from: usize| graph.0[&group[from]].iter().filter_map(|callee| members.get_index_of(callee));
    (0..group.len()).flat_map(|from| callees(from).map(move |to| (from, to))).collect()
}
