//! Checking queries and reading the answers.

use super::{Error, Query};
use crate::base::Stop;
use crate::portfolio::{self, Settings};
use crate::session::{self, Failure};
use crate::smt::{Config, Solvers};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Answers queries. It keeps SMT solver processes alive, so make one and reuse it.
pub struct Solver(pub(super) portfolio::Solver);

/// How long checks may run, and the means to end them early.
#[derive(Clone, Debug)]
pub struct Budget {
    time: Option<Duration>,
    stop: Stop,
}

/// Ends the running and the later checks of a [`Budget`], from any thread.
#[derive(Clone, Debug)]
pub struct Cancel(Stop);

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
    verdict: Verdict,
    witness: Option<String>,
    counterexample: Option<Vec<(String, String)>>,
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
        let deadline = budget.time.and_then(|time| Instant::now().checked_add(time));
        let stop = deadline.map_or_else(|| budget.stop.child(), |deadline| budget.stop.until(deadline));
        let settings = Settings::default();
        let found = session::Answer::find(query.0.clone(), &self.0, &settings, &stop);
        let verdict = Verdict::of(&found);
        let values = (verdict == Verdict::Invalid).then(|| found.counterexample(&self.0, &settings, &stop).ok());
        let counterexample = values.flatten().map(|model| session::printed_values(&model));
        Answer { verdict, witness: found.witness_text(false), counterexample }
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

impl Budget {
    /// No time limit.
    pub fn unlimited() -> Budget {
        Budget { time: None, stop: Stop::never() }
    }

    /// This much time for each check.
    pub fn time(limit: Duration) -> Budget {
        Budget { time: Some(limit), stop: Stop::never() }
    }

    /// A handle to send to another thread.
    pub fn cancel_handle(&self) -> Cancel {
        Cancel(self.stop.clone())
    }
}

impl Cancel {
    /// Makes the checks answer [`Verdict::Unknown`].
    pub fn cancel(&self) {
        self.0.cancel();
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
