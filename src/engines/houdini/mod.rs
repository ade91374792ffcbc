//! Invariants of Horn clauses, by Houdini (Flanagan and Leino) over implicit candidates.
//!
//! All candidates are assumed, and each state that a clause derives outside them discards those it
//! breaks. The candidates are affine equalities, congruences and bounds, each within a cell of the
//! relation's states. Attempts cut the states ever finer: by control flags, branches and goals.

mod cell;
mod closure;
mod domain;
mod hints;
mod path;
mod shrink;
#[cfg(test)]
mod tests;

use super::Search;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Term;
use crate::reason::Task;
use crate::reason::clauses::{Encoding, PerRelation, Purpose};
use closure::Closure;
use domain::{Cuts, Domain, Precision, Sums};
use hints::Hints;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const LADDER: [Precision; 10] = [
    Precision { cuts: Cuts::None, sums: Sums::None, congruences: false, patience: 0 },
    Precision { cuts: Cuts::Control, sums: Sums::None, congruences: false, patience: 0 },
    Precision { cuts: Cuts::None, sums: Sums::Pairs, congruences: true, patience: 2 },
    Precision { cuts: Cuts::Branches, sums: Sums::None, congruences: true, patience: 1 },
    Precision { cuts: Cuts::Control, sums: Sums::Pairs, congruences: false, patience: 1 },
    Precision { cuts: Cuts::Control, sums: Sums::None, congruences: true, patience: 0 },
    Precision { cuts: Cuts::Control, sums: Sums::Wide, congruences: false, patience: 2 },
    Precision { cuts: Cuts::Goals, sums: Sums::None, congruences: true, patience: 1 },
    Precision { cuts: Cuts::Goals, sums: Sums::Pairs, congruences: false, patience: 4 },
    Precision { cuts: Cuts::Parities, sums: Sums::Pairs, congruences: true, patience: 2 },
];
/// An attempt that takes longer goes to the back of the queue, with twice the time.
const FIRST_TURN: Duration = Duration::from_millis(500);

/// Proves the side opposite to the task's, and shares the invariants of failed attempts.
pub struct Houdini {
    reversed: bool,
    work: Option<Work>,
}

struct Work {
    clauses: Encoding,
    attempts: VecDeque<Attempt>,
}

struct Attempt {
    precision: Precision,
    closure: Closure,
    turn: Duration,
    spent: Duration,
}

impl Houdini {
    /// Bounds what the facts lead to.
    pub fn from_facts() -> Houdini {
        Houdini { reversed: false, work: None }
    }

    /// Bounds what the goal leads to. Needs linear clauses.
    pub fn from_goal() -> Houdini {
        Houdini { reversed: true, work: None }
    }
}

impl Search for Houdini {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.work.as_ref().is_none_or(|work| work.clauses.is_stale(task)) {
            let clauses = Encoding::of(task, Purpose::Solve, stop)?;
            let clauses = if self.reversed { clauses.and_then(|clauses| clauses.reversed()) } else { clauses };
            self.work = clauses.map(|clauses| Work::new(clauses, stop)).transpose()?;
        }
        self.work.as_mut().map_or(Ok(None), |work| work.run(task, stop))
    }
}

impl Work {
    fn new(clauses: Encoding, stop: &Stop) -> Result<Work, Halt> {
        let hints = Hints::of(&clauses, stop)?;
        let (mut attempts, mut tried) = (VecDeque::new(), Vec::new());
        for precision in LADDER {
            stop.check()?;
            let relations = clauses.params.iter().zip(&hints.atoms);
            let domains =
                PerRelation::from_iter(relations.map(|(params, atoms)| Domain::new(params, atoms, &hints, precision)));
            if !tried.contains(&domains) {
                tried.push(domains.clone());
                let closure = Closure::new(domains, !clauses.is_reversed() && precision.cuts <= Cuts::Control);
                let turn = if precision.cuts == Cuts::Control { 2 * FIRST_TURN } else { FIRST_TURN };
                attempts.push_back(Attempt { precision, closure, turn, spent: Duration::ZERO });
            }
        }
        Ok(Work { clauses, attempts })
    }

    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        while let Some(mut attempt) = self.attempts.pop_front() {
            let started = Instant::now();
            let (left, query_limit) = (attempt.turn.saturating_sub(attempt.spent), attempt.turn / 2);
            let completed = task.solvers.lease(&stop.within(left)).and_then(|mut smt| {
                smt.set_limit(Some(crate::base::Work(query_limit.as_millis() as u64)));
                attempt.closure.complete(&self.clauses, &mut smt)
            });
            attempt.spent += started.elapsed();
            log::debug!("houdini, {:?}: {completed:?} in {:?}", attempt.precision, attempt.spent);
            match completed {
                Ok(true) if attempt.closure.meets_goal => {
                    let pieces = self.clauses.safe_pieces(&self.solution(&attempt.closure));
                    task.opposite().record(pieces);
                }
                Ok(true) => {
                    let smt = task.solvers.lease(&stop.within(FIRST_TURN / 2));
                    let needed = smt.and_then(|mut smt| shrink::needed_part(&attempt.closure, &self.clauses, &mut smt));
                    let solution = needed.unwrap_or_else(|_| self.solution(&attempt.closure));
                    return Ok(Some(self.clauses.safety_proof(task, &solution)));
                }
                Ok(false) => {}
                Err(Halt::Unknown(_)) if attempt.spent < query_limit => {}
                Err(halt) if matches!(halt, Halt::Unknown(_)) || attempt.spent >= attempt.turn => {
                    self.postpone(attempt);
                }
                Err(halt) => {
                    self.attempts.push_front(attempt);
                    return Err(halt);
                }
            }
        }
        Ok(None)
    }

    /// Attempts that have not begun and have the same cells would take longer still, so they stay behind it.
    fn postpone(&mut self, attempt: Attempt) {
        let is_harder = |other: &Attempt| other.spent.is_zero() && other.precision.cuts == attempt.precision.cuts;
        let (harder, others): (VecDeque<_>, _) = self.attempts.drain(..).partition(is_harder);
        self.attempts = others;
        self.attempts.push_back(Attempt { turn: 2 * attempt.turn, ..attempt });
        self.attempts.extend(harder);
    }

    fn solution(&self, closure: &Closure) -> PerRelation<Term> {
        self.clauses.params.indices().map(|relation| closure.formula(relation)).collect()
    }
}
