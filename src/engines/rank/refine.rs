//! The search for splits after which a cycle can be ranked.

use super::candidates::candidates;
use super::graph::{Graph, Part, VertexId};
use super::measure::rank;
use super::split::Split;
use crate::base::{Halt, Stop};
use crate::reason::flow::Effort;

const MOST_LINKS: usize = 400;

/// How far a search goes: how many splits in a row, and how many candidates for each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    pub depth: usize,
    pub width: usize,
    pub phases: usize,
}

/// A graph in which all the cycle's links are closed.
pub(super) fn refine(graph: &Graph, cycle: &[VertexId], reach: Reach, stop: &Stop) -> Result<Option<Graph>, Halt> {
    if reach.depth == 0 {
        let mut graph = graph.clone();
        let part = graph.strengthen(cycle, Effort::Octagons, stop)?;
        return Ok(rank(&mut graph, &part, reach.phases, stop)?.is_empty().then_some(graph));
    }
    let splits = if reach.width == 1 { vec![Split::ByHistory] } else { candidates(graph, cycle, stop)? };
    for split in splits.iter().take(reach.width) {
        let mut graph = graph.clone();
        let copies = graph.split(cycle, split);
        if graph.open_links(&copies).len() > MOST_LINKS {
            continue;
        }
        let part = graph.strengthen(&copies, Effort::Templates, stop)?;
        let stuck = rank(&mut graph, &part, reach.phases, stop)?;
        log::trace!("{reach:?}: {split:?} leaves {stuck:?}");
        if let Some(graph) = refine_all(graph, stuck, Reach { depth: reach.depth - 1, ..reach }, stop)? {
            return Ok(Some(graph));
        }
    }
    Ok(None)
}

fn refine_all(mut graph: Graph, cycles: Vec<Part>, reach: Reach, stop: &Stop) -> Result<Option<Graph>, Halt> {
    for cycle in cycles {
        match if reach.depth == 0 { None } else { refine(&graph, &cycle, reach, stop)? } {
            Some(refined) => graph = refined,
            None => return Ok(None),
        }
    }
    Ok(Some(graph))
}
