//! Solving one question.

use crate::base::Stop;
use crate::formats::{self, Asked, Question};
use crate::kernel::Verdict;
use crate::logic::{Pred, Problem, Quantifier};
use crate::portfolio::{Reason, Settings, Solver, Unsolved};
use crate::smt::MemoryGuard;
use crate::syntax::parse;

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

impl Failure {
    /// The limit that has ended some work, if one has. `stop` is the parent of the one that the guard cancels.
    pub(super) fn of_limits(memory: &MemoryGuard, stop: &Stop) -> Option<Failure> {
        if memory.exceeded() {
            Some(Failure::OutOfMemory)
        } else if stop.is_cancelled() {
            Some(Failure::Interrupted)
        } else {
            stop.check().is_err().then_some(Failure::Timeout)
        }
    }
}

pub struct Answer {
    pub question: Question,
    /// After `find-bounds`, its problem is the one that states the bounds.
    pub verdict: Result<Verdict, Failure>,
    /// After a failure, the cycle of predicates that the search left open.
    pub resisting: Vec<Pred>,
    pub statistics: Vec<(String, String)>,
}

impl Answer {
    pub fn find(question: Question, solver: &Solver, settings: &Settings, stop: &Stop) -> Answer {
        let verdict = Err(Failure::RefusedAssertion);
        let mut answer = Answer { question, verdict, resisting: Vec::new(), statistics: Vec::new() };
        if answer.question.lacks_assertion {
            return answer;
        }
        let search = stop.child();
        let memory = solver.solvers().guard_memory(&search);
        let offered = [&answer.question.suggestions[..], &answer.question.inherited].concat();
        let lowered = || Problem::from(answer.question.problem.clone()).with_suggestions(&offered);
        let result = match (search.run(lowered), answer.question.asked) {
            (Err(_), _) => Err(Unsolved { reason: Reason::Stopped, resisting: Vec::new() }),
            (Ok(problem), Asked::Bounds(pred)) => solver.find_bounds(&problem, pred, settings, &search),
            (Ok(problem), _) => {
                let outcome = solver.check(&problem, settings, &search);
                answer.statistics = outcome.statistics;
                outcome.answer
            }
        };
        if let Ok(verdict) = &result {
            let quantified = verdict.quantified_obligations();
            log::info!("{quantified} obligations were checked with quantifiers");
            answer.statistics.push(("quantified-obligations".into(), quantified.to_string()));
        }
        answer.verdict = result.map_err(|unsolved| {
            answer.resisting = unsolved.resisting;
            Failure::of_limits(&memory, stop).unwrap_or(match unsolved.reason {
                Reason::Solver(trouble) => Failure::Solver(trouble),
                Reason::Stopped | Reason::Incomplete => Failure::Incomplete,
            })
        });
        answer
    }

    pub fn is_valid(&self) -> Option<bool> {
        self.verdict.as_ref().ok().map(Verdict::is_valid)
    }

    /// Whether the query holds and starts with an `exists`.
    pub fn has_example(&self) -> bool {
        let is_valid = self.question.asked == Asked::Validity && self.is_valid() == Some(true);
        is_valid && !self.question.problem.goal.leading(Quantifier::Exists).0.is_empty()
    }

    /// On one line, so that a client may read a line for each command.
    pub fn witness_text(&self, with_choices: bool) -> Option<String> {
        let verdict = self.verdict.as_ref().ok()?;
        let mut witness = verdict.witness().clone();
        witness.choices.retain(|_, _| with_choices);
        let text = formats::witness::text(&witness, verdict.problem());
        Some(parse(&text).map_or(text, |witness| witness.to_string()))
    }
}
