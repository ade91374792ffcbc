//! What is said about an answer: its word, its witness and its explanation.

use super::{Answer, Audience, Failure, Response, Session, printed_values, text};
use crate::formats::Asked;
use crate::logic::Model;
use crate::syntax::{Error, Sexpr, parse, quote_symbol};

fn evidence_or_error(what: &str, text: Result<String, String>) -> Response {
    text.map_or_else(|why| Response::Error(format!("there is no {what}: {why}")), Response::Expression)
}

impl Session {
    /// The last answer, if it is still about the assertions in scope.
    pub(super) fn current_answer(&self, command: &Sexpr) -> Result<&Answer, Error> {
        match &self.last {
            None if self.has_lost_verdict => {
                Err(command.error("a limit has cost the last verdict's evidence; check again"))
            }
            None => Err(command.error("there has been no check yet")),
            Some(_) if self.is_stale => Err(command.error("the assertions have changed since the last check")),
            Some(answer) => Ok(answer),
        }
    }

    /// What follows the answer to the check that has just ended.
    pub fn remarks_on_check(&self) -> Vec<Response> {
        let Some(answer) = &self.last else { return Vec::new() };
        let mut responses = self.evidence(answer);
        if self.options.prints_model && answer.question.asked.word(answer.is_valid()) == "sat" {
            let model = parse("(get-model)").and_then(|command| self.model(&command));
            responses.extend(model.unwrap_or_else(|error| vec![Response::Error(error.message)]));
        }
        responses.extend(self.options.prints_statistics.then(|| self.statistics()));
        responses
    }

    /// Whether there is anything to say after `unknown`.
    pub fn remarks_on_failure(&self) -> bool {
        self.options.explains || self.options.prints_statistics || self.audience != Audience::Program
    }

    /// What the options add to a verdict.
    fn evidence(&self, answer: &Answer) -> Vec<Response> {
        let certificate = self.certificate_after(answer).map(|text| evidence_or_error("certificate", text));
        let mut responses = Vec::from_iter(certificate);
        if self.options.prints_witness {
            responses.extend(answer.witness_text(self.options.prints_choices).map(Response::Expression));
            responses.extend(self.start_state(answer).map(Response::Expression));
        }
        if self.options.prints_trace {
            responses.extend(self.run_after(answer).map(|text| evidence_or_error("trace", text)));
        }
        if self.options.prints_invariant && answer.question.safety.is_some() && answer.is_valid() == Some(true) {
            responses.extend(
                self.invariant_after(answer).unwrap_or_else(|why| vec![evidence_or_error("invariant", Err(why))]),
            );
        }
        match &answer.verdict {
            _ if self.options.explains => responses.push(Response::Text(self.explain(answer))),
            Ok(verdict) if self.audience == Audience::Interactive => {
                responses.extend(self.remarks(answer, verdict).into_iter().map(Response::Advice))
            }
            Ok(_) | Err(Failure::Interrupted) => {}
            Err(_) if self.audience == Audience::Program => {}
            Err(_) => responses.push(Response::Advice(self.explain(answer))),
        }
        responses
    }

    pub(super) fn failing_values(&self, answer: &Answer) -> Option<Model> {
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
}
