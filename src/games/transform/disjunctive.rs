//! MuStrat's condition: between any two visits of a least predicate, one of several ranks drops.
//!
//! `X(x) =mu x = 0 or X(x - 1)` becomes `X(x) => x = 0 or (X(x - 1) and S(x, x - 1) and
//! forall o. S(o, x) => S(o, x - 1))`, where `S` is `Since` together with a drop.
//!
//! `Since(x_old, y)` holds of every earlier visit that no lower priority has erased. A call of odd
//! priority starts such a summary, and every call extends those that it does not erase.

use super::builder::{CallArc, ConstraintBuilder, Extras, apply, copies, odd_priorities};
use super::constraints::{SummarisedLoop, TooLarge};
use super::{Order, Role};
use crate::game::{NodeId, Priority};
use crate::kernel::graph::components;
use crate::logic::{Map, Set, Term};

pub(super) fn encode(builder: &mut ConstraintBuilder, component: &[NodeId]) -> Result<(), TooLarge> {
    let edges = builder.edges_within(component);
    let mut loops = Vec::new();
    for priority in odd_priorities(&edges) {
        let mut successors: Map<NodeId, Vec<&CallArc>> = component.iter().map(|&node| (node, Vec::new())).collect();
        edges.iter().filter(|edge| edge.priority >= priority).for_each(|edge| successors[&edge.from].push(edge));
        for part in components(component.iter().copied(), |node| successors[&node].iter().map(|edge| edge.to)) {
            let members: Set<NodeId> = part.iter().copied().collect();
            let starts = |edge: &&CallArc| edge.priority == priority && members.contains(&edge.to);
            for &head in part.iter().filter(|&node| successors[node].iter().any(starts)) {
                loops.push(declare_loop(builder, head, priority, &part, component[0])?);
            }
        }
    }
    let mut through: Map<NodeId, Map<usize, &Term>> = component.iter().map(|&node| (node, Map::default())).collect();
    for (index, found) in loops.iter().enumerate() {
        for (node, summary) in &found.summaries {
            through[node].insert(index, summary);
        }
    }
    for &node in component {
        let (game, params) = (builder.game, builder.params(node));
        builder.add_clause(node, Extras::default(), |edge, args| {
            let demand = |(index, here): (&usize, &&Term)| {
                let SummarisedLoop { head, priority, history, .. } = &loops[*index];
                let there = through.get(&edge.to)?.get(index).filter(|_| *priority <= edge.priority)?;
                let there = game.nodes[edge.to].at(there, args);
                let extends = Term::forall(history.clone(), Term::or([here.negated(), there.clone()]));
                let starts = (*head, *priority) == (node, edge.priority);
                Some(Term::and(starts.then(|| there.substitute(history, params)).into_iter().chain([extends])))
            };
            Term::and(through[&node].iter().filter_map(demand))
        })?;
    }
    builder.loops.extend(loops);
    Ok(())
}

fn declare_loop(
    builder: &mut ConstraintBuilder,
    head: NodeId,
    priority: Priority,
    nodes: &[NodeId],
    family: NodeId,
) -> Result<SummarisedLoop, TooLarge> {
    let name = format!("{priority}.{}", builder.name(head));
    let history = copies(builder.params(head));
    let ranks = builder.declare(format!("r{name}"), &[builder.params(head)], Role::Measure { node: head, family })?;
    let drops = builder.declare_progress(format!("D{name}"), (vec![ranks], vec![ranks]), Order::Disjunctive)?;
    let mut summaries = Vec::new();
    for &node in nodes {
        let args = [&history[..], builder.params(node)];
        let name = format!("Since{name}.{}", builder.name(node));
        let since = apply(builder.declare(name, &args, Role::Summary { from: head, node })?, &args);
        summaries.push((node, if node == head { Term::and([since, apply(drops, &args)]) } else { since }));
    }
    Ok(SummarisedLoop { head, priority, history, ranks, summaries })
}
