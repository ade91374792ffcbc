//! Equations have solutions only if no predicate depends on its own negation.

use crate::kernel::{Equation, Literal, Map, Pred, Set, graph};

/// An equation that negates a predicate which depends on it, and the message for that.
pub fn find_negative_cycle(equations: &Map<Pred, Equation>) -> Option<(Pred, String)> {
    let calls: Map<Pred, Set<Literal>> =
        equations.iter().map(|(&pred, equation)| (pred, equation.body.literals(true))).collect();
    if calls.values().flatten().all(|literal| literal.positive) {
        return None;
    }
    let components = graph::components(calls.keys().copied(), |pred| calls[&pred].iter().map(|callee| callee.pred));
    components.into_iter().find_map(|members| {
        let members: Set<Pred> = members.into_iter().collect();
        members.iter().find_map(|caller| {
            let negated = calls[caller].iter().find(|callee| !callee.positive && members.contains(&callee.pred))?;
            let (caller_name, negated_name) = (&equations[caller].name, &equations[&negated.pred].name);
            let cause = match negated.pred == *caller {
                true => String::new(),
                false => format!(": it negates {negated_name}, which depends on {caller_name}"),
            };
            Some((*caller, format!("{caller_name} depends on its own negation{cause}")))
        })
    })
}
