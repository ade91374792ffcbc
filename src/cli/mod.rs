//! The `munu` program. This process reads the arguments and the input, and prints; a worker process does the rest.

mod args;
mod diagnostic;
mod editor;
mod input;
mod loads;
mod memory;
mod messages;
mod output;
mod repl;
mod report;
mod run;
mod supervisor;
mod worker;
mod z3_flags;

use crate::session::Audience;
use crate::syntax::Excerpt;
use anyhow::{Result, ensure};
use args::{Args, Tool};
use clap::{CommandFactory, Parser};
use input::Input;
use messages::Job;
use report::Report;
use run::Origin;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use supervisor::{Supervisor, WORKER_FLAG};

/// How a run ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Status {
    #[default]
    Fine = 0,
    /// After an error in the input, or a rejected witness.
    Faulty = 1,
    CannotRun = 2,
    Undecided = 3,
    /// After a verdict other than the expected one.
    Unexpected = 4,
}

impl Status {
    fn worst(self, other: Status) -> Status {
        if self == Status::Faulty || other == Status::Fine { self } else { other }
    }
}

/// Runs munu with the arguments of this process.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let is_worker = words.get(1).is_some_and(|word| word == WORKER_FLAG);
    if is_worker {
        words.remove(1);
    }
    let args = Args::parse_from(z3_flags::translated(words));
    start_log(started);
    let outcome = if is_worker { worker::serve(&args).map(|()| Status::Fine) } else { dispatch(&args, started) };
    let status = outcome.unwrap_or_else(|error| {
        if error.is::<output::Closed>() {
            return Status::Fine;
        }
        output::complain(&format!("munu: {error:#}"));
        Status::CannotRun
    });
    ExitCode::from(status as u8)
}

fn dispatch(args: &Args, started: Instant) -> Result<Status> {
    match &args.tool {
        Some(Tool::Convert { file } | Tool::Explain { file, .. }) => run_tool(file, None, args),
        Some(Tool::Check { file, witness, .. }) => run_tool(file, Some(witness), args),
        Some(Tool::Completions { shell }) => print_completions(*shell),
        None => solve(args, started),
    }
}

fn run_tool(file: &Path, saved_file: Option<&Path>, args: &Args) -> Result<Status> {
    let mut supervisor = Supervisor::start(args.memory_limit(), args.progress)?;
    let document = Input::open(file, args)?.document()?;
    let saved = saved_file.map(|file| input::read_text(file, args)).transpose()?.unwrap_or_default();
    supervisor.run(&Job::Tool(document, saved), &mut output::print)
}

fn print_completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "munu", &mut script);
    output::say(String::from_utf8(script)?.trim_end()).map(|()| Status::Fine)
}

fn solve(args: &Args, started: Instant) -> Result<Status> {
    let mut supervisor = Supervisor::start(args.memory_limit(), args.progress)?;
    let is_at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    if args.file.is_none() && args.format().is_none() && !args.json && is_at_terminal {
        return repl::run(&mut supervisor, args);
    }
    let file = args.file.as_deref().unwrap_or(Path::new("-"));
    let origin = if file != Path::new("-") && file.is_file() { Origin::File } else { Origin::Stream };
    match origin {
        Origin::File => supervisor.clock_start = Some(started),
        // A client hears that munu cannot run before it has sent anything.
        Origin::Stream => supervisor.set_audience(usual_audience())?,
    }
    let input = Input::open(file, args)?;
    ensure!(args.controller.is_none() || input.format.is_game(), "--controller needs an .rpg, .issy or .tslmt game");
    let mut report = Report::new(args, origin == Origin::File);
    let print: supervisor::Printer = &mut |output, channels| report.print(output, channels);
    let mut status = run::run(&mut supervisor, input, origin, print)?;
    if let (Status::Fine, Some((file, _))) = (status, &args.controller) {
        status = run::write_controller(&mut supervisor, file, print)?;
    }
    let status = status.worst(report.finish());
    if status != Status::Fine || !args.play {
        return Ok(status);
    }
    // The file may have ended with `exit`.
    supervisor.has_ended = false;
    let opening = supervisor.run(&Job::Commands(vec![Excerpt::new("(play)")]), &mut output::print)?;
    let moves = match is_at_terminal {
        true => repl::run(&mut supervisor, args)?,
        false => run::run(&mut supervisor, Input::commands(args)?, Origin::Stream, &mut output::print)?,
    };
    Ok(opening.worst(moves))
}

/// Outside the REPL.
fn usual_audience() -> Audience {
    if io::stderr().is_terminal() { Audience::Onlooker } else { Audience::Program }
}

fn start_log(started: Instant) {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("MUNU_LOG", "munu=warn"))
        .format(move |out, record| {
            let place = record.target().trim_start_matches("munu::");
            writeln!(out, "[{:7.3} {} {place}] {}", started.elapsed().as_secs_f64(), record.level(), record.args())
        })
        .init();
}
