//! `get-trace`, `get-derivation`, `get-proof` and `get-strategy`, and what flags print of them.

use super::{Answer, Response, Session, unsupported};
use crate::base::Halt;
use crate::evidence::{self, Derivation, Means, Subject, Trace, text};
use crate::formats::Asked;
use crate::kernel::Verdict;
use crate::syntax::{Error, Sexpr};

impl Answer {
    /// The verdict, if it is the one that has this kind of evidence.
    fn verdict_if(&self, has_evidence: impl Fn(&Verdict) -> bool) -> Result<&Verdict, Halt> {
        let lacking = || Halt::GaveUp(format!("the last answer was {}", self.question.asked.word(self.is_valid())));
        self.verdict.as_ref().ok().filter(|verdict| has_evidence(verdict)).ok_or_else(lacking)
    }

    /// Shows at least `further` steps of an endless run that is no lasso.
    pub fn trace(&self, further: usize, means: Means) -> Result<Trace, Halt> {
        if self.question.asked.is_horn() {
            return Err(Halt::GaveUp("Horn clauses have (get-derivation) instead".into()));
        }
        let subject = match (&self.question.translation, self.question.asked) {
            (Some(translation), _) => Subject::System(translation),
            (None, Asked::Termination(_)) => Subject::Locations,
            (None, _) => Subject::Equations,
        };
        evidence::trace(self.verdict_if(|verdict| !verdict.is_valid())?, further, subject, means)
    }

    /// In the terms of the system, if it is about one.
    pub fn trace_text(&self, further: usize, means: Means) -> Result<String, Halt> {
        if let Some(breaches) = &self.breaches {
            let (run, problem) =
                breaches.smallest.as_ref().ok_or(Halt::GaveUp("the step has no plain values".into()))?;
            return Ok(text::run(run, problem));
        }
        let trace = self.trace(further, means)?;
        match &self.question.translation {
            Some(translation) => Ok(text::run(&evidence::run(&trace, translation, means)?, &trace.problem)),
            None => Ok(text::trace(&trace)),
        }
    }

    pub fn derivation(&self, means: Means) -> Result<Derivation, Halt> {
        if self.question.asked == Asked::Consistency && !self.question.clauses.is_empty() {
            return Err(Halt::GaveUp("it may differ with the values of the constants".into()));
        }
        if self.question.negates_relation() {
            return Err(Halt::GaveUp("a rule negates a predicate".into()));
        }
        if !self.question.asked.is_horn() {
            return Err(Halt::GaveUp("the last check was not about Horn clauses; try (get-trace)".into()));
        }
        evidence::derivation(self.verdict_if(|verdict| !verdict.is_valid())?, &self.question.clauses, means)
    }
}

impl Session {
    fn reply(
        &self,
        command: &Sexpr,
        what: &str,
        write: impl FnOnce(&Answer, Means) -> Result<String, Halt>,
    ) -> Result<Vec<Response>, Error> {
        let answer = self.current_answer(command)?;
        let text = self.with_means(|means| write(answer, means));
        Ok(vec![Response::Expression(text.map_err(|why| command.error(format!("there is no {what}: {why}")))?)])
    }

    pub(super) fn trace(&self, command: &Sexpr, steps: Option<&Sexpr>) -> Result<Vec<Response>, Error> {
        let count =
            |steps: &Sexpr| steps.numeral::<u16>().ok_or_else(|| steps.expected("a number of steps up to 65535"));
        let further = steps.map_or(Ok(0), count)?.into();
        self.reply(command, "trace", |answer, means| answer.trace_text(further, means))
    }

    pub(super) fn derivation(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        self.reply(command, "derivation", |answer, means| {
            Ok(text::derivation(&answer.derivation(means)?, &answer.question))
        })
    }

    pub(super) fn proof(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        if !self.last.as_ref().is_some_and(|answer| answer.question.asked.is_horn()) {
            return Ok(unsupported());
        }
        self.reply(command, "proof", |answer, means| text::proof(&answer.derivation(means)?, &answer.question))
    }

    pub(super) fn strategy(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        self.reply(command, "strategy", |answer, means| {
            Ok(text::strategy(&evidence::strategy(answer.verdict_if(|_| true)?, means)?))
        })
    }

    /// What `--trace` adds to a verdict that refutes: its trace or its derivation, or why there is none.
    pub(super) fn run_after(&self, answer: &Answer) -> Option<Result<String, String>> {
        let (question, is_valid) = (&answer.question, answer.is_valid()?);
        let is_about_clauses = question.asked.is_horn() || !question.clauses.is_empty();
        let refutes = match question.asked {
            // The problem is valid just if the clauses have no model.
            Asked::Consistency if is_about_clauses => is_valid,
            // Without a predicate, `sat` has a model to show, and no run.
            Asked::Consistency => !is_valid && !question.problem.asked(false).is_empty(),
            _ => !is_valid,
        };
        refutes.then(|| {
            self.with_means(|means| match is_about_clauses {
                true => Ok(text::derivation(&answer.derivation(means)?, question)),
                false => answer.trace_text(0, means),
            })
        })
    }

    /// What `:print-answer` and `:print-certificate` add to the answer of a `query`.
    pub(super) fn certificate_after(&self, answer: &Answer) -> Option<Result<String, String>> {
        let (question, verdict) = (&answer.question, answer.verdict.as_ref().ok()?);
        match verdict.is_valid() {
            true if question.prints_invariant => {
                Some(self.horn_model(question, verdict).map(|meanings| text::certificate(&meanings, &question.problem)))
            }
            false if question.prints_derivation => {
                Some(self.with_means(|means| text::answer(&answer.derivation(means)?, question)))
            }
            _ => None,
        }
    }
}
