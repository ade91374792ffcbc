//! Guesses the prover's strategy, and improves it by the plays that it loses (after Farzan and Kincaid).
//!
//! A strategy leaves a game in which the opponent alone chooses, which invariants and ranking can
//! prove. A lost play forbids the combination of decisions that it took. When no combination is
//! left, a site gets a new value to choose or is split by an atom. The proof names no choice.

mod blame;
mod board;
mod judge;
mod lasso;
mod learner;
mod outlook;
mod plan;
mod play;
mod safety;
mod separate;
mod skolem;
#[cfg(test)]
mod tests;

use super::Search;
use crate::base::{Halt, Stop, unless_unknown};
use crate::game::Proof;
use crate::reason::Task;
use crate::smt::Smt;
use blame::Blame;
use board::Board;
use judge::{Judge, Judgement};
use learner::Learner;
use outlook::Outlook;

/// Strategies tried at the lowest effort. Each level has twice as many.
const FIRST_TRIES: usize = 32;
const HIGHEST_EFFORT: usize = 8;

#[derive(Default)]
pub struct Strategy {
    /// What the ledger said when the board was made.
    outlook: Option<Outlook>,
    /// `None` if nothing more can be done with that outlook.
    work: Option<Work>,
}

struct Work {
    board: Board,
    learner: Learner,
    effort: usize,
    tries: usize,
}

impl Search for Strategy {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let (mut smt, outlook) = (task.solvers.lease(stop)?, Outlook::new(task));
        if self.outlook.as_ref() != Some(&outlook) {
            let board = unless_unknown(Board::new(task.game, &outlook, &mut smt), None)?;
            self.work = board.map(|board| Work { learner: Learner::new(&board), board, effort: 0, tries: 0 });
            self.outlook = Some(outlook);
        }
        let Some(work) = &mut self.work else { return Ok(None) };
        let proof = unless_unknown(work.search(task, &mut smt), None)?;
        self.work = None;
        Ok(proof)
    }
}

impl Work {
    fn search(&mut self, task: &Task, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        while self.effort <= HIGHEST_EFFORT {
            log::debug!("strategy {} at effort {}: {:?}", self.tries, self.effort, self.learner.plan);
            let blame = Blame::new(task.game, &self.board, &self.learner.plan);
            let mut judge = Judge { task, blame, stuck: &self.board.stuck, effort: self.effort, smt };
            let lesson = match judge.judgement()? {
                Judgement::Wins(pieces) => return Ok(Some(task.proof_with_ledger(pieces))),
                Judgement::Fails(lesson) => lesson,
            };
            log::debug!("{} decisions fail, certain: {}", lesson.decisions.len(), lesson.is_certain);
            let has_plan = self.learner.learn(lesson, &self.board, smt)?;
            self.tries += 1;
            if !has_plan || self.tries >= FIRST_TRIES << self.effort {
                if !self.learner.forget_doubts() && !has_plan {
                    break;
                }
                (self.effort, self.tries) = (self.effort + 1, 0);
            }
        }
        Ok(None)
    }
}
