//! The prover's steps: single calls, and cycles of steps taken many times at once.

use crate::logic::{Map, Num, Set, Substitution, Term, solve_equalities};
use crate::reason::arith::with_equalities;
use crate::reason::flow::Edge;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

pub(super) struct Step {
    pub id: usize,
    /// Its priority is the lowest among the calls.
    pub edge: Edge,
    pub params: Vec<Term>,
    pub choices: Vec<Term>,
    pub repeats: Option<Repeat>,
}

/// The step's choices are those of the cycle's first turn, and last the number of turns.
pub(super) struct Repeat {
    pub cycle: Arc<Cycle>,
    /// What each turn adds to the parameters and to the choices.
    pub shift: Map<Term, Num>,
}

/// A step from some state, with terms for its choices.
#[derive(Clone)]
pub(super) struct Taken {
    pub step: Arc<Step>,
    pub choices: Vec<Term>,
}

/// A step in the variables of a state, and new ones for the choices that stay open.
pub(super) struct Instance {
    pub taken: Taken,
    pub guard: Vec<Term>,
    pub next: Vec<Term>,
}

impl Step {
    pub fn new(edge: Edge, params: &[Term], choices: Vec<Term>, repeats: Option<Repeat>) -> Step {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);
        Step { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), edge, params: params.to_vec(), choices, repeats }
    }

    pub fn call(edge: Edge, params: &[Term]) -> Step {
        let choices = edge.choices(params).into_iter().collect();
        Step::new(edge, params, choices, None)
    }

    pub fn binding(&self, state: &[Term], choices: &[Term]) -> Substitution {
        self.params.iter().chain(&self.choices).cloned().zip(state.iter().chain(choices).cloned()).collect()
    }

    /// `None` if the guard is plainly false.
    pub fn from(self: &Arc<Step>, state: &[Term]) -> Option<Instance> {
        let mut choices: Vec<Term> = self.choices.iter().map(Term::fresh_copy).collect();
        let mut guard = self.binding(state, &choices).apply_all(&self.edge.guard);
        if guard.iter().any(Term::is_false) {
            return None;
        }
        if !choices.is_empty() {
            let definitions;
            (definitions, guard) = solve_equalities(&choices.iter().cloned().collect(), guard);
            choices = definitions.into_iter().collect::<Substitution>().apply_all(&choices);
        }
        let (guard, next) = (Term::and(guard), self.binding(state, &choices).apply_all(&self.edge.args));
        (!guard.is_false()).then(|| Instance {
            taken: Taken { step: self.clone(), choices },
            guard: guard.conjuncts(),
            next,
        })
    }

    /// The id of the first call that it makes.
    pub fn first_call(&self) -> usize {
        self.repeats.as_ref().map_or(self.id, |repeat| repeat.cycle.parts[0].step.first_call())
    }

    pub fn has_odd_call(&self) -> bool {
        self.repeats.as_ref().map_or(self.edge.priority.is_odd(), |repeat| repeat.cycle.has_odd_call())
    }
}

/// Steps from a node back to it, and the one edge that they make together.
pub(super) struct Cycle {
    pub params: Vec<Term>,
    /// Their choices are terms over the cycle's parameters and choices.
    pub parts: Vec<Taken>,
    pub edge: Edge,
    pub choices: Vec<Term>,
}

impl Cycle {
    pub fn new(steps: &[Arc<Step>]) -> Option<Cycle> {
        const LARGEST_ARGUMENT: usize = 200;
        let params = steps[0].params.clone();
        let priority = steps.iter().map(|step| step.edge.priority).min()?;
        let mut edge =
            Edge { priority, guard: Vec::new(), args: params.clone(), to: steps[0].edge.from?, ..steps[0].edge };
        let mut parts = Vec::new();
        for step in steps {
            let Instance { taken, guard, next } = step.from(&edge.args)?;
            if next.iter().any(|arg| arg.size() > LARGEST_ARGUMENT) {
                return None;
            }
            parts.push(taken);
            edge.guard.extend(guard);
            edge.args = next;
        }
        let open = |parts: &[Taken]| -> Set<Term> {
            let vars = Term::free_vars_of(parts.iter().flat_map(|part| &part.choices));
            vars.into_iter().filter(|var| !params.contains(var)).collect()
        };
        let (definitions, guard) = solve_equalities(&open(&parts), with_equalities(edge.guard));
        let mut solved: Substitution = definitions.into_iter().collect();
        parts.iter_mut().for_each(|part| part.choices = solved.apply_all(&part.choices));
        (edge.guard, edge.args) = (Term::and(guard).conjuncts(), solved.apply_all(&edge.args));
        Some(Cycle { choices: open(&parts).into_iter().collect(), params, parts, edge })
    }

    pub fn variables(&self) -> impl Iterator<Item = &Term> {
        self.params.iter().chain(&self.choices)
    }

    pub fn has_odd_call(&self) -> bool {
        self.parts.iter().any(|part| part.step.has_odd_call())
    }

    /// If the prover wins by going round for ever, the place of a call that restarts the measure.
    pub fn restart(&self) -> Option<usize> {
        let is_lowest = |part: &Taken| part.step.repeats.is_none() && part.step.edge.priority == self.edge.priority;
        match self.has_odd_call() {
            true => self.parts.iter().position(is_lowest).filter(|_| self.edge.priority.is_even()),
            false => Some(0),
        }
    }
}
