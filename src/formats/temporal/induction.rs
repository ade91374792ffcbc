//! That some formulas about a system's state hold at the start, and are kept together by each action.

use super::{Action, System};
use crate::formats::terms::conjunction;
use crate::kernel::{Problem, Quantifier, Term};
use std::sync::Arc;

/// A named conjunct over a system's variables. It is never trusted.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub name: Arc<str>,
    pub formula: Term,
}

#[derive(Clone, Debug)]
pub struct Induction {
    pub system: Arc<System>,
    /// The user's own equations, constants and assumptions.
    pub base: Problem,
    pub invariants: Vec<Invariant>,
}

impl Induction {
    /// `None` for the start, and then each action.
    pub fn steps(&self) -> impl Iterator<Item = Option<&Action>> {
        [None].into_iter().chain(self.system.actions.iter().map(Some))
    }

    pub fn conjunction(&self) -> Term {
        conjunction(self.invariants.iter().map(|invariant| &invariant.formula))
    }

    /// Valid just if `kept` holds at the start, and the conjuncts imply both `implied` and that each action leads to `kept`.
    pub fn problem_keeping(&self, kept: &Term, implied: &Term) -> Problem {
        let closed = |(vars, formula)| Term::bind(Quantifier::Forall, vars, formula);
        let after_each = self.system.actions.iter().map(|action| closed(self.after(action, kept)));
        let consequences = conjunction(&Vec::from_iter([implied.clone()].into_iter().chain(after_each)));
        self.for_all_states(
            Vec::new(),
            conjunction(&[self.system.initial.implies(kept), self.conjunction().implies(&consequences)]),
        )
    }

    /// Valid just if the formula holds at the start, or after the action from each state that has all the conjuncts.
    /// Its leading variables are the system's, and then what the action picks.
    pub fn problem_for(&self, step: Option<&Action>, formula: &Term) -> Problem {
        match step.map(|action| self.after(action, formula)) {
            Some((picks, holds)) => self.for_all_states(picks, self.conjunction().implies(&holds)),
            None => self.for_all_states(Vec::new(), self.system.initial.implies(formula)),
        }
    }

    /// What the action picks, and that the formula holds after it.
    fn after(&self, action: &Action, formula: &Term) -> (Vec<Term>, Term) {
        let holds = action.guard.implies(&formula.substitute(&self.system.variables, &action.updates));
        ([&self.system.inputs[..], &action.params].concat(), holds)
    }

    fn for_all_states(&self, picks: Vec<Term>, formula: Term) -> Problem {
        let goal = Term::bind(Quantifier::Forall, [self.system.variables.clone(), picks].concat(), formula);
        Problem { goal, ..self.base.clone() }
    }
}
