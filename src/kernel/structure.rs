//! The rules about the graph of calls: claims cut every cycle, and priorities follow the nesting.

use super::graph::CallGraph;
use super::{Literal, Map, Problem, Witness};

pub(super) fn priority(problem: &Problem, witness: &Witness, literal: Literal) -> usize {
    witness.priorities.get(&literal).copied().unwrap_or_else(|| problem.is_least(literal).into())
}

/// Numbers the strongly connected components of a graph that keeps the rules.
pub(super) fn components(problem: &Problem, witness: &Witness) -> Result<Map<Literal, usize>, String> {
    // For each claimed literal, whether all its regions are `false`.
    let mut claimed: Map<Literal, bool> = Map::default();
    for claim in &witness.claims {
        *claimed.entry(claim.literal).or_insert(true) &= claim.region.is_false();
    }
    let roots = problem.asked(witness.valid).into_iter().chain(claimed.keys().copied());
    let graph = CallGraph::new(problem, roots, |literal| claimed.get(&literal) == Some(&true));

    let components = graph.components();
    if let Some(mixed) = components.iter().find(|members| members.iter().any(|m| m.positive != members[0].positive)) {
        return Err(format!("{} depends on its own negation", problem.literal_text(mixed[0])));
    }
    let unclaimed = graph.0.keys().copied().filter(|literal| !claimed.contains_key(literal));
    if let Some(cycle) = graph.components_among(unclaimed).iter().find(|members| graph.is_cyclic(members)) {
        return Err(format!("no claim cuts a cycle through {}", problem.literal_text(cycle[0])));
    }
    check_priorities(problem, witness, &graph, components.clone())?;
    let numbered = components.into_iter().enumerate();
    Ok(numbered.flat_map(|(number, members)| members.into_iter().map(move |member| (member, number))).collect())
}

/// On every cycle whose first equation is a least one, the lowest priority must be odd.
fn check_priorities(
    problem: &Problem,
    witness: &Witness,
    graph: &CallGraph,
    mut pending: Vec<Vec<Literal>>,
) -> Result<(), String> {
    while let Some(mut members) = pending.pop() {
        if !graph.is_cyclic(&members) {
            continue;
        }
        members.sort_by_key(|member| problem.position(*member));
        // An equation that passes against all later members passes in any part of them, so all
        // before the first doubtful one can be removed at once.
        let (mut lowest, mut doubtful) = (usize::MAX, None);
        for (index, &member) in members.iter().enumerate().rev() {
            let own = priority(problem, witness, member);
            lowest = lowest.min(own);
            if problem.is_least(member) && (own.is_multiple_of(2) || own > lowest) {
                doubtful = Some(index);
            }
        }
        match doubtful {
            None => {}
            Some(0) => {
                let name = problem.literal_text(members[0]);
                return Err(format!("the priority of {name} must be odd, and the lowest on its cycles"));
            }
            Some(index) => pending.extend(graph.components_among(members[index..].iter().copied())),
        }
    }
    Ok(())
}
