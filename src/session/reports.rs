//! What is said about an answer: its word, its witness and its explanation.

use super::{Answer, Audience, Failure, Response, Session, printed_values, text};
use crate::formats::{Asked, bounds};
use crate::logic::Model;
use crate::syntax::{Error, Sexpr, quote_string, quote_symbol};

fn error_response(message: &str) -> Response {
    Response::Text(format!("(error {})", quote_string(message)))
}

fn evidence_or_error(what: &str, text: Result<String, String>) -> Response {
    text.map_or_else(|why| error_response(&format!("there is no {what}: {why}")), Response::Expression)
}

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
        responses.extend(
            evidence
                .unwrap_or_else(|failure| vec![error_response(&format!("{failure} while the evidence was written"))]),
        );
        responses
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
