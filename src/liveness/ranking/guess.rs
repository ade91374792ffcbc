//! Guesses ranking functions for a long cycle, in linear time.
//!
//! The linear program has unknowns for every location, so its cost grows at least with the square of
//! their number. But a long cycle is mostly one loop spread over many equations, and is ranked by
//! what one of its guards tests. For `X1(x) = x <= 0 or X2(x - 1)`, `X2(y) = X1(y - 1)`, the guard
//! suggests `x` at `X1`, and pulling that back along the calls gives `y` at `X2`.

use super::graph::{LocationId, TransitionGraph};
use super::measure::{Components, Functions};
use crate::base::{Halt, Stop};
use crate::liveness::ranking::tuning::MOST_GUESSES;
use crate::logic::{Kind, Linear, Map, Num, Set, Term};
use crate::model::flow::Edge;

/// What becomes of the constant of a function that is pulled back across `X(x - 1)`.
#[derive(Clone, Copy, PartialEq)]
enum Constants {
    /// `x` stays `x`. This suits a cycle on which no step counts up.
    Dropped,
    /// `x` becomes `x - 1`. This suits one on which only whole rounds count down.
    Kept,
}

/// One component for the cycle, whose unranked transitions are given. Each guess is checked.
pub(super) fn guess_component(
    graph: &TransitionGraph,
    transitions: &[usize],
    stop: &Stop,
) -> Result<Option<Components>, Halt> {
    let mut entering: Map<LocationId, Vec<&Edge>> = Map::default();
    for edge in transitions.iter().map(|&index| &*graph.transitions[index].edge) {
        entering.entry(edge.to).or_default().push(edge);
    }
    for (root, tested) in tested_sums(graph, transitions) {
        for constants in [Constants::Dropped, Constants::Kept] {
            if let Some(functions) = pulled_back(graph, &entering, (root, tested.clone()), constants, stop)?
                && let Some(component) = checked(graph, transitions, functions, stop)?
            {
                return Ok(Some(component));
            }
        }
    }
    Ok(None)
}

/// The first few sums of parameters that a guard bounds from below, each with its location.
fn tested_sums(graph: &TransitionGraph, transitions: &[usize]) -> Set<(LocationId, Linear)> {
    let mut found = Set::default();
    for edge in transitions.iter().map(|&index| &graph.transitions[index].edge) {
        for atom in edge.guard.iter().filter(|atom| atom.is_affine()) {
            if let Kind::Atom(_, sum) = atom.kind()
                && is_over_params(graph, source(edge), sum)
                && found.len() < MOST_GUESSES
            {
                found.insert((source(edge), sum.with_constant(Num::ZERO)));
            }
        }
    }
    found
}

/// Extends one location's function to all, along a tree of shortest paths to that location.
fn pulled_back(
    graph: &TransitionGraph,
    entering: &Map<LocationId, Vec<&Edge>>,
    root: (LocationId, Linear),
    constants: Constants,
    stop: &Stop,
) -> Result<Option<Map<LocationId, Linear>>, Halt> {
    let mut functions = Map::from_iter([root]);
    let mut next = 0;
    while let Some((&location, function)) = functions.get_index(next) {
        stop.check()?;
        let function = function.clone();
        for edge in &entering[&location] {
            if !functions.contains_key(&source(edge))
                && let Some(before) = function_before(graph, edge, &function)
            {
                let before = if constants == Constants::Kept { before } else { before.with_constant(Num::ZERO) };
                functions.insert(source(edge), before);
            }
        }
        next += 1;
    }
    Ok((functions.len() == entering.len()).then_some(functions))
}

/// The target's function as one of the source's parameters. If it depends on a free choice, as in
/// `forall y. y < x => X(y)`, parameters are matched by position instead.
fn function_before(graph: &TransitionGraph, edge: &Edge, function: &Linear) -> Option<Linear> {
    let (own, target) = (graph.params(edge.from), graph.params(Some(edge.to)));
    let exact = edge.after(function, target);
    if is_over_params(graph, source(edge), &exact) {
        return Some(exact);
    }
    let is_alike = own.iter().map(Term::sort).eq(target.iter().map(Term::sort));
    is_alike.then(|| function.map(|summand| summand.substitute(target, own)))
}

/// `None` if some transition raises the functions, or none lowers them while they are bounded.
fn checked(
    graph: &TransitionGraph,
    transitions: &[usize],
    functions: Map<LocationId, Linear>,
    stop: &Stop,
) -> Result<Option<Components>, Halt> {
    let (mut ranked, mut lowest, mut least_fall) = (Vec::new(), Num::ZERO, Num::ONE);
    for &index in transitions {
        stop.check()?;
        let edge = &graph.transitions[index].edge;
        let Some(mut steps) = edge.simplex(graph.facts(edge.from)) else {
            ranked.push(index);
            continue;
        };
        let before = &functions[&source(edge)];
        let fall = before - &edge.after(&functions[&edge.to], graph.params(Some(edge.to)));
        let Some(fall) = steps.lower_bound(&fall).filter(|fall| !fall.is_negative()) else { return Ok(None) };
        if fall.is_positive()
            && let Some(bound) = steps.lower_bound(before)
        {
            ranked.push(index);
            (lowest, least_fall) = (lowest.min(bound), least_fall.min(fall));
        }
    }
    // A drop is by one at least, and from a value that is not negative.
    let (shift, scale) = (-lowest.floor(), (&Num::ONE / &least_fall).ceil());
    let normalised = |function: Linear| function.offset(&shift).scaled(&scale).into_term();
    let functions: Functions =
        functions.into_iter().map(|(location, function)| (location, normalised(function))).collect();
    Ok((!ranked.is_empty()).then(|| (vec![functions], ranked)))
}

fn source(edge: &Edge) -> LocationId {
    edge.from.expect("the query is on no cycle")
}

fn is_over_params(graph: &TransitionGraph, location: LocationId, sum: &Linear) -> bool {
    sum.terms().all(|summand| graph.params(Some(location)).contains(summand))
}
