//! A path of a system, with variables for its states.

use super::{State, TransitionSystem, state_in};
use crate::base::Halt;
use crate::logic::{Substitution, Term};
use crate::solve::Incremental;

pub struct Path {
    pub states: Vec<Vec<Term>>,
}

impl Path {
    /// With one state.
    pub fn new(system: &TransitionSystem) -> Path {
        Path { states: vec![system.vars.iter().map(Term::fresh_copy).collect()] }
    }

    pub fn steps(&self) -> usize {
        self.states.len() - 1
    }

    /// Adds a state, and gives the step to it.
    pub fn extend(&mut self, system: &TransitionSystem) -> Term {
        self.add_state(system).apply(&system.step)
    }

    /// Adds a state. The substitution renames the variables of the system's step to those of the step into that state.
    pub fn add_state(&mut self, system: &TransitionSystem) -> Substitution {
        self.states.push(system.vars.iter().map(Term::fresh_copy).collect());
        system.instance(&system.step, &self.states[self.steps() - 1], &self.states[self.steps()])
    }

    /// A formula with locals of its own, said of one state and, if it mentions that, the next.
    pub fn said_of(&self, position: usize, formula: &Term, system: &TransitionSystem) -> Term {
        let later = self.states.get(position + 1).map_or(&[][..], Vec::as_slice);
        system.instance(formula, &self.states[position], later).apply(formula)
    }

    /// Right after `sat`: the states up to this one.
    pub fn values(&self, last: usize, solver: &mut dyn Incremental) -> Result<Vec<State>, Halt> {
        let model = solver.model(&self.states[..=last].concat())?;
        Ok(self.states[..=last].iter().map(|vars| state_in(&model, vars)).collect())
    }
}
