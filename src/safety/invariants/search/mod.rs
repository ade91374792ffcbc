//! Safety by abstract interpretation of Horn clauses, with partitioning and threshold widening.
//!
//! The engine reads its side as clauses, and has [`invariants`](crate::safety::invariants)
//! over-approximate what they derive. If that excludes the goal, the other side has won.
//!
//! Its name is from Flanagan and Leino, "Houdini, an Annotation Assistant for ESC/Java" (2001),
//! which assumes all candidates and drops those that a counterexample breaks. The loop here is like
//! that, but there is no list of candidates: a broken fact is weakened, by a join or a widening.
//!
//! Invariant of the loop: whatever an analysis returns is closed under the clauses. So even when it
//! lets the goal in, the other side wins outside it, and that goes into the ledger.

#[cfg(test)]
mod tests;

use super::Analyses;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::model::clauses::{GameClauses, Purpose};
use crate::model::{Search, Task};

/// Proves the side opposite to the task's.
pub struct Houdini {
    reversed: bool,
    running: Option<(GameClauses, Analyses)>,
}

impl Houdini {
    /// Bounds what the facts lead to.
    pub fn from_facts() -> Houdini {
        Houdini { reversed: false, running: None }
    }

    /// Bounds what the goal leads to. Needs linear clauses.
    pub fn from_goal() -> Houdini {
        Houdini { reversed: true, running: None }
    }

    fn start(&self, task: &Task, stop: &Stop) -> Result<Option<(GameClauses, Analyses)>, Halt> {
        let clauses = task.clauses(Purpose::Solve, stop)?;
        let clauses = if self.reversed { clauses.and_then(|clauses| clauses.reversed()) } else { clauses };
        let Some(clauses) = clauses else { return Ok(None) };
        // Invariants of reversed clauses that let the goal in say nothing about who wins.
        let analyses = Analyses::new(&clauses, !self.reversed, stop)?;
        Ok(Some((clauses, analyses)))
    }
}

impl Search for Houdini {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.running.as_ref().is_none_or(|(clauses, _)| clauses.is_stale(task)) {
            self.running = self.start(task, stop)?;
        }
        let Some((clauses, analyses)) = &mut self.running else { return Ok(None) };
        while let Some(invariants) = analyses.next(clauses, task.solvers, stop)? {
            if invariants.exclude_goal {
                return Ok(Some(clauses.safety_proof(task, &invariants.formulas)));
            }
            task.opposite().record(clauses.safe_pieces(&invariants.formulas));
        }
        Ok(None)
    }
}
