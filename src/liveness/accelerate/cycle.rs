//! Cycles of transitions.

use super::{Firing, Successor, SymbolicTransition};
use crate::arith::{Simplex, with_equalities};
use crate::logic::{Set, Substitution, Term, solve_equalities};
use crate::model::flow::Edge;
use std::sync::Arc;

/// A cycle is dropped if composing its transitions makes an argument larger than this.
const LARGEST_ARGUMENT: usize = 200;

/// Transitions from a node back to it, and the one edge that they make together.
pub struct Cycle {
    pub params: Vec<Term>,
    /// Their choices are terms over the cycle's parameters and choices.
    pub parts: Vec<Firing>,
    pub edge: Edge,
    pub choices: Vec<Term>,
}

impl Cycle {
    /// Composes the transitions. `None` if they plainly cannot follow each other, or give too large a result.
    pub fn new(transitions: &[Arc<SymbolicTransition>]) -> Option<Cycle> {
        let params = transitions[0].params.clone();
        let priority = transitions.iter().map(|transition| transition.edge.priority).min()?;
        let mut edge = Edge {
            priority,
            guard: Vec::new(),
            args: params.clone(),
            to: transitions[0].edge.from?,
            ..transitions[0].edge
        };
        let mut parts = Vec::new();
        for transition in transitions {
            let Successor { firing, guard, next } = transition.fire(&edge.args)?;
            if next.iter().any(|arg| arg.size() > LARGEST_ARGUMENT) {
                return None;
            }
            parts.push(firing);
            edge.guard.extend(guard);
            edge.args = next;
        }
        // A later guard often defines an earlier choice. Solving for it leaves fewer variables to accelerate.
        let open = |parts: &[Firing]| -> Set<Term> {
            let vars = Term::free_vars_of(parts.iter().flat_map(|part| &part.choices));
            vars.into_iter().filter(|var| !params.contains(var)).collect()
        };
        let (definitions, guard) = solve_equalities(&open(&parts), with_equalities(edge.guard));
        let mut solved: Substitution = definitions.into_iter().collect();
        parts.iter_mut().for_each(|part| part.choices = solved.apply_all(&part.choices));
        (edge.guard, edge.args) = (Term::and(guard).conjuncts(), solved.apply_all(&edge.args));
        Some(Cycle { choices: open(&parts).into_iter().collect(), params, parts, edge })
    }

    /// False if, from where `facts` hold, one turn surely cannot follow another.
    pub fn may_repeat(&self, facts: &[Term]) -> bool {
        let turn = Arc::new(SymbolicTransition::call(self.parts[0].transition.id, self.edge.clone(), &self.params));
        let Some(second) = turn.fire(&self.edge.args) else { return false };
        Simplex::of(facts.iter().chain(&self.edge.guard).chain(&second.guard)).is_feasible()
    }

    /// The parameters, then the choices.
    pub fn variables(&self) -> impl Iterator<Item = &Term> {
        self.params.iter().chain(&self.choices)
    }

    pub fn has_odd_call(&self) -> bool {
        self.parts.iter().any(|part| part.transition.has_odd_call())
    }

    /// If the prover wins by going round for ever, the place of a call that restarts the measure.
    pub fn measure_restart(&self) -> Option<usize> {
        let is_lowest =
            |part: &Firing| part.transition.repetition.is_none() && part.transition.edge.priority == self.edge.priority;
        match self.has_odd_call() {
            true => self.parts.iter().position(is_lowest).filter(|_| self.edge.priority.is_even()),
            false => Some(0),
        }
    }
}
