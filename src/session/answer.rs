//! Solving one question.

use super::Response;
use super::induction::Breaches;
use crate::base::{Findings, Stop};
use crate::formats::{self, Asked, Question};
use crate::kernel::{self, Map, Verdict};
use crate::logic::{Pred, Problem, Quantifier, needs_instances};
use crate::portfolio::{Reason, Settings, Solver, Unsolved};
use crate::syntax::parse;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Failure {
    /// The time limit was reached.
    #[error("timeout")]
    Timeout,
    /// The check was cancelled.
    #[error("interrupted")]
    Interrupted,
    /// The limit on work, `:rlimit`, was reached.
    #[error("resourceout")]
    OutOfWork,
    /// The memory limit was reached. Only the program has one.
    #[error("memout")]
    OutOfMemory,
    /// The program's worker process died, in this way.
    #[error("incomplete: the worker process ended with {0}")]
    Crash(String),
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
    /// The limit that has ended some work, if one has.
    pub(super) fn of_limits(stop: &Stop) -> Option<Failure> {
        if stop.is_cancelled() {
            Some(Failure::Interrupted)
        } else if stop.is_interrupted() {
            Some(Failure::Timeout)
        } else {
            stop.check().is_err().then_some(Failure::OutOfWork)
        }
    }
}

pub struct Answer {
    /// If an instance has refuted it, it is restated for that.
    pub question: Question,
    /// After `find-bounds`, its problem is the one that states the bounds.
    pub verdict: Result<Verdict, Failure>,
    /// After a failure, the cycle of predicates that the search left open.
    pub resisting: Vec<Pred>,
    /// After a failure, how far the search has come.
    pub findings: Findings,
    /// After `not-inductive`.
    pub breaches: Option<Breaches>,
    pub statistics: Vec<(String, String)>,
}

impl Answer {
    pub fn find(question: Question, solver: &Solver, settings: &Settings, stop: &Stop) -> Answer {
        let mut answer = Answer::failed(question, Failure::RefusedAssertion);
        if answer.question.lacks_assertion {
            return answer;
        }
        let offered = [&answer.question.suggestions[..], &answer.question.inherited].concat();
        let lowered = || {
            let mut problem = Problem::from(answer.question.problem.clone()).with_suggestions(&offered);
            problem.hints.extend(answer.question.invariant_claims());
            problem
        };
        let result = match (stop.run(lowered), answer.question.asked) {
            (Err(_), _) => Err(Unsolved { reason: Reason::Stopped, resisting: Vec::new() }),
            (Ok(problem), Asked::Bounds(pred)) => solver.find_bounds(&problem, pred, settings, stop),
            (Ok(problem), _) => {
                let outcome = solver.check(&problem, settings, stop);
                answer.statistics = outcome.statistics;
                outcome.answer
            }
        };
        answer.verdict = match result {
            Ok(verdict) if is_about(&verdict, &answer.question) => {
                let quantified = verdict.quantified_obligations();
                log::info!("{quantified} obligations were checked with quantifiers");
                answer.statistics.push(("quantified-obligations".into(), quantified.to_string()));
                if let Some(instance) = verdict.instance() {
                    answer.question = answer.question.on_instance(instance);
                }
                Ok(verdict)
            }
            Ok(_) => {
                log::error!("the search gave a verdict about another problem");
                Err(Failure::Incomplete)
            }
            Err(unsolved) => {
                (answer.resisting, answer.findings) = (unsolved.resisting, stop.findings());
                Err(Failure::of_limits(stop).unwrap_or(match unsolved.reason {
                    Reason::Solver(trouble) => Failure::Solver(trouble),
                    Reason::Stopped | Reason::Incomplete => Failure::Incomplete,
                }))
            }
        };
        answer
    }

    fn failed(question: Question, failure: Failure) -> Answer {
        Answer {
            question,
            verdict: Err(failure),
            resisting: Vec::new(),
            findings: Findings::default(),
            breaches: None,
            statistics: Vec::new(),
        }
    }

    pub(super) fn without_question(failure: Failure) -> Answer {
        let nothing = kernel::Problem::closed(Map::default(), kernel::Term::bool(true));
        Answer::failed(Question::new(nothing, Asked::Validity), failure)
    }

    /// The response to the check.
    pub(super) fn announcement(&self) -> Response {
        if let Some(breaches) = &self.breaches {
            return Response::Expression(breaches.announcement());
        }
        match (&self.verdict, self.question.asked) {
            (Ok(verdict), Asked::Bounds(pred)) => Response::Expression(formats::bounds::write(verdict, pred)),
            (_, asked) => Response::Text(asked.word(self.is_valid()).into()),
        }
    }

    pub fn is_valid(&self) -> Option<bool> {
        self.verdict.as_ref().ok().map(Verdict::is_valid)
    }

    /// Whether the query holds and starts with an `exists`.
    pub fn has_example(&self) -> bool {
        let is_valid = self.question.asked == Asked::Validity && self.is_valid() == Some(true);
        let problem = &self.question.problem;
        is_valid && !problem.goal.leading(Quantifier::Exists).0.is_empty() && !needs_instances(problem)
    }

    /// On one line, so that a client may read a line for each command.
    pub fn witness_text(&self, with_choices: bool) -> Option<String> {
        let verdict = self.verdict.as_ref().ok()?;
        let mut witness = verdict.witness().clone();
        witness.choices.retain(|_, _| with_choices || witness.needs_choices);
        let text = formats::witness::text(&witness, verdict.problem());
        Some(parse(&text).map_or(text, |witness| witness.to_string()))
    }
}

/// The search is not trusted to have given the kernel the problem that was asked.
fn is_about(verdict: &Verdict, question: &Question) -> bool {
    let (checked, asked) =
        (verdict.instance().map_or(verdict.problem(), |instance| instance.original()), &question.problem);
    match question.asked {
        // The goal states the bounds, which are read off it.
        Asked::Bounds(_) => {
            checked.equations.iter().eq(&asked.equations)
                && (&checked.constants, &checked.assumptions) == (&asked.constants, &asked.assumptions)
        }
        _ => Arc::ptr_eq(checked, asked),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::Format;
    use crate::solve::{Config, Solvers};

    #[test]
    fn a_verdict_counts_only_for_its_own_problem() {
        let system = |kind| format!("(declare-pred P ()) (assert-equation {kind} P () P) (check-valid P)");
        let [asked, other] = ["nu", "mu"].map(|kind| Format::Script.read(&system(kind)).unwrap());
        let solver = Solver::new(Solvers::new(Config::default()).unwrap());
        let verdict = Answer::find(asked.clone(), &solver, &Settings::default(), &Stop::never()).verdict.unwrap();
        assert!(is_about(&verdict, &asked) && !is_about(&verdict, &other));
        let pred = *other.problem.equations.keys().next().unwrap();
        assert!(!is_about(&verdict, &Question { asked: Asked::Bounds(pred), ..other }));
    }
}
