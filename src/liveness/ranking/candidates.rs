//! Guesses at how to split an unranked cycle, the likeliest first.

use super::graph::{LocationId, TransitionGraph};
use super::measure::quasi_rankings;
use super::split::Split;
use crate::arith::{Simplex, shadow};
use crate::base::{Halt, Stop};
use crate::game::NodeId;
use crate::liveness::ranking::tuning::{
    MOST_ATOMS_AT_ONCE, MOST_ATOMS_SCORED, MOST_COUNTER_VALUES, MOST_QUASI_RANKINGS,
};
use crate::logic::{Kind, Linear, Map, Relation, Set, Sort, Substitution, Term};
use crate::model::control::Usage;
use crate::model::predicates;

/// An atom for some of the cycle's locations.
type Predicate = Map<LocationId, Term>;

pub(super) fn candidates(graph: &TransitionGraph, cycle: &[LocationId], stop: &Stop) -> Result<Vec<Split>, Halt> {
    let by = |predicates: &[Predicate]| {
        let at = |location: &LocationId| {
            predicates.iter().filter_map(|predicate| predicate.get(location).cloned()).collect()
        };
        Split::ByAtoms(cycle.iter().map(|location| (*location, at(location))).collect())
    };
    let mut splits = Vec::from_iter(by_control_variables(graph, cycle).into_iter().chain([Split::ByHistory]));
    for functions in quasi_rankings(graph, cycle, MOST_QUASI_RANKINGS, stop)? {
        splits.push(by(&[functions.into_iter().map(|(location, f)| (location, f.at_least(&Term::int(0)))).collect()]));
    }
    let predicates = mined_predicates(graph, cycle, stop)?;
    splits.extend(predicates.iter().map(|predicate| by(std::slice::from_ref(predicate))));
    if predicates.len() > 1 {
        // The best few at once come early, so that a narrow search tries them too.
        splits.insert(2, by(&predicates[..predicates.len().min(MOST_ATOMS_AT_ONCE)]));
    }
    let mut distinct = Vec::new();
    for split in splits {
        if !distinct.contains(&split) {
            distinct.push(split);
        }
    }
    Ok(distinct)
}

/// The cycle's atoms, each carried to all locations that it can reach. Those that cut the cycle come first.
fn mined_predicates(graph: &TransitionGraph, cycle: &[LocationId], stop: &Stop) -> Result<Vec<Predicate>, Halt> {
    let mut predicates: Vec<Predicate> = Vec::new();
    for (location, atom) in atoms(graph, cycle) {
        let is_known =
            |predicate: &Predicate| predicate.get(&location).is_some_and(|old| *old == atom || *old == !&atom);
        if predicates.len() < MOST_ATOMS_SCORED && !predicates.iter().any(is_known) {
            predicates.push(spread(graph, cycle, location, atom, stop)?);
        }
    }
    predicates.sort_by_cached_key(|predicate| !is_one_way(graph, cycle, predicate));
    Ok(predicates)
}

/// A copy for each value of a location's program counters, while the copies stay few.
fn by_control_variables(graph: &TransitionGraph, cycle: &[LocationId]) -> Option<Split> {
    let mut usages: Map<LocationId, Usage> = Map::default();
    for edge in graph.unranked_edges(cycle) {
        usages.entry(edge.to).or_default().record_call(graph.params(Some(edge.to)), &edge.args);
    }
    let mut atoms: Map<LocationId, Vec<Term>> = Map::default();
    for (location, usage) in usages {
        let mut copies = 1;
        for (param, values) in usage.assigned_constants() {
            if copies * values.len() <= MOST_COUNTER_VALUES {
                copies *= values.len();
                let bounds = values.iter().flat_map(|value| [param.at_least(value), param.above(value)]);
                atoms.entry(location).or_default().extend(bounds);
            }
        }
    }
    (!atoms.is_empty()).then_some(Split::ByAtoms(atoms))
}

