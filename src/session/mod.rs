//! A conversation with one client: each command's response, the options, and the last answer.

mod answer;
mod channel;
mod cores;
mod counterexample;
mod evidence;
mod explanation;
mod games;
mod info;
mod inheritance;
mod limits;
mod model;
mod options;
mod playing;
mod reports;
mod supervision;

pub use answer::{Answer, Failure};
pub use channel::Channel;
pub use model::printed_values;
pub use options::{OPTIONS, Options};

use crate::base::Stop;
use crate::formats::Question;
use crate::formats::script::{self, Context, Step};
use crate::portfolio::Solver;
use crate::syntax::{Error, Sexpr, parse, quote_string};
use inheritance::Inheritance;
use std::any::Any;
use std::time::{Duration, Instant};

/// A piece of output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Response {
    /// Printed as it is.
    Text(String),
    /// An s-expression on one line, which a terminal may indent.
    Expression(String),
    /// For a person who is watching; no part of the protocol.
    Advice(String),
}

/// Who reads the advice, which is worked out only for those who do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Program,
    /// Someone who sees standard error, and is told why there is no verdict.
    Onlooker,
    /// Someone at the REPL, who is also shown runs and likely slips.
    Interactive,
}

/// Is told when a search starts, and may cancel it. What it returns is dropped when the search ends.
pub type Supervisor = Box<dyn Fn(&Stop) -> Box<dyn Any>>;

pub struct Session {
    pub context: Context,
    pub audience: Audience,
    solver: Solver,
    supervisor: Supervisor,
    options: Options,
    /// What `reset` returns to.
    first_options: Options,
    /// When the next search's time began, if that is not when its command is read.
    pub clock_start: Option<Instant>,
    last: Option<Answer>,
    /// A play against the winner of that answer.
    playing: Option<playing::Playing>,
    inheritance: Inheritance,
    /// Whether the assertions have changed since the last answer.
    is_stale: bool,
    checks: u64,
    has_ended: bool,
}

fn text(line: impl Into<String>) -> Vec<Response> {
    vec![Response::Text(line.into())]
}

fn list(items: impl Iterator<Item = String>) -> Vec<Response> {
    vec![Response::Expression(format!("({})", items.collect::<Vec<_>>().join(" ")))]
}

fn unsupported() -> Vec<Response> {
    text("unsupported")
}

impl Session {
    pub fn new(solver: Solver, options: Options, supervisor: Supervisor) -> Session {
        Session {
            context: Context::default(),
            audience: Audience::Program,
            solver,
            supervisor,
            first_options: options.clone(),
            options,
            clock_start: None,
            last: None,
            playing: None,
            inheritance: Inheritance::default(),
            is_stale: false,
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

    pub fn execute(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (read_at, printed_success) = (Instant::now(), self.options.print_success);
        let step = self.limits().enforce(|| self.context.execute(command)).unwrap_or_else(|failure| {
            self.context.note_refusal(command.application().map(|(name, _)| name));
            Err(command.error(format!("{failure} while this command was read")))
        });
        let responses = match step? {
            Step::Declared => Vec::new(),
            Step::Skipped if self.options.print_success => unsupported(),
            Step::Skipped => Vec::new(),
            Step::Changed => {
                self.is_stale = true;
                Vec::new()
            }
            Step::Asks(question) => self.ask(*question, read_at),
            Step::Other => {
                let responses = self.limits().enforce(|| self.execute_own(command));
                responses.map_err(|failure| command.error(format!("{failure} while the reply was written")))??
            }
        };
        let is_reset = matches!(command.application(), Some(("reset", _)));
        if is_reset {
            (self.options, self.last) = (self.first_options.clone(), None);
            // A client that counts replies would hang if `reset` switched this off.
            self.options.print_success = printed_success;
        }
        Ok(if responses.is_empty() && self.options.print_success { text("success") } else { responses })
    }

    fn execute_own(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        match command.application().ok_or_else(|| script::misused(command))? {
            ("get-witness", []) => self.witness(command, false),
            ("get-witness", [key]) if key.keyword() == Some(":choices") => self.witness(command, true),
            ("get-explanation", []) => self.explanation(command),
            ("get-trace", steps @ ([] | [_])) => self.trace(command, steps.first()),
            ("get-derivation", []) => self.derivation(command),
            ("get-proof", []) => self.proof(command),
            ("get-strategy", []) => self.strategy(command),
            ("get-unsat-core", []) => self.core(self.context.named_premises(), command),
            ("get-unsat-assumptions", []) => self.core(self.context.assumed_premises(), command),
            ("get-assertions", []) => Ok(list(self.context.assertion_texts().map(str::to_owned))),
            ("play", []) => self.play(command),
            ("move", _) => self.make_move(command),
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

    /// Solves a question that was read at that time.
    pub fn ask(&mut self, mut question: Question, read_at: Instant) -> Vec<Response> {
        let start = self.clock_start.take().unwrap_or(read_at);
        if self.options.settings.exchange {
            self.inheritance.offer_to(&mut question);
        }
        let answer = self.supervised(start, |stop| Answer::find(question, &self.solver, &self.options.settings, stop));
        self.inheritance.learn_from(&answer);
        let mut responses = self.announce(&answer);
        let prints_model = self.options.prints_model && answer.question.asked.word(answer.is_valid()) == "sat";
        (self.last, self.playing, self.is_stale) = (Some(answer), None, false);
        self.checks += 1;
        if prints_model {
            responses.extend(parse("(get-model)").and_then(|command| self.model(&command)).unwrap_or_default());
        }
        responses
    }
}

fn keyword(expr: &Sexpr) -> Result<&str, Error> {
    expr.keyword().ok_or_else(|| expr.expected("a keyword such as :timeout"))
}
