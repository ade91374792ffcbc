//! The only source of verdicts.

use std::time::Duration;

use super::Witness;
use super::obligations::{Obligations, Subject};
use super::validity::Prover;
use crate::base::{Halt, Stop};
use crate::logic::Problem;
use crate::smt::Solvers;

/// How many neighbouring claims a call may use, attempt by attempt. See [`super::pieces`].
const REACHES: [usize; 4] = [4, 32, 256, usize::MAX];
/// For each query of an attempt that leaves claims out, and so may fail for that reason alone.
const TRIAL_LIMIT: Duration = Duration::from_millis(500);

/// A witness that the checker has accepted.
#[derive(Clone, Debug)]
pub struct Verdict {
    witness: Witness,
}

impl Verdict {
    pub fn is_valid(&self) -> bool {
        self.witness.valid
    }

    pub fn witness(&self) -> &Witness {
        &self.witness
    }
}

/// Why a witness gave no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// It breaks a rule.
    #[error("rejected: {0}")]
    Rejected(String),
    /// Time ran out, or the SMT solver gave up.
    #[error("undecided: {0}")]
    Undecided(String),
}

/// Accepts the witness if it proves its verdict about this problem.
pub fn check(problem: &Problem, witness: &Witness, solvers: &Solvers, stop: &Stop) -> Result<Verdict, Refusal> {
    let mut obligations = Obligations::new(problem, witness, stop).map_err(Refusal::Rejected)?;
    let mut prover = Prover::new(solvers, stop).map_err(|_| Refusal::Undecided("the check was stopped".into()))?;
    for (pred, sorts) in obligations.uninterpreted() {
        prover.declare_predicate(pred, sorts);
    }
    let mut undecided = None;
    for subject in obligations.subjects() {
        match holds(subject, &mut obligations, &mut prover) {
            Ok(true) => {}
            Ok(false) => return Err(Refusal::Rejected(format!("{} does not hold", obligations.describe(subject)))),
            Err(Halt::Stopped) => {
                return Err(Refusal::Undecided(format!("the check was stopped at {}", obligations.describe(subject))));
            }
            Err(halt) => undecided = undecided.or_else(|| Some(format!("{}: {halt}", obligations.describe(subject)))),
        }
    }
    match undecided {
        None => Ok(Verdict { witness: witness.clone() }),
        Some(why) => Err(Refusal::Undecided(why)),
    }
}

fn holds(subject: Subject, obligations: &mut Obligations, prover: &mut Prover) -> Result<bool, Halt> {
    for reach in REACHES {
        let goal = obligations.goal(subject, reach)?;
        if !goal.is_narrowed {
            return prover.implies(&goal.premise, &goal.conclusion, None);
        }
        if prover.implies(&goal.premise, &goal.conclusion, Some(TRIAL_LIMIT)) == Ok(true) {
            return Ok(true);
        }
    }
    unreachable!("the last reach leaves no claim out")
}
