//! Bounded model checking of Horn clauses, linear or not, by stratified inlining.
//!
//! Calls that are not unfolded yet must stay unused, and the unsat core says which to unfold next. See
//! Lal, Qadeer and Lahiri, "A Solver for Reachability Modulo Theories" (2012).
//!
//! The loop, which is the [`Unroller`]'s, keeps this: with the open calls unused every model is a
//! derivation, and with them unconstrained no derivation is lost. So an empty core ends the search.
//!
//! The paper picks the calls from a model of the over-approximation and inlines a tree. munu picks them
//! from the core, unfolds a little ahead, and lets calls that exclude each other share their callee.
//! What the ledger knows to be won counts as derived, and the search starts afresh when that grows.

use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Sort;
use crate::model::clauses::{Clauses, GameClauses, Purpose};
use crate::model::{Search, Task};
use crate::safety::unroll::Unroller;
use crate::solve::{Incremental, Profile};

/// Proves the task's side by a finite derivation.
#[derive(Default)]
pub struct Unfold {
    clauses: Option<GameClauses>,
    /// `None` once it has said all that it can about the clauses.
    unroller: Option<(Unroller, Box<dyn Incremental>)>,
}

impl Search for Unfold {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.clauses.as_ref().is_none_or(|clauses| clauses.is_stale(task)) {
            let Some(clauses) = task.clauses(Purpose::Derive, stop)? else { return Ok(None) };
            let solver = task.solvers.incremental(&Vec::from_iter(clauses.terms()), Profile::General, stop)?;
            self.unroller = Some((Unroller::new(Clauses::clone(&clauses)), solver));
            self.clauses = Some(clauses);
        }
        let (Some(clauses), Some((unroller, solver))) = (&self.clauses, &mut self.unroller) else { return Ok(None) };
        let derivation = unroller.any_derivation(&mut **solver, stop);
        if !matches!(derivation, Err(Halt::Stopped)) {
            self.unroller = None;
        }
        let Some(steps) = derivation? else { return Ok(None) };
        Ok(Some(clauses.derivation_proof(task, steps.into_iter().filter_map(|step| step.conclusion).collect())))
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}
