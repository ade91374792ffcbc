//! The lowest priorities that the order of the equations allows.

use crate::kernel::graph::CallGraph;
use crate::logic::{Literal, Map, Problem};

/// In each component, the leading equations of one kind take the least number of their parity
/// that is at least the inherited bound. The rest are split into components again.
pub fn lowest_priorities(problem: &Problem, graph: &CallGraph) -> Map<Literal, usize> {
    let mut priorities = Map::default();
    let mut pending: Vec<(Vec<Literal>, Option<usize>)> = graph.components().into_iter().map(|c| (c, None)).collect();
    while let Some((mut component, bound)) = pending.pop() {
        component.sort_by_key(|&literal| problem.position(literal));
        let least = problem.is_least(component[0]);
        let priority = match bound {
            Some(bound) if !graph.is_cyclic(&component) => bound,
            Some(bound) => bound + usize::from((bound % 2 == 1) != least),
            None => usize::from(least),
        };
        let leading = component.iter().take_while(|&&literal| problem.is_least(literal) == least).count();
        priorities.extend(component.drain(..leading).map(|literal| (literal, priority)));
        pending.extend(graph.components_among(component).into_iter().map(|inner| (inner, Some(priority))));
    }
    priorities
}
