//! Transitions: single calls, and cycles taken many times at once.

use super::Cycle;
use crate::logic::{Map, Num, Substitution, Term, solve_equalities};
use crate::model::flow::Edge;
use std::sync::Arc;

/// Whoever makes transitions numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TransitionId(pub usize);

/// An edge with its variables listed, and the cycle that it stands for if it is accelerated.
pub struct SymbolicTransition {
    pub id: TransitionId,
    /// Its priority is the lowest among the calls.
    pub edge: Edge,
    pub params: Vec<Term>,
    pub choices: Vec<Term>,
    pub repetition: Option<Repetition>,
}

/// What an accelerated transition repeats. Its choices are those of the first turn, then the number of turns.
pub struct Repetition {
    pub cycle: Arc<Cycle>,
    /// What each turn adds to the parameters and to the choices.
    pub increment: Map<Term, Num>,
}

/// A transition from some state, with terms for its choices.
#[derive(Clone)]
pub struct Firing {
    pub transition: Arc<SymbolicTransition>,
    pub choices: Vec<Term>,
}

/// The result of firing a transition, over the variables of the state and new ones for the open choices.
pub struct Successor {
    pub firing: Firing,
    pub guard: Vec<Term>,
    pub next: Vec<Term>,
}

impl SymbolicTransition {
    pub fn call(id: TransitionId, edge: Edge, params: &[Term]) -> SymbolicTransition {
        let choices = edge.choices(params).into_iter().collect();
        SymbolicTransition { id, edge, params: params.to_vec(), choices, repetition: None }
    }

    /// Puts these terms for the parameters and the choices.
    pub fn binding(&self, state: &[Term], choices: &[Term]) -> Substitution {
        self.params.iter().chain(&self.choices).cloned().zip(state.iter().chain(choices).cloned()).collect()
    }

    /// Takes the transition from a symbolic state. `None` if the guard is plainly false.
    pub fn fire(self: &Arc<SymbolicTransition>, state: &[Term]) -> Option<Successor> {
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
        (!guard.is_false()).then(|| Successor {
            firing: Firing { transition: self.clone(), choices },
            guard: guard.conjuncts(),
            next,
        })
    }

    /// The id of the first call that it makes.
    pub fn first_call(&self) -> TransitionId {
        self.repetition.as_ref().map_or(self.id, |repetition| repetition.cycle.parts[0].transition.first_call())
    }

    pub fn has_odd_call(&self) -> bool {
        self.repetition.as_ref().map_or(self.edge.priority.is_odd(), |repetition| repetition.cycle.has_odd_call())
    }
}
