//! The transformation of Kobayashi and others: counters bound the unfoldings of least fixed points.
//!
//! `X(x) =mu x = 0 or X(x - 1)` becomes `X(c, x) => x = 0 or (c > 0 and X(c - 1, x - 1))`.
//!
//! There is a counter for each odd priority. A call of that priority takes one off it, a call of a
//! higher one passes it on, and a call of a lower one chooses it afresh. The paper omits that reset,
//! without which a least fixed point cannot be entered again and again.
//!
//! A larger counter never hurts, so a region with counters is a region without them and, for each,
//! an unknown function of the arguments that says how much is enough. A reset takes its value.

use super::builder::{ConstraintBuilder, Extras, apply, odd_priorities};
use super::constraints::{Segment, TooLarge};
use super::{Role, UnknownId};
use crate::game::NodeId;
use crate::logic::{Map, Sort, Term};

pub(super) fn encode(builder: &mut ConstraintBuilder, component: &[NodeId]) -> Result<(), TooLarge> {
    let odd = odd_priorities(&builder.edges_within(component));
    let counters: Vec<Term> = odd.iter().map(|p| Term::var(format!("c{}", p.levels()), Sort::Int)).collect();
    let mut extras: Map<NodeId, Extras> = component.iter().map(|&node| (node, Extras::default())).collect();
    let mut enough: Map<NodeId, Vec<UnknownId>> = Map::default();
    for (&node, extras) in &mut extras {
        let params = builder.params(node);
        for (&priority, var) in odd.iter().zip(&counters) {
            let name = format!("{}.{}", var.name(), builder.name(node));
            let role = Role::Counter { node, family: component[0] };
            let counter = builder.declare(format!("start.{name}"), &[params], role)?;
            let args = [std::slice::from_ref(var), params];
            let relation = builder.declare(format!("Enough.{name}"), &args, Role::Enough { counter })?;
            enough.entry(node).or_default().push(relation);
            extras.values.push((var.clone(), counter));
            extras.extend_measure(priority, [Segment::Unknown(counter, params.to_vec())]);
        }
    }
    for (node, extras) in extras {
        builder.add_clause(node, extras, |edge, args| {
            let callees = odd.iter().zip(&counters).zip(enough.get(&edge.to).into_iter().flatten());
            let passed = callees.filter(|((priority, _), _)| **priority <= edge.priority);
            Term::and(passed.map(|((&priority, counter), &enough)| {
                if priority < edge.priority {
                    return apply(enough, &[std::slice::from_ref(counter), args]);
                }
                Term::and([counter.above(&Term::int(0)), apply(enough, &[&[counter - &Term::int(1)], args])])
            }))
        })?;
    }
    Ok(())
}
