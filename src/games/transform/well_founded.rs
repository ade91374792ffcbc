//! MuVal's transformation: a rank drops from one visit of a least predicate to the next.
//!
//! `X(x) =mu x = 0 or X(x - 1)` becomes `X(x) => x = 0 or (X(x - 1) and W(x, x - 1))`.
//!
//! The nodes in between carry the last visit as ghosts, and whether there was one. Their region is
//! `Y(y) and (visited => Last(x_old, y))`. A call of a lower priority forgets the visit.

use super::builder::{CallArc, ConstraintBuilder, Extras, apply, copies};
use super::constraints::{Segment, TooLarge};
use super::{Order, Role, UnknownId};
use crate::game::{NodeId, Priority};
use crate::kernel::graph::components;
use crate::logic::{Map, Set, Sort, Term};

/// Remembers the visits of `head`, which are its calls of `priority`, while play stays on `edges`.
struct VisitMonitor {
    head: NodeId,
    priority: Priority,
    edges: Set<CallArc>,
    visited: Term,
    last: Vec<Term>,
    drops: UnknownId,
    /// For the nodes that carry the ghosts. The head does not, if each of its calls is a visit.
    summaries: Map<NodeId, UnknownId>,
}

pub(super) fn encode(builder: &mut ConstraintBuilder, component: &[NodeId]) -> Result<(), TooLarge> {
    let mut extras: Map<NodeId, Extras> = component.iter().map(|&node| (node, Extras::default())).collect();
    let mut monitors = Vec::new();
    let mut pending = vec![(component.to_vec(), builder.edges_within(component))];
    // Takes away the calls of lowest priority, with a rank for them if it is odd, and goes on with
    // the components that are left. Their numbers order them in the measure.
    while let Some((nodes, mut edges)) = pending.pop() {
        let Some(&first) = edges.iter().min_by_key(|edge| (edge.priority, edge.from)) else { continue };
        if first.priority.is_odd() {
            monitors.push(VisitMonitor::new(builder, first, (&nodes, &edges), component[0], &mut extras)?);
            edges.retain(|edge| (edge.from, edge.priority) != (first.from, first.priority));
        } else {
            edges.retain(|edge| edge.priority != first.priority);
        }
        let parts = split(&nodes, &edges);
        for (number, (nodes, _)) in parts.iter().enumerate().filter(|_| parts.len() > 1) {
            for node in nodes {
                extras[node].extend_measure(first.priority, [Segment::Fixed(Term::int(number as i64))]);
            }
        }
        pending.extend(parts);
    }
    for (node, extras) in extras {
        let params = builder.params(node);
        builder.add_clause(node, extras, |edge, args| {
            let watching = monitors.iter().filter(|monitor| monitor.edges.contains(&edge));
            Term::and(watching.map(|monitor| monitor.demand(edge, params, args)))
        })?;
    }
    Ok(())
}

/// The components, callees first, each with its edges.
fn split(nodes: &[NodeId], edges: &Set<CallArc>) -> Vec<(Vec<NodeId>, Set<CallArc>)> {
    let mut leaving: Map<NodeId, Vec<CallArc>> = nodes.iter().map(|&node| (node, Vec::new())).collect();
    edges.iter().for_each(|edge| leaving[&edge.from].push(*edge));
    let with_edges = |part: Vec<NodeId>| {
        let members: Set<NodeId> = part.iter().copied().collect();
        let inside = part.iter().flat_map(|node| &leaving[node]).filter(|edge| members.contains(&edge.to));
        let inside = inside.copied().collect();
        (part, inside)
    };
    components(nodes.iter().copied(), |node| leaving[&node].iter().map(|edge| edge.to))
        .into_iter()
        .map(with_edges)
        .collect()
}

impl VisitMonitor {
    /// Also gives each node the measure (never visited, rank of the last visit, at the head).
    fn new(
        builder: &mut ConstraintBuilder,
        CallArc { from: head, priority, .. }: CallArc,
        (nodes, edges): (&[NodeId], &Set<CallArc>),
        family: NodeId,
        extras: &mut Map<NodeId, Extras>,
    ) -> Result<VisitMonitor, TooLarge> {
        let name = format!("{priority}.{}", builder.name(head));
        let rank =
            builder.declare(format!("r{name}"), &[builder.params(head)], Role::Measure { node: head, family })?;
        let drops = builder.declare_progress(
            format!("W{name}"),
            (vec![rank], vec![rank]),
            Order::Parity(Priority::of_level(0)),
        )?;
        let (visited, last) = (Term::var("visited", Sort::Bool), copies(builder.params(head)));
        let always_visits = edges.iter().all(|edge| edge.from != head || edge.priority == priority);
        let [zero, one] = [0, 1].map(Term::int);
        let mut summaries = Map::default();
        for &node in nodes {
            let (params, extras) = (builder.params(node), &mut extras[&node]);
            if node == head && always_visits {
                let rank = Segment::Unknown(rank, params.to_vec());
                match nodes {
                    [_] => extras.extend_measure(priority, [rank]),
                    _ => extras
                        .extend_measure(priority, [Segment::Fixed(zero.clone()), rank, Segment::Fixed(one.clone())]),
                }
                continue;
            }
            let name = format!("Last{name}.{}", builder.name(node));
            let summary = builder.declare(name, &[&last, params], Role::Summary { from: head, node })?;
            summaries.insert(node, summary);
            extras.ghosts.extend([visited.clone()].into_iter().chain(last.clone()));
            extras.hypotheses.push(visited.implies(&apply(summary, &[&last, params])));
            let never = Segment::Fixed(Term::ite(&visited, &zero, &one));
            extras
                .extend_measure(priority, [never, Segment::Unknown(rank, last.clone()), Segment::Fixed(zero.clone())]);
        }
        Ok(VisitMonitor { head, priority, edges: edges.clone(), visited, last, drops, summaries })
    }

    fn demand(&self, edge: CallArc, params: &[Term], args: &[Term]) -> Term {
        let arrival = self.summaries.get(&edge.to).copied().unwrap_or(self.drops);
        if (edge.from, edge.priority) != (self.head, self.priority) {
            return self.visited.implies(&apply(arrival, &[&self.last, args]));
        }
        let carries_ghosts = self.summaries.contains_key(&self.head);
        let departure = carries_ghosts.then(|| self.visited.implies(&apply(self.drops, &[&self.last, params])));
        Term::and(departure.into_iter().chain([apply(arrival, &[params, args])]))
    }
}
