//! A conversation with one client: each command's response, the options, and the last answer.

mod answer;
mod channel;
mod cores;
mod counterexample;
mod evidence;
mod explanation;
mod findings;
mod games;
mod goals;
mod induction;
mod info;
mod inheritance;
mod invariant;
mod model;
mod options;
mod playing;
pub mod replies;
mod reports;
mod simulation;
mod supervision;

pub use answer::{Answer, Failure};
pub use channel::{Channel, Channels};
pub use model::printed_values;
pub use options::{OPTIONS, Options};

use crate::base::{Stop, Work};
use crate::formats::script::{self, Context, Step};
use crate::formats::{Asked, Question};
use crate::portfolio::Solver;
use crate::syntax::{Error, Sexpr, quote_string};
use inheritance::Inheritance;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::time::{Duration, Instant};

const QUICK_SEARCH: Work = Work(4000);

/// A piece of output.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Response {
    /// Printed as it is.
    Text(String),
    /// An s-expression on one line, which a terminal may indent.
    Expression(String),
    /// For a person who is watching; no part of the protocol.
    Advice(String),
    /// Why the evidence that should follow a verdict is missing.
    Error(String),
}

/// Who reads the advice, which is worked out only for those who do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Audience {
    Program,
    /// Someone who sees standard error, and is told why there is no verdict.
    Onlooker,
    /// Someone at the REPL, who is also shown runs and likely slips.
    Interactive,
}

/// Is given the stop of each search that starts, and may cancel it.
pub type Canceller = Box<dyn Fn(&Stop)>;

/// What a command has done.
pub enum Executed {
    /// It declared or asserted something, or opened or closed scopes.
    Stated,
    /// It was a check, which [`Session::remarks_on_check`] may follow.
    Checked,
    Replied,
}

pub struct Session {
    pub context: Context,
    pub audience: Audience,
    solver: Solver,
    canceller: Canceller,
    options: Options,
    /// What `reset` returns to.
    first_options: Options,
    /// When the next search's time began, if that is not when its command is read.
    pub clock_start: Option<Instant>,
    last: Option<Answer>,
    /// The model of that answer, once it was asked for and until the next declaration.
    found: OnceCell<model::Found>,
    /// A play against the winner of that answer.
    playing: Option<playing::Playing>,
    exploration: Option<simulation::Exploration>,
    inheritance: Inheritance,
    /// Whether the assertions have changed since the last answer.
    is_stale: bool,
    has_lost_verdict: bool,
    checks: u64,
    has_ended: bool,
}

fn text(line: impl Into<String>) -> Vec<Response> {
    vec![Response::Text(line.into())]
}

fn list(items: impl Iterator<Item = String>) -> Vec<Response> {
    vec![Response::Expression(format!("({})", items.collect::<Vec<_>>().join(" ")))]
}

/// The protocol's form of an error.
pub fn error_text(message: &str) -> String {
    format!("(error {})", quote_string(message))
}

fn unsupported() -> Vec<Response> {
    text("unsupported")
}

