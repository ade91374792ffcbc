//! The search for splits after which a cycle can be ranked.

use super::candidates::candidates;
use super::graph::{LocationId, LocationSet, TransitionGraph};
use super::measure::rank;
use super::split::Split;
use crate::base::{Halt, Stop};
use crate::liveness::ranking::tuning::{MOST_TRANSITIONS_AFTER_SPLIT, MOST_TRANSITIONS_FOR_TEMPLATES, Refinement};
use crate::model::flow::Effort;

/// A graph in which the whole cycle is ranked, if a depth-first search within the limits finds one.
pub(super) fn refine(
    graph: &TransitionGraph,
    cycle: &[LocationId],
    limits: Refinement,
    stop: &Stop,
) -> Result<Option<TransitionGraph>, Halt> {
    if limits.depth == 0 {
        let mut graph = graph.clone();
        let part = graph.strengthen(cycle, Effort::Octagons, stop)?;
        return Ok(rank(&mut graph, &part, limits.phases, stop)?.is_empty().then_some(graph));
    }
    if graph.unranked_transitions(cycle).len() > MOST_TRANSITIONS_FOR_TEMPLATES {
        return Ok(None);
    }
    let splits = if limits.width == 1 { vec![Split::ByHistory] } else { candidates(graph, cycle, stop)? };
    for split in splits.iter().take(limits.width) {
        stop.check()?;
        let mut graph = graph.clone();
        let copies = graph.split(cycle, split);
        if graph.unranked_transitions(&copies).len() > MOST_TRANSITIONS_AFTER_SPLIT {
            continue;
        }
        let part = graph.strengthen(&copies, Effort::Templates, stop)?;
        let stuck = rank(&mut graph, &part, limits.phases, stop)?;
        log::trace!("{limits:?}: {split:?} leaves {stuck:?}");
        if let Some(graph) = refine_all(graph, stuck, Refinement { depth: limits.depth - 1, ..limits }, stop)? {
            return Ok(Some(graph));
        }
    }
    Ok(None)
}

fn refine_all(
    mut graph: TransitionGraph,
    cycles: Vec<LocationSet>,
    limits: Refinement,
    stop: &Stop,
) -> Result<Option<TransitionGraph>, Halt> {
    if limits.depth == 0 {
        return Ok(cycles.is_empty().then_some(graph));
    }
    for cycle in cycles {
        let Some(refined) = refine(&graph, &cycle, limits, stop)? else { return Ok(None) };
        graph = refined;
    }
    Ok(Some(graph))
}
