//! z3's Spacer (Komuravelli, Gurfinkel and Chaki), on the Horn clauses of a game.
//!
//! Its own inlining and slicing are off, since they leave quantifiers in models and gaps in
//! refutations.

mod reply;
mod script;
#[cfg(test)]
mod tests;

use super::Search;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::reason::Task;
use crate::reason::clauses::{Clauses, Purpose};
use reply::Answer;

/// One way to run Spacer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tuning {
    /// Global guidance (Krishnan and others), which curbs diverging lemmas.
    pub global: bool,
    /// Whether it starts from the invariants in the ledger.
    pub lemmas: bool,
    /// Whether it reads linear clauses from the goal to the facts.
    pub reversed: bool,
}

/// Proves either side of a game whose deriving side is the task's.
pub struct Spacer {
    /// Spacer cannot resume, so each turn tries the next of these. Each round has a new seed.
    tunings: Vec<Tuning>,
    turns: usize,
    /// Clauses about which it has said all that it can.
    exhausted: Vec<Clauses>,
}

impl Spacer {
    pub fn new(tunings: impl Into<Vec<Tuning>>) -> Spacer {
        Spacer { tunings: tunings.into(), turns: 0, exhausted: Vec::new() }
    }

    /// The answer, with the clauses that it is about. Where Spacer fails, the next tuning is tried.
    fn ask(&mut self, task: &Task, clauses: &Clauses, stop: &Stop) -> Result<Option<(Clauses, Answer)>, Halt> {
        for _ in 0..self.tunings.len() {
            match self.ask_once(task, clauses, stop) {
                Ok(Some(answer)) => return Ok(Some(answer)),
                Ok(None) | Err(Halt::Unknown(_) | Halt::GaveUp(_) | Halt::Failed(_)) => self.turns += 1,
                Err(Halt::Stopped) => {
                    self.turns += 1;
                    return Err(Halt::Stopped);
                }
            }
        }
        Ok(None)
    }

    fn ask_once(&self, task: &Task, clauses: &Clauses, stop: &Stop) -> Result<Option<(Clauses, Answer)>, Halt> {
        let tuning = self.tunings[self.turns % self.tunings.len()];
        let mut clauses = if tuning.lemmas { clauses.clone().with_lemmas(task) } else { clauses.clone() };
        if tuning.reversed {
            clauses = clauses.reversed().unwrap_or(clauses);
        }
        let seed = task.seed.wrapping_add((self.turns / self.tunings.len()) as u64) as u32;
        let script = script::write(&clauses, tuning, seed);
        log::debug!("spacer, {tuning:?}");
        let answer = reply::read(&task.solvers.run_script(stop, &script)?, &clauses);
        Ok(answer.map(|answer| (clauses, answer)))
    }

    fn search(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let mut exhausted = Vec::new();
        for purpose in [Purpose::Solve, Purpose::Derive] {
            let Some(clauses) = Clauses::of(task, purpose, stop)? else { continue };
            let is_exact = clauses.is_exact();
            match self.ask(task, &clauses, stop)? {
                Some((asked, Answer::Solution(solution))) if purpose == Purpose::Solve => {
                    self.exhausted = vec![clauses];
                    return Ok(Some(asked.safety_proof(task, &solution)));
                }
                Some((asked, Answer::Derivation(facts))) if is_exact || purpose == Purpose::Derive => {
                    self.exhausted = vec![clauses];
                    return Ok(Some(asked.derivation_proof(task, facts)));
                }
                _ => exhausted.push(clauses),
            }
            if is_exact {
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
}
