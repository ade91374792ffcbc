//! Signs that a problem does not say what its author meant. Each is looked for within a small budget.

use super::call::{unpacked, with_packed_calls};
use super::oracle::Oracle;
use super::replay::{Body, Input};
use super::{Call, Ending, Means, SLIP, Trace};
use crate::kernel::graph::CallGraph;
use crate::kernel::{self, Fixpoint, Kind, Op, Problem, Quantifier, Verdict};
use crate::logic::{Literal, Lowering, Map, Model, Pred, Term, deep, lower};
use std::sync::Arc;

/// How many steps from the query a state without a branch is looked for.
const DEEPEST_STUCK_STATE: usize = 40;
/// How many pairs of equations are tried in the other order.
const MOST_SWAPS: usize = 3;

pub enum Slip {
    /// No values satisfy the assumptions.
    Contradictory,
    /// A `nu` holds for all arguments, since nothing in its recursion can fail.
    Unconditional(Pred),
    /// At this call no branch of a `mu` applies, and so it holds, or fails.
    Stuck {
        call: Call,
        holds: bool,
    },
    /// With the two equations in the other order, the verdict is the opposite.
    Order(Pred, Pred),
    /// A system has no run, so every property holds.
    NoRun,
    /// It can reach this state, in which no action is enabled.
    Deadlock(Model),
    NeverEnabled(Arc<str>),
    /// Its property holds, and would fail if a run could stutter.
    ForcedStep,
}

/// The verdict is on a `check-valid`. Its trace is looked at if there is one already.
pub fn slips(verdict: &Verdict, trace: Option<&Trace>, means: Means) -> Vec<Slip> {
    let problem = verdict.problem();
    let search = Search { problem, graph: CallGraph::new(problem, problem.asked(true), |_| false), means };
    if verdict.is_valid() && search.has_contradiction() {
        return vec![Slip::Contradictory];
    }
    let mut slips = Vec::from_iter(search.unconditional().into_iter().map(Slip::Unconditional));
    slips.extend(if verdict.is_valid() { search.stuck_and_holding() } else { trace.and_then(stuck_and_failing) });
    slips.extend(search.deciding_order(verdict.is_valid()));
    slips
}

struct Search<'a> {
    problem: &'a Arc<Problem>,
    graph: CallGraph,
    means: Means<'a>,
}

