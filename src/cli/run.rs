//! Hands a file or a pipe to the supervisor.

use super::Status;
use super::input::{Input, too_long};
use super::messages::{Job, Output};
use super::output::{self, complain};
use super::supervisor::{Printer, Supervisor};
use crate::formats::Format;
use crate::syntax::{Span, Splitter};
use anyhow::{Context, Result};
use std::io::{ErrorKind, Read};
use std::path::Path;

const CHUNK: usize = 64 << 10;

/// Whether reading the input can wait for someone else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    File,
    Stream,
}

pub fn run(supervisor: &mut Supervisor, input: Input, origin: Origin, print: Printer) -> Result<Status> {
    if input.format == Format::Script {
        return run_script(supervisor, input, origin, print);
    }
    let document = input.document()?;
    if origin == Origin::Stream {
        supervisor.forget_interrupt();
    }
    supervisor.run(&Job::Solve(document), print)
}

fn run_script(supervisor: &mut Supervisor, mut input: Input, origin: Origin, print: Printer) -> Result<Status> {
    let (mut splitter, mut chunk) = (Splitter::starting_at(Span::START), vec![0; CHUNK]);
    let (mut status, mut is_empty, mut is_at_end) = (Status::Fine, true, false);
    supervisor.has_answered = false;
    while !is_at_end && !supervisor.has_ended {
        let count = match input.source.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            count => count.context("cannot read the input")?,
        };
        is_at_end = count == 0;
        let commands = if is_at_end { Vec::from_iter(splitter.finish()) } else { splitter.feed(&chunk[..count]) };
        if splitter.pending_bytes() as u64 > input.longest {
            return Err(too_long()).context("cannot read a command");
        }
        if origin == Origin::Stream {
            supervisor.forget_interrupt();
        }
        if !commands.is_empty() {
            status = status.worst(supervisor.run(&Job::Commands(commands), print)?);
            is_empty = false;
        }
    }
    if is_empty {
        complain("munu: the input is empty, or has only comments");
    }
    Ok(status.worst(close_script(supervisor, print)?))
}

/// A script that has asked nothing may be VMT-LIB, which asks at its end.
fn close_script(supervisor: &mut Supervisor, print: Printer) -> Result<Status> {
    if supervisor.has_answered { Ok(Status::Fine) } else { supervisor.run(&Job::CloseScript, print) }
}

/// After `Realizable`.
pub fn write_controller(supervisor: &mut Supervisor, file: &Path, print: Printer) -> Result<Status> {
    supervisor.run(&Job::Controller, &mut |output, channels| match output {
        Output::Controller(program) => output::write_file(file, &program),
        other => print(other, channels),
    })
}
