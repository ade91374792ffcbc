//! Sets of states, and functions on them, as terms that test one variable after another.
//!
//! Terms are shared, so these are reduced decision diagrams with no further work.

use super::Graph;
use super::cycles::Heights;
use crate::game::Proof;
use crate::logic::{Map, Term, deep};
use crate::model::evaluator::StateId;
use crate::model::system::State;

/// The opponent's proof by the listed states, with a level of the measure for the heights at each priority.
pub(super) fn proof(graph: &Graph, heights: &Heights) -> Proof {
    let (vars, mut measure) = (&graph.system.vars, Vec::new());
    let states = Vec::from_iter((0..graph.states.len() as StateId).map(|id| graph.state(id)));
    for (priority, heights) in heights {
        measure.resize(priority.level(), Vec::new());
        measure.push(vec![function(vars, states.iter().zip(heights.iter().copied()).collect())]);
    }
    graph.game.invariant_proof(&set(vars, states.iter().collect()), &measure)
}

pub(super) fn set(vars: &[Term], states: Vec<&State>) -> Term {
    let members = states.into_iter().map(|state| (state, Term::bool(true))).collect();
    diagram(vars, 0, members, &|cases| Term::or(cases.into_iter().map(|(test, rest)| Term::and([test, rest]))))
}

/// Its value in any other state is arbitrary.
fn function(vars: &[Term], values: Vec<(&State, i64)>) -> Term {
    let values = values.into_iter().map(|(state, value)| (state, Term::int(value))).collect();
    diagram(vars, 0, values, &|mut cases| {
        let last = cases.pop().map_or(Term::int(0), |(_, rest)| rest);
        cases.into_iter().rfold(last, |otherwise, (test, rest)| Term::ite(&test, &rest, &otherwise))
    })
}

/// The states agree on the variables before `position`. `join` gets tests that exclude each other, each with its term.
fn diagram(
    vars: &[Term],
    position: usize,
    entries: Vec<(&State, Term)>,
    join: &dyn Fn(Vec<(Term, Term)>) -> Term,
) -> Term {
    let Some(var) = vars.get(position) else {
        return entries.into_iter().next().map_or_else(|| join(Vec::new()), |(_, leaf)| leaf);
    };
    let mut by_value: Map<&Term, Vec<(&State, Term)>> = Map::default();
    entries.into_iter().for_each(|entry| by_value.entry(&entry.0[position]).or_default().push(entry));
    let mut tests: Map<Term, Vec<Term>> = Map::default();
    for (value, entries) in by_value {
        tests.entry(deep(|| diagram(vars, position + 1, entries, join))).or_default().push(var.equals(value));
    }
    // Equal functions must come out as equal terms.
    tests.values_mut().for_each(|own| own.sort());
    tests.sort_keys();
    join(tests.into_iter().map(|(rest, tests)| (Term::or(tests), rest)).collect())
}
