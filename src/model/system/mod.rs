//! Transition systems whose relation is one shared formula, never a list of paths.
//!
//! A game in which one side makes all moves is such a system: `game` reads it so, and `proofs` has the ways
//! back. `path` unrolls, `history` states a proof by k-induction, and `simulation` and `excursion` make random runs.

mod excursion;
mod game;
mod history;
mod one_call;
mod path;
mod proofs;
mod remainders;
mod simulation;

pub use excursion::Excursions;
pub use game::GameSystem;
pub use path::Path;
pub use proofs::{CycleState, Extent, Lasso};
pub use simulation::{Simulation, model_of};

use crate::base::{Halt, Stop};
use crate::logic::{Model, Set, Substitution, Term};
use crate::model::predicates::{atoms, is_over};
use crate::solve::{Incremental, Profile, Smt, Solvers};

/// A value for each variable of a system.
pub type State = Vec<Term>;

/// Its formulas are in negation normal form, and have no quantifier. Any variable that is not listed is a *local* of
/// one formula, and is read existentially.
#[derive(Clone, Debug)]
pub struct TransitionSystem {
    pub vars: Vec<Term>,
    /// Their values after a step.
    pub next: Vec<Term>,
    pub initial: Term,
    pub step: Term,
    pub goal: Term,
}

impl TransitionSystem {
    /// A solver that suits many queries about it.
    pub fn lease(&self, solvers: &Solvers, stop: &Stop) -> Result<Smt, Halt> {
        solvers.lease_for(&self.formulas(), Profile::Linear, stop)
    }

    /// One that suits a search for long runs.
    pub fn lease_for_runs(&self, solvers: &Solvers, stop: &Stop) -> Result<Smt, Halt> {
        solvers.lease_for(&self.formulas(), Profile::Bounds, stop)
    }

    /// As [`TransitionSystem::lease`], behind the interface that may stand for a SAT solver.
    pub fn solver(&self, solvers: &Solvers, stop: &Stop) -> Result<Box<dyn Incremental>, Halt> {
        solvers.incremental(&self.formulas(), Profile::Linear, stop)
    }

    /// What a step may choose: the next state and its own locals.
    pub fn choices(&self) -> Vec<Term> {
        [self.next.clone(), self.locals_of(&self.step)].concat()
    }

    pub fn formulas(&self) -> [&Term; 3] {
        [&self.initial, &self.step, &self.goal]
    }

    /// A formula about a state, said of the next.
    pub fn primed(&self, formula: &Term) -> Term {
        formula.substitute(&self.vars, &self.next)
    }

    pub fn at(&self, formula: &Term, state: &[Term]) -> Term {
        formula.substitute(&self.vars, state)
    }

    /// Its steps taken backward, from the goal to the initial states.
    pub fn reversed(&self) -> TransitionSystem {
        let step = self.step.substitute(&self.both_states(), &[&self.next[..], &self.vars].concat());
        TransitionSystem { initial: self.goal.clone(), goal: self.initial.clone(), step, ..self.clone() }
    }

    pub fn both_states(&self) -> Vec<Term> {
        [&self.vars[..], &self.next].concat()
    }

    pub fn locals_of(&self, formula: &Term) -> Vec<Term> {
        Vec::from_iter(formula.free_vars().difference(&Set::from_iter(self.both_states())).cloned())
    }

    /// Puts in two states, and new locals for those of the formula.
    pub fn instance(&self, formula: &Term, now: &[Term], later: &[Term]) -> Substitution {
        let states = self.vars.iter().zip(now).chain(self.next.iter().zip(later));
        let locals = self.locals_of(formula).into_iter().map(|local| (local.clone(), local.fresh_copy()));
        states.map(|(var, term)| (var.clone(), term.clone())).chain(locals).collect()
    }

    /// The atoms that it tests of one state.
    pub fn predicates(&self) -> Set<Term> {
        let (vars, next) = (Set::from_iter(self.vars.iter().cloned()), Set::from_iter(self.next.iter().cloned()));
        let mut unprimed = Substitution::new(&self.next, &self.vars);
        let own = |atom: Term| {
            if is_over(&atom, &next) { Some(unprimed.apply(&atom)) } else { is_over(&atom, &vars).then_some(atom) }
        };
        atoms([&self.goal, &self.step, &self.initial]).into_iter().filter_map(own).collect()
    }
}

/// The values that a model gives to these variables.
pub fn state_in(model: &Model, vars: &[Term]) -> State {
    vars.iter().map(|var| model.0[var].to_term()).collect()
}
