//! Property-directed reachability on the Horn clauses of a game, by z3's Spacer.
//!
//! Spacer blocks the states that the goal needs, depth by depth, until its lemmas are inductive or it
//! meets a derivation. See Komuravelli, Gurfinkel and Chaki, "SMT-Based Model Checking for Recursive
//! Programs" (2014), and for [`Tuning::global`] Vediramana Krishnan, Chen, Shoham and Gurfinkel,
//! "Global Guidance for Local Generalization in Model Checking" (2020).
//!
//! That loop is z3's. The one here keeps this: the clauses for [`Purpose::Solve`] derive at least what
//! the prover wins, so their solutions count, and those for [`Purpose::Derive`] at most that, so their
//! derivations count.
//!
//! The papers need a problem that is all Horn clauses. munu takes any game, puts the ledger's bounds
//! for the calls that do not fit, and asks again when those improve. It also restarts with other tunings.

#[cfg(test)]
mod tests;

use super::{HornAnswer, SpacerOptions};
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Sort;
use crate::model::clauses::{GameClauses, Purpose};
use crate::model::{Search, Task};
use crate::safety::spacer;

/// One way to run Spacer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    /// Global guidance, which curbs diverging lemmas.
    pub global: bool,
    /// Whether it starts from the invariants in the ledger.
    pub lemmas: bool,
    /// Whether it reads linear clauses from the goal to the facts.
    pub reversed: bool,
    /// Whether z3 may transform the clauses, after which it can only show that they have a solution.
    pub transformed: bool,
}

/// Proves either side of a game whose deriving side is the task's.
pub struct Spacer {
    /// Spacer cannot resume, so each attempt takes the next of these. Each round has a new seed.
    tunings: Vec<Tuning>,
    /// Those that ended without an answer.
    attempts: usize,
    /// Clauses about which it has said all that it can.
    exhausted: Vec<GameClauses>,
}

impl Spacer {
    pub fn new(tunings: impl Into<Vec<Tuning>>) -> Spacer {
        Spacer { tunings: tunings.into(), attempts: 0, exhausted: Vec::new() }
    }

    /// The answer, with the clauses that it is about. Where Spacer fails, the next tuning is tried.
    fn ask(
        &mut self,
        task: &Task,
        clauses: &GameClauses,
        stop: &Stop,
    ) -> Result<Option<(GameClauses, HornAnswer)>, Halt> {
        let count = self.tunings.len();
        for _ in 0..count {
            let Tuning { global, lemmas, reversed, transformed } = self.tunings[self.attempts % count];
            let options = SpacerOptions {
                global,
                reversed,
                transformed,
                seed: task.seed.wrapping_add((self.attempts / count) as u64),
            };
            let asked = if lemmas { clauses.clone().with_lemmas(task) } else { clauses.clone() };
            let result = spacer::solve(&asked, &[options], task.solvers, stop);
            if let Ok(Some(answer)) = result {
                return Ok(Some((asked, answer)));
            }
            self.attempts += 1;
            result?;
        }
        Ok(None)
    }

    fn search(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let mut exhausted = Vec::new();
        for purpose in [Purpose::Solve, Purpose::Derive] {
            let Some(clauses) = task.clauses(purpose, stop)? else { continue };
            let is_exact = clauses.is_exact();
            match self.ask(task, &clauses, stop)? {
                Some((asked, HornAnswer::Solution(solution))) if purpose == Purpose::Solve => {
                    self.exhausted = vec![clauses];
                    return Ok(Some(asked.safety_proof(task, &solution)));
                }
                Some((asked, HornAnswer::Derivation(facts))) if is_exact || purpose == Purpose::Derive => {
                    self.exhausted = vec![clauses];
                    return Ok(Some(asked.derivation_proof(task, facts)));
                }
                _ => exhausted.push(clauses),
            }
            if is_exact {
                // The other purpose would give the same clauses.
                break;
            }
        }
        self.exhausted = exhausted;
        Ok(None)
    }
}

impl Search for Spacer {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let has_news = self.exhausted.is_empty() || self.exhausted.iter().any(|clauses| clauses.is_stale(task));
        if !has_news || !task.solvers.is_z3() {
            return Ok(None);
        }
        self.search(task, stop)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}