impl Search<'_> {
    fn is_valid(&self, problem: Problem) -> Option<bool> {
        self.means.solve_briefly(problem).map(|verdict| verdict.is_valid())
    }

    fn oracle(&self) -> Option<Oracle> {
        Oracle::new(self.means.solvers, &self.means.stop.with_budget(SLIP)).ok()
    }

    fn has_contradiction(&self) -> bool {
        let denial = || Problem { goal: kernel::Term::bool(false), ..Problem::clone(self.problem) };
        !self.problem.assumptions.is_empty() && self.is_valid(denial()) == Some(true)
    }

    /// The greatest set of `nu`s whose bodies hold if they all do.
    fn unconditional(&self) -> Vec<Pred> {
        let (equations, mut lowering) = (&self.problem.equations, Lowering::default());
        let cycles = self.graph.components().into_iter().filter(|component| self.graph.is_cyclic(component));
        let recursive = cycles.flatten().map(|literal| literal.pred);
        let greatest = recursive.filter(|pred| equations[pred].fixpoint == Fixpoint::Greatest);
        let mut bodies: Map<Pred, Term> =
            greatest.map(|pred| (pred, lowering.signed(&equations[&pred].body, true))).collect();
        let Some(mut oracle) = self.oracle() else { return Vec::new() };
        loop {
            let assumed = |body: &Term| {
                with_packed_calls(body).map_calls(|pred, _| {
                    let callee = unpacked(pred);
                    Term::bool(callee.positive && bodies.contains_key(&callee.pred))
                })
            };
            let holding = bodies.iter().filter(|(_, body)| oracle.is_valid(&assumed(body)) == Ok(true));
            let holding = Map::from_iter(holding.map(|(&pred, body)| (pred, body.clone())));
            if holding.len() == bodies.len() {
                return bodies.into_keys().collect();
            }
            bodies = holding;
        }
    }

    /// A reachable call of "the goal, or after every step" that has neither.
    fn stuck_and_holding(&self) -> Option<Slip> {
        let own = |literal: Literal| Some((literal.complement(), stuck_states(self.problem, literal)?));
        let stuck: Map<Literal, Term> = self.graph.0.keys().copied().filter_map(own).collect();
        if stuck.is_empty() {
            return None;
        }
        let query = kernel::Term::of(Op::And, self.problem.assumptions.iter().cloned()).implies(&self.problem.goal);
        let target = |literal, _: &Body| stuck.get(&literal).cloned().unwrap_or(Term::bool(false));
        let mut input = Input::refuting(self.problem, query, &Model::default());
        let mut call =
            input.shortest_run(None, &target, &|_| true, DEEPEST_STUCK_STATE, &self.oracle()?).ok()??.pop()?;
        call.args.truncate(self.problem.equation(call.literal).params.len());
        Some(Slip::Stuck { call, holds: true })
    }

    /// Tries neighbours of different kinds within a component.
    fn deciding_order(&self, is_valid: bool) -> Option<Slip> {
        let mut pairs = Vec::new();
        for mut component in self.graph.components() {
            component.sort_by_key(|&literal| self.problem.position(literal));
            let alternates = |pair: &&[Literal]| self.problem.is_least(pair[0]) != self.problem.is_least(pair[1]);
            pairs.extend(component.windows(2).filter(alternates).map(|pair| (pair[0], pair[1])));
        }
        pairs.into_iter().take(MOST_SWAPS).find_map(|(outer, inner)| {
            let mut swapped = Problem::clone(self.problem);
            swapped.equations.swap_indices(self.problem.position(outer), self.problem.position(inner));
            (self.is_valid(swapped) == Some(!is_valid)).then_some(Slip::Order(outer.pred, inner.pred))
        })
    }
}

/// The parts of a `mu` that is an `or`, with and without calls. The literal is unnegated.
fn branches(problem: &Problem, literal: Literal) -> Option<(Vec<&kernel::Term>, Vec<&kernel::Term>)> {
    let Kind::Apply(Op::Or, parts) = problem.equation(literal).body.kind() else { return None };
    (literal.positive && problem.is_least(literal)).then(|| parts.iter().partition(|part| part.has_calls()))
}

/// Where no goal holds, and guarded steps hold only because no guard does.
fn stuck_states(problem: &Problem, literal: Literal) -> Option<Term> {
    let (steps, goals) = branches(problem, literal).filter(|(_, goals)| !goals.is_empty())?;
    let vacuous =
        steps.into_iter().filter(|part| is_guarded(part)).map(|part| lower(part).map_calls(|_, _| Term::bool(false)));
    let stuck = Term::and(goals.into_iter().map(|goal| !lower(goal)).chain([Term::or(vacuous)]));
    Some(stuck.nnf().with_fewer_quantifiers()).filter(|stuck| !stuck.is_false() && !stuck.has_quantifiers())
}

fn is_guarded(step: &kernel::Term) -> bool {
    deep(|| match step.kind() {
        Kind::Apply(Op::Implies, parts) => !parts[0].has_calls() && step.has_calls(),
        Kind::Apply(Op::And, parts) => parts.iter().all(is_guarded),
        Kind::Bind(Quantifier::Forall, _, body) => is_guarded(body),
        _ => false,
    })
}

fn stuck_and_failing(trace: &Trace) -> Option<Slip> {
    let call = Trace::reached(trace.steps.last()?);
    branches(&trace.problem, call.literal.complement()).filter(|(steps, _)| !steps.is_empty())?;
    matches!(trace.ending, Ending::Fails { .. }).then_some(Slip::Stuck { call, holds: false })
}
