//! A path that grows inside one solver, and avoids the goal before its last state.

use crate::base::{Halt, Stop};
use crate::logic::{Set, Term};
use crate::model::system::{Path, State, TransitionSystem};
use crate::solve::{Incremental, Solvers};

pub(super) struct Unrolling {
    pub system: TransitionSystem,
    path: Path,
    solver: Box<dyn Incremental>,
    /// What is asserted of every state.
    assumed: Set<Term>,
    /// That the last state meets the goal. A question that was cut off is asked again in the same words.
    arrival: Term,
}

impl Unrolling {
    /// With one state, of which nothing is asserted.
    pub fn new(system: TransitionSystem, solvers: &Solvers, stop: &Stop) -> Result<Unrolling, Halt> {
        let (path, solver) = (Path::new(&system), system.solver(solvers, stop)?);
        Ok(Unrolling { arrival: path.said_of(0, &system.goal, &system), system, path, solver, assumed: Set::default() })
    }

    pub fn steps(&self) -> usize {
        self.path.steps()
    }

    pub fn assert_at(&mut self, position: usize, formula: &Term) {
        self.solver.assert(&self.path.said_of(position, formula, &self.system));
    }

    /// Of the present states, and of those to come.
    pub fn assume_always(&mut self, facts: impl Iterator<Item = Term>) {
        let new = Term::and(facts.filter(|fact| self.assumed.insert(fact.clone())));
        if !new.is_true() {
            (0..=self.steps()).for_each(|position| self.assert_at(position, &new));
        }
    }

    pub fn ends_in_goal(&mut self, stop: &Stop) -> Result<bool, Halt> {
        self.solver.resume(stop);
        self.solver.check_assuming(std::slice::from_ref(&self.arrival))
    }

    /// Right after it has been found to end in the goal.
    pub fn states(&mut self) -> Result<Vec<State>, Halt> {
        self.path.values(self.path.steps(), &mut *self.solver)
    }

    pub fn extend(&mut self) {
        self.solver.assert(&Term::and([!&self.arrival, self.path.extend(&self.system)]));
        self.assert_at(self.steps(), &Term::and(self.assumed.iter().cloned()));
        self.arrival = self.path.said_of(self.steps(), &self.system.goal, &self.system);
    }
}
