//! Solving one question.

use crate::base::Stop;
use crate::formats::{Asked, Question, bounds};
use crate::logic::Pred;
use crate::portfolio::{Reason, Settings, Solver};
use crate::syntax::parse;
use crate::witness::Verdict;

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The time limit was reached.
    #[error("timeout")]
    Timeout,
    /// The check was cancelled.
    #[error("interrupted")]
    Interrupted,
    /// The memory limit was reached.
    #[error("memout")]
    OutOfMemory,
    /// Every engine gave up.
    #[error("incomplete")]
    Incomplete,
    /// Every engine gave up, after this trouble with the SMT solver.
    #[error("incomplete: {0}")]
    Solver(String),
    /// An assertion in scope was refused, so the problem is not the one that was sent.
    #[error("an assertion in scope was refused")]
    RefusedAssertion,
}

pub struct Answer {
    pub question: Question,
    pub verdict: Result<Verdict, Failure>,
    /// The response to `find-bounds`. The problem and the verdict are then about these bounds.
    pub bounds: Option<String>,
    /// After a failure, the cycle of predicates that the search left open.
    pub resisting: Vec<Pred>,
    pub statistics: Vec<(String, String)>,
}

impl Answer {
    pub fn find(question: Question, solver: &Solver, settings: &Settings, stop: &Stop) -> Answer {
        let verdict = Err(Failure::RefusedAssertion);
        let mut answer = Answer { question, verdict, bounds: None, resisting: Vec::new(), statistics: Vec::new() };
        if answer.question.lacks_assertion {
            return answer;
        }
        let search = stop.child();
        let memory = solver.solvers().guard_memory(&search);
        let problem = &mut answer.question.problem;
        let result = if let Asked::Bounds(pred) = answer.question.asked {
            solver.find_bounds(problem, pred, settings, &search).map(|found| {
                answer.bounds = Some(bounds::write(problem, pred, &found.lower, &found.upper, found.exact));
                *problem = found.problem;
                found.verdict
            })
        } else {
            let outcome = solver.check(problem, settings, &search);
            answer.statistics = outcome.statistics;
            outcome.answer
        };
        answer.verdict = result.map_err(|unsolved| {
            answer.resisting = unsolved.resisting;
            match unsolved.reason {
                _ if memory.exceeded() => Failure::OutOfMemory,
                _ if stop.is_cancelled() => Failure::Interrupted,
                _ if stop.check().is_err() => Failure::Timeout,
                Reason::Solver(trouble) => Failure::Solver(trouble),
                Reason::Stopped | Reason::Incomplete => Failure::Incomplete,
            }
        });
        answer
    }

    pub fn is_valid(&self) -> Option<bool> {
        self.verdict.as_ref().ok().map(Verdict::is_valid)
    }

    /// On one line, so that a client may read a line for each command.
    pub fn witness_text(&self) -> Option<String> {
        let text = self.verdict.as_ref().ok()?.witness().to_text(&self.question.problem);
        Some(parse(&text).map_or(text, |witness| witness.to_string()))
    }
}
