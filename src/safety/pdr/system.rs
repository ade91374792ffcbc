//! A transition system, as the linear clauses of one relation.

use super::HornPdr;
use crate::base::{Halt, Stop};
use crate::logic::{Set, Term, Value};
use crate::model::clauses::{Application, Clause, RelationId};
use crate::model::system::{State, TransitionSystem};
use crate::solve::Solvers;

const REACHABLE: RelationId = RelationId::from_raw_unchecked(0);

/// Decides which targets a system reaches. It keeps what it has learnt from one target to the next, and after a stop.
pub struct Pdr {
    pub system: TransitionSystem,
    /// Conjuncts that are inductive together. A search starts from them, and appends those that it finds.
    pub invariant: Vec<Term>,
    /// Made for the first target.
    search: Option<HornPdr>,
    target: Term,
}

impl Pdr {
    pub fn new(system: TransitionSystem, invariant: Vec<Term>) -> Pdr {
        Pdr { system, invariant, search: None, target: Term::bool(false) }
    }

    /// Grows whenever a target is excluded for a further step.
    pub fn progress(&self) -> u64 {
        self.search.as_ref().map_or(0, |search| search.rounds)
    }

    /// A path from an initial state into the target, which may have locals. With `None`, the invariant now excludes it.
    pub fn reach(&mut self, target: &Term, solvers: &Solvers, stop: &Stop) -> Result<Option<Vec<State>>, Halt> {
        let system = &self.system;
        let from = |state: &[Term], head, constraint| Clause {
            head,
            body: vec![Application { relation: REACHABLE, args: state.to_vec() }],
            constraint,
        };
        let search = self.search.get_or_insert_with(|| {
            let start = Clause { head: Some(REACHABLE), body: Vec::new(), constraint: system.initial.clone() };
            let step = from(&system.next, Some(REACHABLE), system.reversed().step);
            HornPdr::new(&vec![system.vars.clone()].into(), &[start, step], solvers, stop)
        });
        if std::mem::replace(&mut self.target, target.clone()) != *target {
            search.aim_at(&[from(&system.vars, None, target.clone())]);
        }
        self.invariant.iter().for_each(|formula| search.frames.assume(REACHABLE, formula.clone()));
        let facts = search.solve(stop);
        let known = Set::from_iter(self.invariant.iter().cloned());
        self.invariant.extend(search.frames.invariants(REACHABLE).difference(&known).cloned());
        let state = |(_, values): (RelationId, Vec<Value>)| values.iter().map(Value::to_term).collect();
        Ok(facts?.map(|facts| facts.into_iter().map(state).collect()))
    }
}
