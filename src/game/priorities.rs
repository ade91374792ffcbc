//! The lowest priorities that the order of the equations allows, and what a priority asks of measures.

use super::Priority;
use crate::kernel::graph::CallGraph;
use crate::logic::{Literal, Map, Problem, Term};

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

impl Priority {
    /// That the levels which it respects do not grow lexicographically, and drop if it is odd.
    /// A missing component is zero, and all negative values count as one bottom.
    pub fn progress(self, before: &[Vec<Term>], after: &[Vec<Term>]) -> Term {
        let zero = Term::int(0);
        let mut pairs = Vec::new();
        for level in 0..self.levels().min(before.len().max(after.len())) {
            let [old, new] = [before, after].map(|measure| measure.get(level).map_or(&[][..], Vec::as_slice));
            let padded = |index| (old.get(index).unwrap_or(&zero), new.get(index).unwrap_or(&zero));
            pairs.extend((0..old.len().max(new.len())).map(padded));
        }
        pairs.into_iter().rfold(Term::bool(self.is_even()), |rest, (old, new)| {
            let bottom = new.below(&zero);
            let drops =
                Term::and([old.at_least(&zero), Term::or([old.at_least(&(new + &Term::int(1))), bottom.clone()])]);
            Term::or([drops, Term::and([Term::or([old.at_least(new), bottom]), rest])])
        })
    }
}
