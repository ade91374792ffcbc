//! Decides reachability by munu's own [property-directed reachability](crate::safety::pdr), strengthened by cheap
//! invariants. Unlike Spacer it needs no z3, and keeps its frames from one slice to the next. It takes linear
//! clauses only, with the node as one more variable.

use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::{Sort, Term};
use crate::model::system::GameSystem;
use crate::model::{Search, Task};
use crate::safety::facts::known_invariant;
use crate::safety::pdr;
use std::sync::Arc;

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Pdr {
    running: Option<(Arc<GameSystem>, pdr::Pdr)>,
}

impl Search for Pdr {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.running.is_none() {
            let Some(game) = task.system(stop)? else { return Ok(None) };
            let pdr = pdr::Pdr::new(game.oriented(), known_invariant(task, &game, stop)?);
            self.running = Some((game, pdr));
        }
        let (game, pdr) = self.running.as_mut().expect("made above");
        Ok(match pdr.reach(&pdr.system.goal.clone(), task.solvers, stop)? {
            Some(path) => Some(game.path_proof(path)),
            None => game.priorities.is_empty().then(|| game.invariant_proof(&Term::and(pdr.invariant.clone()), &[])),
        })
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}
