//! Checking queries and reading the answers.

use super::{Budget, Error, Query, Session};
use crate::portfolio;
use crate::session::{self, Failure};
use crate::solve::{Config, Solvers};
use std::path::PathBuf;

/// Answers queries. It keeps SMT solver processes alive, so make one and reuse it.
pub struct Solver(pub(super) portfolio::Solver);

/// What a check found out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The query holds, by a checked witness.
    Valid,
    /// The query fails, by a checked witness.
    Invalid,
    /// Neither was proved.
    Unknown(Failure),
}

/// A verdict and its evidence.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(super) verdict: Verdict,
    pub(super) witness: Option<String>,
    pub(super) counterexample: Option<Vec<(String, String)>>,
}

impl Solver {
    /// Uses the z3 or cvc5 that is beside this executable or on `PATH`.
    pub fn new() -> Result<Solver, Error> {
        Solver::start(Config::default())
    }

    /// Uses this executable, which is taken for cvc5 if its name says so.
    pub fn with_smt_solver(path: impl Into<PathBuf>) -> Result<Solver, Error> {
        Solver::start(Config { path: Some(path.into()), ..Config::default() })
    }

    fn start(config: Config) -> Result<Solver, Error> {
        let solvers = Solvers::new(config).map_err(|error| Error::NoSolver(format!("{error:#}")))?;
        Ok(Solver(portfolio::Solver::new(solvers)))
    }

    /// Searches until the checker accepts a witness, every engine gives up, or the budget ends.
    pub fn check(&mut self, query: &Query, budget: &Budget) -> Answer {
        let mut session = Session::from(Solver(self.0.clone()));
        session.set_budget(budget);
        session.answer(query)
    }
}

impl Verdict {
    pub(super) fn of(answer: &session::Answer) -> Verdict {
        match &answer.verdict {
            Ok(verdict) if verdict.is_valid() => Verdict::Valid,
            Ok(_) => Verdict::Invalid,
            Err(failure) => Verdict::Unknown(failure.clone()),
        }
    }
}

impl Answer {
    /// Valid, invalid or unknown.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The `(witness …)` that the checker accepted, unless the verdict is unknown.
    pub fn witness(&self) -> Option<&str> {
        self.witness.as_deref()
    }

    /// After an invalid verdict: the name and the SMT-LIB value of each constant, and of each variable of
    /// the query's leading `forall`s. Also `None` if the budget ended before those were found.
    pub fn counterexample(&self) -> Option<&[(String, String)]> {
        self.counterexample.as_deref()
    }
}
