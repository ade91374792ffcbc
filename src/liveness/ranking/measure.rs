//! Lexicographic and multiphase ranking, level by level as the priorities ask.

use super::graph::{LocationId, LocationSet, TransitionGraph};
use super::guess::guess_component;
use super::template::{Quantity, RankingTemplate, Requirement};
use crate::base::{Halt, Stop};
use crate::liveness::ranking::tuning::{
    LEAST_TRANSITIONS_FOR_GUESSES, MOST_TRANSITIONS_FOR_PHASES, MOST_TRANSITIONS_FOR_TEMPLATES,
};
use crate::logic::{Map, Term};

/// Ranks as many of the part's unranked transitions as it can, with up to `phases` functions at a time.
/// Returns the cycles that remain.
pub(super) fn rank(
    graph: &mut TransitionGraph,
    part: &[LocationId],
    phases: usize,
    stop: &Stop,
) -> Result<Vec<LocationSet>, Halt> {
    let (mut pending, mut stuck) = (graph.cycles(part), Vec::new());
    while let Some(cycle) = pending.pop() {
        stop.check()?;
        let transitions = graph.unranked_transitions(&cycle);
        let priority =
            transitions.iter().map(|&transition| graph.transitions[transition].edge.priority).min().expect("a cycle");
        for &location in &cycle {
            graph.locations[location].measure.resize(priority.level() + 1, Vec::new());
        }
        // If the lowest priority is even, its calls may recur for ever and need no function.
        let ranked = if priority.is_even() {
            transitions
                .into_iter()
                .filter(|&transition| graph.transitions[transition].edge.priority == priority)
                .collect()
        } else if let Some((functions, ranked)) = find_components(graph, &cycle, &transitions, phases, stop)? {
            for (location, component) in functions.into_iter().flatten() {
                graph.locations[location].extend_measure(component);
            }
            ranked
        } else {
            stuck.push(cycle);
            continue;
        };
        ranked.into_iter().for_each(|transition| graph.transitions[transition].is_unranked = false);
        pending.extend(graph.cycles(&cycle));
    }
    Ok(stuck)
}

/// A function for each location.
pub(super) type Functions = Map<LocationId, Term>;

/// Components that no transition raises, and the transitions on which they drop.
pub(super) type Components = (Vec<Functions>, Vec<usize>);

fn find_components(
    graph: &TransitionGraph,
    cycle: &[LocationId],
    transitions: &[usize],
    phases: usize,
    stop: &Stop,
) -> Result<Option<Components>, Halt> {
    if transitions.len() >= LEAST_TRANSITIONS_FOR_GUESSES
        && let Some(guessed) = guess_component(graph, transitions, stop)?
    {
        return Ok(Some(guessed));
    }
    if transitions.len() > MOST_TRANSITIONS_FOR_TEMPLATES {
        return Ok(None);
    }
    let mut template = RankingTemplate::new(graph, cycle, transitions);
    let deepest = if transitions.len() > MOST_TRANSITIONS_FOR_PHASES { 1 } else { phases };
    for depth in 1..=deepest {
        let drops = most_drops(&mut template, transitions.len(), depth, stop)?;
        let ranked: Vec<usize> =
            transitions.iter().zip(drops).filter_map(|(&transition, drops)| drops.then_some(transition)).collect();
        if !ranked.is_empty() {
            return Ok(Some(((0..depth).map(|index| template.functions(index)).collect(), ranked)));
        }
    }
    Ok(None)
}

/// Fits `depth` nested functions that no transition raises, and says on which of the `count` they drop.
/// Tries all at once, and failing that adds one after another, greedily.
fn most_drops(template: &mut RankingTemplate, count: usize, depth: usize, stop: &Stop) -> Result<Vec<bool>, Halt> {
    let requirements = |drops: &[bool]| -> Vec<Requirement> {
        drops.iter().enumerate().flat_map(|(transition, &drops)| requirements_on(transition, drops, depth)).collect()
    };
    let mut drops = vec![true; count];
    if !template.solve(&requirements(&drops), stop)? {
        drops.fill(false);
        for transition in (0..count).filter(|_| count > 1) {
            // The functions found for the earlier ones often serve this one too.
            let is_met = drops.contains(&true)
                && requirements_on(transition, true, depth).into_iter().all(|d| template.meets(d));
            drops[transition] = true;
            drops[transition] = is_met || template.solve(&requirements(&drops), stop)?;
        }
    }
    Ok(drops)
}

/// For a drop, Leike and Heizmann's nested template: each function falls once the one before it
/// is negative, and the last is bounded.
fn requirements_on(transition: usize, drops: bool, depth: usize) -> Vec<Requirement> {
    if !drops {
        return (0..depth).map(|index| (transition, Quantity::Fall(index), 0)).collect();
    }
    let aided = (1..depth).map(|index| (transition, Quantity::AidedFall(index), 1));
    [(transition, Quantity::Fall(0), 1), (transition, Quantity::Value(depth - 1), 0)].into_iter().chain(aided).collect()
}

/// Functions that no transition raises, that fall on one transition and are bounded on another.
/// Where they are nonnegative the first transition is ranked, and elsewhere the second cannot be taken.
pub(super) fn quasi_rankings(
    graph: &TransitionGraph,
    cycle: &[LocationId],
    most: usize,
    stop: &Stop,
) -> Result<Vec<Functions>, Halt> {
    let transitions = graph.unranked_transitions(cycle);
    let mut template = RankingTemplate::new(graph, cycle, &transitions);
    let mut found: Vec<Functions> = Vec::new();
    let level: Vec<Requirement> = (0..transitions.len()).map(|transition| (transition, Quantity::Fall(0), 0)).collect();
    let mut covered = vec![false; transitions.len()];
    for falling in 0..transitions.len() {
        let mut requirements = level.clone();
        requirements[falling] = (falling, Quantity::Fall(0), 1);
        if found.len() == most || covered[falling] || !template.solve(&requirements, stop)? {
            continue;
        }
        for bounded in (0..transitions.len()).filter(|&bounded| bounded != falling) {
            requirements.push((bounded, Quantity::Value(0), 0));
            if !template.solve(&requirements, stop)? {
                requirements.pop();
            }
        }
        for (transition, covered) in covered.iter_mut().enumerate() {
            *covered |= template.meets((transition, Quantity::Fall(0), 1));
        }
        found.push(template.functions(0));
    }
    Ok(found)
}
