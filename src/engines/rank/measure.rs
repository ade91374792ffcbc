//! Lexicographic and multiphase ranking, level by level as the priorities ask.

use super::graph::{Graph, Part, VertexId};
use super::template::{Demand, Quantity, Template};
use crate::base::{Halt, Stop};
use crate::logic::{Map, Term};

/// Multiphase templates are tried only on this many links or fewer.
const MOST_LINKS_FOR_PHASES: usize = 16;

/// Closes as many of the part's open links as it can, with up to `phases` functions at a time.
/// Returns the cycles that remain.
pub(super) fn rank(graph: &mut Graph, part: &[VertexId], phases: usize, stop: &Stop) -> Result<Vec<Part>, Halt> {
    let (mut pending, mut stuck) = (graph.cycles(part), Vec::new());
    while let Some(cycle) = pending.pop() {
        let links = graph.open_links(&cycle);
        let priority = links.iter().map(|&link| graph.links[link].edge.priority).min().expect("a cycle");
        for &vertex in &cycle {
            graph.vertices[vertex].measure.resize(priority.level() + 1, Vec::new());
        }
        let closed = if priority.is_even() {
            links.into_iter().filter(|&link| graph.links[link].edge.priority == priority).collect()
        } else if let Some((functions, closed)) = find_components(graph, &cycle, &links, phases, stop)? {
            for (vertex, component) in functions.into_iter().flatten() {
                graph.vertices[vertex].extend_measure(component);
            }
            closed
        } else {
            stuck.push(cycle);
            continue;
        };
        closed.into_iter().for_each(|link| graph.links[link].open = false);
        pending.extend(graph.cycles(&cycle));
    }
    Ok(stuck)
}

/// A function for each vertex.
pub(super) type Functions = Map<VertexId, Term>;

/// Components that no link raises, and the links on which they drop.
type Components = (Vec<Functions>, Vec<usize>);

fn find_components(
    graph: &Graph,
    cycle: &[VertexId],
    links: &[usize],
    phases: usize,
    stop: &Stop,
) -> Result<Option<Components>, Halt> {
    let mut template = Template::new(graph, cycle, links);
    for depth in 1..=if links.len() > MOST_LINKS_FOR_PHASES { 1 } else { phases } {
        let demands = |drops: &[bool]| -> Vec<Demand> {
            drops.iter().enumerate().flat_map(|(link, &drops)| demands_on(link, drops, depth)).collect()
        };
        let mut drops = vec![true; links.len()];
        if !template.solve(&demands(&drops), stop)? {
            drops.fill(false);
            for link in (0..links.len()).filter(|_| links.len() > 1) {
                let is_met =
                    drops.contains(&true) && demands_on(link, true, depth).into_iter().all(|d| template.meets(d));
                drops[link] = true;
                drops[link] = is_met || template.solve(&demands(&drops), stop)?;
            }
        }
        let closed: Vec<usize> = links.iter().zip(drops).filter_map(|(&link, drops)| drops.then_some(link)).collect();
        if !closed.is_empty() {
            return Ok(Some(((0..depth).map(|index| template.functions(index)).collect(), closed)));
        }
    }
    Ok(None)
}

/// For a drop, Leike and Heizmann's nested template: each function falls once the one before it
/// is negative, and the last is bounded.
fn demands_on(link: usize, drops: bool, depth: usize) -> Vec<Demand> {
    if !drops {
        return (0..depth).map(|index| (link, Quantity::Fall(index), 0)).collect();
    }
    let aided = (1..depth).map(|index| (link, Quantity::AidedFall(index), 1));
    [(link, Quantity::Fall(0), 1), (link, Quantity::Value(depth - 1), 0)].into_iter().chain(aided).collect()
}

/// Functions that no link raises, that fall on one link and are bounded on another.
/// Where they are nonnegative the first link is ranked, and elsewhere the second cannot be taken.
pub(super) fn half_rankings(
    graph: &Graph,
    cycle: &[VertexId],
    most: usize,
    stop: &Stop,
) -> Result<Vec<Functions>, Halt> {
    let links = graph.open_links(cycle);
    let mut template = Template::new(graph, cycle, &links);
    let mut found: Vec<Functions> = Vec::new();
    let level: Vec<Demand> = (0..links.len()).map(|link| (link, Quantity::Fall(0), 0)).collect();
    let mut covered = vec![false; links.len()];
    for falling in 0..links.len() {
        let mut demands = level.clone();
        demands[falling].2 = 1;
        if found.len() == most || covered[falling] || !template.solve(&demands, stop)? {
            continue;
        }
        for bounded in (0..links.len()).filter(|&bounded| bounded != falling) {
            demands.push((bounded, Quantity::Value(0), 0));
            if !template.solve(&demands, stop)? {
                demands.pop();
            }
        }
        for (link, covered) in covered.iter_mut().enumerate() {
            *covered |= template.meets((link, Quantity::Fall(0), 1));
        }
        found.push(template.functions(0));
    }
    Ok(found)
}
