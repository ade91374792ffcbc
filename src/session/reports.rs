//! What is said about an answer: its word, its witness and its explanation.

use super::{Answer, Failure, Response, Session, printed_values, text};
use crate::explain;
use crate::formats::{Asked, bounds};
use crate::logic::Model;
use crate::syntax::{Error, Sexpr, quote_string, quote_symbol};

impl Session {
    /// The last answer, if it is still about the assertions in scope.
    pub(super) fn current_answer(&self, command: &Sexpr) -> Result<&Answer, Error> {
        match &self.last {
            None => Err(command.error("there has been no check yet")),
            Some(_) if self.is_stale => Err(command.error("the assertions have changed since the last check")),
            Some(answer) => Ok(answer),
        }
    }

    /// The response to the check that has just ended.
    pub(super) fn announce(&self, answer: &Answer) -> Vec<Response> {
        let mut responses = match (&answer.verdict, answer.question.asked) {
            (Ok(verdict), Asked::Bounds(pred)) => vec![Response::Expression(bounds::write(verdict, pred))],
            (_, asked) => text(asked.word(answer.is_valid())),
        };
        let evidence = self.limits().enforce(|| self.evidence(answer));
        responses.extend(evidence.unwrap_or_else(|failure| {
            text(format!("(error {})", quote_string(&format!("{failure} while the evidence was written"))))
        }));
        responses
    }

    /// What the options add to a verdict.
    fn evidence(&self, answer: &Answer) -> Vec<Response> {
        let mut responses = Vec::new();
        if self.options.prints_witness {
            responses.extend(answer.witness_text(self.options.prints_choices).map(Response::Expression));
            responses.extend(self.start_state(answer).map(Response::Expression));
        }
        if self.options.explains {
            responses.push(Response::Text(self.explain(answer)));
        } else if answer.verdict.as_ref().is_err_and(|failure| *failure != Failure::Interrupted) {
            responses.push(Response::Advice(self.explain(answer)));
        }
        responses
    }

    fn failing_values(&self, answer: &Answer) -> Option<Model> {
        let has_values = answer.is_valid() == Some(false) && !answer.question.asked.is_horn();
        has_values.then(|| self.counterexample(answer).ok()).flatten()
    }

    /// After `NO`, a state from which some run never ends.
    fn start_state(&self, answer: &Answer) -> Option<String> {
        let Asked::Termination(start) = answer.question.asked else { return None };
        let state = self.failing_values(answer)?;
        let entry = |(name, value): (String, String)| format!(" ({} {value})", quote_symbol(&name));
        let entries: String = printed_values(&state).into_iter().map(entry).collect();
        Some(format!("(start-state {}{entries})", quote_symbol(&answer.question.problem.equations[&start].name)))
    }

    pub(super) fn witness(&self, command: &Sexpr, with_choices: bool) -> Result<Vec<Response>, Error> {
        let witness = self.current_answer(command)?.witness_text(with_choices || self.options.prints_choices);
        Ok(vec![Response::Expression(witness.ok_or_else(|| command.error("there is no witness after unknown"))?)])
    }

    pub(super) fn explanation(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        Ok(text(self.explain(self.current_answer(command)?)))
    }

    fn explain(&self, answer: &Answer) -> String {
        let failure = match &answer.verdict {
            Ok(verdict) => {
                let values = self.failing_values(answer).unwrap_or_default();
                return explain::sentences(answer.question.asked, verdict, &values);
            }
            Err(failure) => failure,
        };
        let is_restricted = !self.options.settings.engines.is_empty();
        let cause = match failure {
            Failure::Timeout => "The time ran out. Try a longer --timeout.".into(),
            Failure::Interrupted => "The check was interrupted.".into(),
            Failure::OutOfMemory => "The memory ran out. Try a higher --memory, or --threads 1.".into(),
            Failure::RefusedAssertion => "An assertion in scope was refused. Mend it, or pop its scope.".into(),
            Failure::Solver(trouble) => format!("Every engine gave up, after {trouble}. Try another --smt solver."),
            Failure::Incomplete if is_restricted => "The chosen engines gave up. Try without --engine.".into(),
            Failure::Incomplete => "Every engine gave up.".to_owned(),
        };
        [cause]
            .into_iter()
            .chain(explain::resistance(&answer.question, &answer.resisting))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