/// The guards' atoms, the signs of their changes, and the signs of their variables, wherever the
/// location's facts leave those open.
fn atoms(graph: &TransitionGraph, cycle: &[LocationId]) -> Set<(LocationId, Term)> {
    let (mut tests, mut changes, mut signs) = (Vec::new(), Vec::new(), Vec::new());
    for edge in graph.unranked_edges(cycle) {
        let (location, params) = (edge.from.expect("a location"), graph.params(edge.from));
        let is_own = |sum: &Linear| sum.terms().all(|summand| params.contains(summand));
        for atom in shadow(&edge.guard, |summand| params.contains(summand)) {
            let Kind::Atom(relation, sum) = atom.kind() else { continue };
            match relation {
                Relation::Eq => tests.extend(predicates::signs(sum).map(|atom| (location, atom))),
                _ => tests.push((location, atom.clone())),
            }
            if graph.locations[edge.to].node == graph.locations[location].node {
                let change = &edge.after(sum, params) - sum;
                changes.extend(
                    predicates::signs(&change).into_iter().filter(|_| is_own(&change)).map(|atom| (location, atom)),
                );
            }
        }
        let numbers = Term::free_vars_of(edge.guard.iter().chain(edge.args.iter().filter(|arg| !arg.is_var())));
        for var in numbers.iter().filter(|var| params.contains(var)) {
            match var.sort() {
                Sort::Bool => tests.push((location, var.clone())),
                sort if !sort.is_numeric() => {}
                _ => signs.extend(predicates::signs(&var.linear()).map(|atom| (location, atom))),
            }
        }
    }
    let mut known: Map<LocationId, Simplex> = cycle.iter().map(|&v| (v, Simplex::of(graph.facts(Some(v))))).collect();
    let mut found: Set<(LocationId, Term)> = tests.into_iter().chain(changes).chain(signs).collect();
    found.retain(|(location, atom)| known[location].admits(atom) && known[location].admits(&!atom));
    found
}

/// Carries the atom to the other locations: as it is to copies of its node, else backwards along transitions.
fn spread(
    graph: &TransitionGraph,
    cycle: &[LocationId],
    start: LocationId,
    atom: Term,
    stop: &Stop,
) -> Result<Predicate, Halt> {
    let mut at_node: Map<NodeId, Term> = [(graph.locations[start].node, atom)].into_iter().collect();
    let mut size = 0;
    while std::mem::replace(&mut size, at_node.len()) < size {
        stop.check()?;
        for edge in graph.unranked_edges(cycle) {
            let (from, to) = (&graph.locations[edge.from.expect("a location")], &graph.locations[edge.to]);
            if let Some(atom) = at_node.get(&to.node).filter(|_| !at_node.contains_key(&from.node)) {
                let mut call = Substitution::new(&to.params, &edge.args);
                let before = predicates::pull_back(atom, &mut call, &from.params.iter().cloned().collect());
                at_node.extend(before.map(|before| (from.node, before)));
            }
        }
    }
    let at_location = |&location: &LocationId| Some((location, at_node.get(&graph.locations[location].node)?.clone()));
    Ok(cycle.iter().filter_map(at_location).collect())
}

/// Whether the predicate, or its negation, holds for good once it holds. Then it cuts the cycle in two.
fn is_one_way(graph: &TransitionGraph, cycle: &[LocationId], predicate: &Predicate) -> bool {
    let mut keeps = [true, true];
    for edge in graph.unranked_edges(cycle) {
        let (Some(before), Some(after)) = (edge.from.and_then(|from| predicate.get(&from)), predicate.get(&edge.to))
        else {
            return false;
        };
        let Some(mut steps) = edge.simplex(graph.facts(edge.from)) else { continue };
        let after = after.substitute(graph.params(Some(edge.to)), &edge.args);
        keeps[0] = keeps[0] && !steps.admits(&Term::and([before.clone(), !&after]));
        keeps[1] = keeps[1] && !steps.admits(&Term::and([!before, after]));
    }
    keeps.contains(&true)
}
