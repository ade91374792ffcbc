//! Transition systems, as they were declared.

use crate::kernel::{Op, Quantifier, Term};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct System {
    pub name: Arc<str>,
    pub variables: Vec<Term>,
    pub initial: Term,
    /// Picked anew in each step. Actions and properties may mention them.
    pub inputs: Vec<Term>,
    pub actions: Vec<Action>,
    pub runs: Runs,
}

/// Which sequences of steps a property is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runs {
    /// Infinite ones, in which a state without an enabled action repeats.
    Stuttering,
    /// Infinite ones. A state without an enabled action is on none.
    Infinite,
    /// Also those that end. Only for a property that a finite run refutes whenever any run does.
    Any,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    pub name: Arc<str>,
    pub params: Vec<Term>,
    /// How many of those a trace lists. The rest are next values, which it shows in the state.
    pub listed_params: usize,
    pub guard: Term,
    /// The next value of each of the system's variables.
    pub updates: Vec<Term>,
    pub fairness: Option<Fairness>,
    /// The parameters for each of whose values it is fair apart.
    pub fair_for: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fairness {
    Weak,
    Strong,
}

impl Action {
    pub const DEADLOCK: &str = "deadlock";

    /// With no fairness.
    pub fn new(name: &str, params: Vec<Term>, guard: Term, updates: Vec<Term>) -> Action {
        Action {
            name: name.into(),
            listed_params: params.len(),
            params,
            guard,
            updates,
            fairness: None,
            fair_for: Vec::new(),
        }
    }

    pub fn is_enabled(&self) -> Term {
        Term::bind(Quantifier::Exists, self.params.clone(), self.guard.clone())
    }

    /// The same with values for some of its parameters.
    pub fn is_enabled_for(&self, fixed: &[Term], values: &[Term]) -> Term {
        let open = self.params.iter().filter(|param| !fixed.contains(param)).cloned().collect();
        Term::bind(Quantifier::Exists, open, self.guard.clone()).substitute(fixed, values)
    }
}

impl System {
    /// That some action is enabled.
    pub fn can_move(&self) -> Term {
        Term::bind(
            Quantifier::Exists,
            self.inputs.clone(),
            Term::of(Op::Or, self.actions.iter().map(Action::is_enabled)),
        )
    }

    /// Its actions and, if it stutters, the one that does so.
    pub fn steps(&self) -> Vec<Action> {
        let stutter = || Action::new(Action::DEADLOCK, Vec::new(), self.can_move().negation(), self.variables.clone());
        self.actions.iter().cloned().chain((self.runs == Runs::Stuttering).then(stutter)).collect()
    }
}
