//! The paper's transformation: every call within a group obeys one parity relation.
//!
//! `X(x) =mu x = 0 or X(x - 1)` becomes `X(x) => x = 0 or (X(x - 1) and R(x, x - 1))`.

use super::builder::{ConstraintBuilder, Extras, apply, odd_priorities};
use super::constraints::{Segment, TooLarge};
use super::{Order, Role, UnknownId};
use crate::game::NodeId;
use crate::logic::{Map, Term};

pub(super) fn encode(builder: &mut ConstraintBuilder, group: &[NodeId]) -> Result<(), TooLarge> {
    let edges = builder.edges_within(group);
    let odd = odd_priorities(&edges);
    let mut measures: Map<NodeId, Vec<UnknownId>> = Map::default();
    for &node in group {
        for priority in &odd {
            let name = format!("r{}.{}", priority.levels(), builder.name(node));
            let measure = builder.declare(name, &[builder.params(node)], Role::Measure { node, family: group[0] })?;
            measures.entry(node).or_default().push(measure);
        }
    }
    let mut relations = Map::default();
    for edge in edges {
        let levels = odd.partition_point(|&priority| priority <= edge.priority);
        if levels > 0 {
            let name = format!("R{}.{}.{}", edge.priority, builder.name(edge.from), builder.name(edge.to));
            let compared = (measures[&edge.from][..levels].to_vec(), measures[&edge.to][..levels].to_vec());
            relations.insert(edge, builder.declare_progress(name, compared, Order::Parity(edge.priority))?);
        }
    }
    for &node in group {
        let params = builder.params(node);
        let mut extras = Extras::default();
        for (&priority, &measure) in odd.iter().zip(measures.get(&node).into_iter().flatten()) {
            extras.extend_measure(priority, [Segment::Unknown(measure, params.to_vec())]);
        }
        builder.add_clause(node, extras, |edge, args| {
            relations.get(&edge).map_or(Term::bool(true), |&relation| apply(relation, &[params, args]))
        })?;
    }
    Ok(())
}