impl Session {
    pub fn new(solver: Solver, options: Options, canceller: Canceller) -> Session {
        Session {
            context: Context::default(),
            audience: Audience::Program,
            solver,
            canceller,
            first_options: options.clone(),
            options,
            clock_start: None,
            last: None,
            found: OnceCell::new(),
            playing: None,
            exploration: None,
            inheritance: Inheritance::default(),
            is_stale: false,
            has_lost_verdict: false,
            checks: 0,
            has_ended: false,
        }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn set_timeout(&mut self, limit: Option<Duration>) {
        self.options.timeout = limit;
    }

    pub fn last_answer(&self) -> Option<&Answer> {
        self.last.as_ref()
    }

    /// Whether `exit` was read.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Goes on after `exit`.
    pub fn resume(&mut self) {
        self.has_ended = false;
    }

    /// All the responses to a command.
    pub fn execute(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (executed, mut responses) = self.respond(command)?;
        if let Executed::Checked = executed {
            responses.extend(self.remarks_on_check());
        }
        Ok(responses)
    }

    /// The responses but for the remarks on a check, so that a verdict need not wait for its evidence.
    pub fn respond(&mut self, command: &Sexpr) -> Result<(Executed, Vec<Response>), Error> {
        let (read_at, printed_success) = (Instant::now(), self.options.print_success);
        let step = self.context.execute(command);
        if !matches!(step, Ok(Step::Other)) {
            self.found.take();
        }
        let (executed, responses) = match step? {
            Step::Declared => (Executed::Stated, Vec::new()),
            Step::Skipped if self.options.print_success => (Executed::Stated, unsupported()),
            Step::Skipped => (Executed::Stated, Vec::new()),
            Step::Changed => {
                (self.is_stale, self.exploration) = (true, None);
                (Executed::Stated, Vec::new())
            }
            Step::Asks(question) => (Executed::Checked, vec![self.ask(*question, read_at)]),
            Step::Other => (Executed::Replied, self.execute_own(command)?),
        };
        let is_reset = matches!(command.application(), Some(("reset", _)));
        if is_reset {
            (self.options, self.last, self.has_lost_verdict) = (self.first_options.clone(), None, false);
            // A client that counts replies would hang if `reset` switched this off.
            self.options.print_success = printed_success;
        }
        Ok((executed, if responses.is_empty() { self.acknowledgement() } else { responses }))
    }

    /// For a command that has no other response.
    pub fn acknowledgement(&self) -> Vec<Response> {
        if self.options.print_success { text("success") } else { Vec::new() }
    }

    fn execute_own(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        match command.application().ok_or_else(|| script::misused(command))? {
            ("get-witness", []) => self.witness(command, false),
            ("get-witness", [key]) if key.keyword() == Some(":choices") => self.witness(command, true),
            ("get-explanation", []) => self.explanation(command),
            ("get-trace", steps @ ([] | [_])) => self.trace(command, steps.first()),
            ("get-invariant", []) => self.invariant(command),
            ("get-derivation", []) => self.derivation(command),
            ("get-proof", []) => self.proof(command),
            ("get-strategy", []) => self.strategy(command),
            ("get-unsat-core", []) => self.core(self.context.named_premises(), command),
            ("get-unsat-assumptions", []) => self.core(self.context.assumed_premises(), command),
            ("get-assertions", []) => Ok(list(self.context.assertion_texts().map(str::to_owned))),
            ("check-goals", []) => self.check_goals(command),
            ("play", []) => self.play(command),
            ("simulate", [system, steps]) => self.simulate(command, system, steps),
            ("explore", [system]) => self.explore(command, system),
            ("move", _) => match self.exploration.take() {
                Some(exploration) => self.take_step(exploration, command),
                None => self.make_move(command),
            },
            ("get-model", []) => self.model(command),
            ("get-value", [terms]) => self.values(terms, command),
            ("set-option", [key, value]) => {
                Ok(if self.options.set(keyword(key)?, value)? { Vec::new() } else { unsupported() })
            }
            ("get-option", [key]) => Ok(self.options.get(keyword(key)?).map_or_else(unsupported, text)),
            ("set-info", [key] | [key, _]) => keyword(key).map(|_| Vec::new()),
            ("get-info", [key]) => self.info(key),
            ("echo", [string]) => Ok(text(quote_string(string.string().ok_or_else(|| string.expected("a string"))?))),
            ("help", topic @ ([] | [_])) => info::help(topic.first()).map(text),
            ("exit", []) => {
                self.has_ended = true;
                Ok(Vec::new())
            }
            (name, _) if script::is_unsupported(name) => Ok(unsupported()),
            _ => Err(script::misused(command)),
        }
    }

    /// Solves a question that was read at that time, and gives the answer alone.
    pub fn ask(&mut self, mut question: Question, read_at: Instant) -> Response {
        let start = self.clock_start.take().unwrap_or(read_at);
        if self.options.settings.exchange {
            self.inheritance.offer_to(&mut question);
        }
        let answer = self.supervised(start, |stop| self.answer(question, stop));
        self.inheritance.learn_from(&answer);
        let response = answer.announcement();
        self.remember(answer);
        response
    }

    fn answer(&self, mut question: Question, stop: &Stop) -> Answer {
        self.offer_invariants(&mut question, stop);
        let induction = question.induction.clone().filter(|_| question.asked == Asked::Inductiveness);
        let mut answer = Answer::find(question, &self.solver, &self.options.settings, stop);
        if let Some(induction) = induction.filter(|_| answer.is_valid() == Some(false)) {
            self.add_breaches(&mut answer, &induction, stop);
        }
        answer
    }

    /// Whether a short search proves the question valid, in a check that began at that time. It counts as no check.
    pub fn proves_quickly(&self, question: Question, began: Instant) -> bool {
        self.supervised(began, |stop| {
            let half = stop.remaining().map_or(Duration::MAX, |left| left / 2);
            let stop = stop.within(half).with_budget(QUICK_SEARCH);
            Answer::find(question, &self.solver, &self.options.settings, &stop).is_valid() == Some(true)
        })
    }

    /// Takes the last check to have failed, before its question was read or in another process.
    pub fn note_failure(&mut self, failure: Failure) {
        self.remember(Answer::without_question(failure));
    }

    /// Goes on from another process, whose last check had this failure, or else a verdict that is now lost.
    pub fn take_over(&mut self, failure: Option<Failure>) {
        self.context.note_question();
        self.has_lost_verdict = failure.is_none();
        failure.into_iter().for_each(|failure| self.note_failure(failure));
    }

    fn remember(&mut self, answer: Answer) {
        (self.last, self.playing, self.is_stale) = (Some(answer), None, false);
        self.found.take();
        self.checks += 1;
    }
}

fn keyword(expr: &Sexpr) -> Result<&str, Error> {
    expr.keyword().ok_or_else(|| expr.expected("a keyword such as :timeout"))
}
