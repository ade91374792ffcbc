//! Running a file or a pipe.

use super::Status;
use super::input::Input;
use super::output::{complain, error_text, say_error, say_on};
use crate::evidence::Language;
use crate::formats::Format;
use crate::session::{Channel, Options, Response, Session};
use crate::syntax::{Error, Reader, Span};
use anyhow::{Context, Result};
use std::io::{self, IsTerminal};
use std::path::Path;
use std::time::Instant;

pub fn run(session: &mut Session, input: Input) -> Result<Status> {
    if input.format == Format::Script { run_script(session, input) } else { solve_file(session, input) }
}

fn solve_file(session: &mut Session, input: Input) -> Result<Status> {
    let (format, text, mut read_at) = (input.format, input.text()?, Instant::now());
    let questions = match session.read_file(format, &text) {
        Ok(Ok(questions)) => questions,
        Ok(Err(unread)) => {
            return respond(
                Ok(vec![Response::Text("Unknown".into()), Response::Advice(unread.advice)]),
                session.options(),
            );
        }
        Err(error) => return respond(Err(error), session.options()),
    };
    for question in questions {
        respond(Ok(session.ask(question, read_at)), session.options())?;
        read_at = Instant::now();
    }
    Ok(Status::Fine)
}

fn run_script(session: &mut Session, input: Input) -> Result<Status> {
    let mut commands = Reader::new(input.source);
    let mut status = None;
    while !session.has_ended()
        && let Some(command) = commands.next()
    {
        let command = command.inspect_err(|_| session.context.note_refusal(commands.broken_head()));
        let outcome = respond(command.and_then(|command| session.execute(&command)), session.options())?;
        status = status.filter(|&status| status == Status::Faulty).or(Some(outcome));
    }
    if status.is_none() {
        complain("munu: the input is empty, or has only comments");
    }
    Ok(status.unwrap_or(Status::Fine))
}

/// After `Realizable`.
pub fn write_controller(session: &Session, file: &Path, language: Language) -> Result<Status> {
    match session.controller(language) {
        None => complain("munu: no controller is written, since the answer is not Realizable"),
        Some(Ok(program)) => {
            std::fs::write(file, program).with_context(|| format!("cannot write {}", file.display()))?
        }
        Some(Err(why)) => {
            return say_error(&Span::START.error(format!("there is no controller: {why}"))).map(|()| Status::Faulty);
        }
    }
    Ok(Status::Fine)
}

pub fn respond(result: Result<Vec<Response>, Error>, options: &Options) -> Result<Status> {
    let responses = match result {
        Ok(responses) => responses,
        Err(error) => return say_on(options.regular_channel(), &error_text(&error)).map(|()| Status::Faulty),
    };
    // Advice must not reach a client that reads both channels from one pipe.
    let takes_advice = match options.diagnostic_channel() {
        Channel::Stdout => io::stdout().is_terminal(),
        Channel::Stderr => io::stderr().is_terminal(),
        Channel::File(..) => true,
    };
    for response in responses {
        match response {
            Response::Text(text) | Response::Expression(text) => say_on(options.regular_channel(), &text)?,
            Response::Advice(text) if takes_advice => say_on(options.diagnostic_channel(), &text)?,
            Response::Advice(_) => {}
        }
    }
    Ok(Status::Fine)
}
