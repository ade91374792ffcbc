//! Guesses at how to split a cycle that resists ranking, the likeliest first.

use super::graph::{Graph, VertexId};
use super::measure::half_rankings;
use super::split::Split;
use crate::base::{Halt, Stop};
use crate::game::NodeId;
use crate::logic::{Kind, Linear, Map, Relation, Set, Sort, Term};
use crate::reason::arith::{Simplex, shadow};

const MOST_COUNTER_VALUES: usize = 32;
const MOST_HALF_RANKINGS: usize = 2;
const MOST_ATOMS_SCORED: usize = 40;
const MOST_ATOMS_AT_ONCE: usize = 5;

/// An atom for some of the cycle's vertices.
type Predicate = Map<VertexId, Term>;

pub(super) fn candidates(graph: &Graph, cycle: &[VertexId], stop: &Stop) -> Result<Vec<Split>, Halt> {
    let by = |predicates: &[Predicate]| {
        let at = |vertex: &VertexId| predicates.iter().filter_map(|predicate| predicate.get(vertex).cloned()).collect();
        Split::ByAtoms(cycle.iter().map(|vertex| (*vertex, at(vertex))).collect())
    };
    let mut splits = Vec::from_iter(by_counters(graph, cycle).into_iter().chain([Split::ByHistory]));
    for functions in half_rankings(graph, cycle, MOST_HALF_RANKINGS, stop)? {
        splits.push(by(&[functions.into_iter().map(|(vertex, f)| (vertex, f.at_least(&Term::int(0)))).collect()]));
    }
    let mut predicates: Vec<Predicate> = Vec::new();
    for (vertex, atom) in atoms(graph, cycle) {
        let is_known = |predicate: &Predicate| predicate.get(&vertex).is_some_and(|old| *old == atom || *old == !&atom);
        if predicates.len() < MOST_ATOMS_SCORED && !predicates.iter().any(is_known) {
            stop.check()?;
            predicates.push(spread(graph, cycle, vertex, atom));
        }
    }
    predicates.sort_by_cached_key(|predicate| !is_one_way(graph, cycle, predicate));
    splits.extend(predicates.iter().map(|predicate| by(std::slice::from_ref(predicate))));
    if predicates.len() > 1 {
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

/// A copy for each value of the parameters that links only keep or set to a number, as they do a program counter.
fn by_counters(graph: &Graph, cycle: &[VertexId]) -> Option<Split> {
    let mut values: Map<(VertexId, &Term), Option<Set<&Term>>> = Map::default();
    for edge in graph.open_edges(cycle) {
        for (param, arg) in graph.params(Some(edge.to)).iter().zip(&edge.args) {
            match values.entry((edge.to, param)).or_insert(Some(Set::default())) {
                Some(seen) if arg.as_num().is_some() => drop(seen.insert(arg)),
                _ if arg == param => {}
                seen => *seen = None,
            }
        }
    }
    let (mut atoms, mut copies): (Map<VertexId, Vec<Term>>, Map<VertexId, usize>) = Default::default();
    for ((vertex, param), values) in values {
        let (values, copies) = (values.unwrap_or_default(), copies.entry(vertex).or_insert(1));
        if values.len() > 1 && *copies * values.len() <= MOST_COUNTER_VALUES {
            *copies *= values.len();
            atoms
                .entry(vertex)
                .or_default()
                .extend(values.iter().flat_map(|value| [param.at_least(value), param.above(value)]));
        }
    }
    (!atoms.is_empty()).then_some(Split::ByAtoms(atoms))
}

/// The guards' atoms, the signs of their changes, and the signs of their variables, wherever the
/// vertex's facts leave those open.
fn atoms(graph: &Graph, cycle: &[VertexId]) -> Set<(VertexId, Term)> {
    let (mut tests, mut changes, mut signs) = (Vec::new(), Vec::new(), Vec::new());
    for edge in graph.open_edges(cycle) {
        let (vertex, params) = (edge.from.expect("a vertex"), graph.params(edge.from));
        let is_own = |sum: &Linear| sum.terms().all(|summand| params.contains(summand));
        for atom in shadow(&edge.guard, |summand| params.contains(summand)) {
            let Kind::Atom(relation, sum) = atom.kind() else { continue };
            match relation {
                Relation::Eq => tests.extend(around_zero(sum).map(|atom| (vertex, atom))),
                _ => tests.push((vertex, atom.clone())),
            }
            if graph.vertices[edge.to].node == graph.vertices[vertex].node {
                let change = &edge.after(sum, params) - sum;
                changes.extend(around_zero(&change).filter(|_| is_own(&change)).map(|atom| (vertex, atom)));
            }
        }
        let numbers = Term::free_vars_of(edge.guard.iter().chain(edge.args.iter().filter(|arg| !arg.is_var())));
        for var in numbers.iter().filter(|var| params.contains(var)) {
            match var.sort() {
                Sort::Bool => tests.push((vertex, var.clone())),
                _ => signs.extend(around_zero(&var.linear()).map(|atom| (vertex, atom))),
            }
        }
    }
    let mut known: Map<VertexId, Simplex> = cycle.iter().map(|&v| (v, Simplex::of(graph.facts(Some(v))))).collect();
    let mut found: Set<(VertexId, Term)> = tests.into_iter().chain(changes).chain(signs).collect();
    found.retain(|(vertex, atom)| known[vertex].admits(atom) && known[vertex].admits(&!atom));
    found
}

fn around_zero(sum: &Linear) -> impl Iterator<Item = Term> + use<> {
    [Relation::Ge, Relation::Gt].map(|relation| Term::atom(relation, sum.clone())).into_iter()
}

/// Carries the atom to the other vertices: as it is to copies of its node, else backwards along links.
fn spread(graph: &Graph, cycle: &[VertexId], start: VertexId, atom: Term) -> Predicate {
    let mut at_node: Map<NodeId, Term> = [(graph.vertices[start].node, atom)].into_iter().collect();
    let mut size = 0;
    while std::mem::replace(&mut size, at_node.len()) < size {
        for edge in graph.open_edges(cycle) {
            let (from, to) = (&graph.vertices[edge.from.expect("a vertex")], &graph.vertices[edge.to]);
            if let Some(atom) = at_node.get(&to.node).filter(|_| !at_node.contains_key(&from.node)) {
                let before = atom.substitute(&to.params, &edge.args);
                if before.as_bool().is_none() && before.free_vars().iter().all(|var| from.params.contains(var)) {
                    at_node.insert(from.node, before);
                }
            }
        }
    }
    cycle.iter().filter_map(|&vertex| Some((vertex, at_node.get(&graph.vertices[vertex].node)?.clone()))).collect()
}

/// Whether the predicate, or its negation, holds for good once it holds. Then it cuts the cycle in two.
fn is_one_way(graph: &Graph, cycle: &[VertexId], predicate: &Predicate) -> bool {
    let mut keeps = [true, true];
    for edge in graph.open_edges(cycle) {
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
