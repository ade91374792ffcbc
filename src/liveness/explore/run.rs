//! A symbolic run from the query, which grows and shrinks at its end.

use crate::arith::Simplex;
use crate::game::NodeId;
use crate::liveness::accelerate::{Successor, SymbolicTransition, TransitionId};
use crate::logic::{Map, Term};
use crate::model::flow::product_lemmas;
use std::sync::Arc;

/// A run is abandoned once a symbolic value is larger than this.
const LARGEST_VALUE: usize = 300;

pub(super) struct RunEntry {
    pub successor: Successor,
    /// The transitions from here that are yet to be tried, the next one last.
    pub options: Vec<Arc<SymbolicTransition>>,
}

#[derive(Default)]
pub(super) struct SymbolicRun {
    pub entries: Vec<RunEntry>,
    /// A relaxation of the guards, with one scope for each entry.
    condition: Simplex,
    /// How often the walk has made each call.
    pub uses: Map<TransitionId, usize>,
}

impl SymbolicRun {
    pub fn state(&self) -> &[Term] {
        self.entries.last().map_or(&[], |entry| &entry.successor.next)
    }

    pub fn node(&self) -> Option<NodeId> {
        self.entries.last().map(|entry| entry.successor.firing.transition.edge.to)
    }

    pub fn transitions_from(&self, start: usize) -> Vec<Arc<SymbolicTransition>> {
        self.entries[start..].iter().map(|entry| entry.successor.firing.transition.clone()).collect()
    }

    /// Opens a scope with these facts, unless they cannot hold.
    fn enter(&mut self, facts: &[Term]) -> bool {
        self.condition.push();
        facts.iter().for_each(|fact| self.condition.assume(fact));
        if facts.iter().any(Term::is_nonlinear) {
            product_lemmas(&mut self.condition, facts);
        }
        self.condition.is_feasible() || {
            self.condition.pop();
            false
        }
    }

    pub fn admits(&mut self, facts: &[Term]) -> bool {
        let admitted = self.enter(facts);
        if admitted {
            self.condition.pop();
        }
        admitted
    }

    /// Extends the run, unless the guard cannot hold or the values grow too large.
    pub fn take(&mut self, transition: &Arc<SymbolicTransition>) -> bool {
        let is_modest = |successor: &Successor| {
            successor.next.iter().all(|value| {
                value.size() <= LARGEST_VALUE && (!value.sort().is_numeric() || value.linear().constant.is_small())
            })
        };
        let Some(successor) = transition.fire(self.state()).filter(is_modest) else { return false };
        let possible = self.enter(&successor.guard);
        if possible {
            *self.uses.entry(transition.first_call()).or_default() += 1;
            self.entries.push(RunEntry { successor, options: Vec::new() });
        }
        possible
    }

    /// That each numeric parameter of the last node has a value which the run allows.
    pub fn sample_values(&mut self, params: &[Term]) -> Vec<Term> {
        // The check leaves a solution in the tableau.
        self.condition.is_feasible();
        let numbers = params.iter().zip(self.state()).filter(|(param, _)| param.sort().is_numeric());
        numbers.map(|(param, value)| param.equals(&Term::num(self.condition.value(&value.linear())))).collect()
    }

    pub fn back(&mut self) -> Option<RunEntry> {
        let entry = self.entries.pop()?;
        self.condition.pop();
        Some(entry)
    }

    /// Puts the accelerated transition in place of the entries from `start` on, or else after them.
    pub fn replace_cycle(&mut self, start: usize, accelerated: &Arc<SymbolicTransition>) -> bool {
        let mut undone = Vec::new();
        while self.entries.len() > start {
            undone.extend(self.back());
        }
        if self.take(accelerated) {
            return true;
        }
        for entry in undone.into_iter().rev() {
            self.condition.push();
            entry.successor.guard.iter().for_each(|fact| self.condition.assume(fact));
            self.entries.push(entry);
        }
        self.take(accelerated)
    }
}
