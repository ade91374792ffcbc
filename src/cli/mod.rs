//! The `munu` program: arguments, input and output, signals and the REPL.

mod args;
mod check;
mod diagnostic;
mod editor;
mod input;
mod output;
mod repl;
mod run;
mod saved;
mod tools;
mod watch;
mod z3_flags;

use crate::portfolio::Solver;
use crate::session::{Audience, Session};
use crate::smt::{Reaper, Solvers};
use crate::syntax::parse;
use anyhow::Result;
use args::{Args, Tool};
use clap::Parser;
use input::Input;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Fine = 0,
    /// After an error in the input, or a rejected witness.
    Faulty = 1,
    CannotRun = 2,
    Undecided = 3,
}

/// Runs munu with the arguments of this process.
pub fn main() -> ExitCode {
    let started = Instant::now();
    let args = Args::parse_from(z3_flags::translated(std::env::args_os()));
    let _reaper = Reaper::start();
    start_log(started);
    let status = dispatch(&args, started).unwrap_or_else(|error| {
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
        Some(Tool::Convert { file }) => tools::convert(Input::open(file, args)?),
        Some(Tool::Explain { file, mark: Some(mark), .. }) => {
            tools::marked_drawing(Input::open(file, args)?, *mark, args)
        }
        Some(Tool::Explain { file, dot, .. }) => {
            tools::explain(Input::open(file, args)?, *dot, &args.options().settings)
        }
        Some(Tool::Check { file, witness, export }) => check::run(Input::open(file, args)?, witness, *export, args),
        Some(Tool::Completions { shell }) => tools::completions(*shell),
        None => solve(args, started),
    }
}

fn solve(args: &Args, started: Instant) -> Result<Status> {
    watch::catch_interrupts()?;
    // The solvers start while the input is read.
    let solver = Solver::new(Solvers::new(args.smt_config())?);
    let mut session = Session::new(solver, args.options(), Box::new(watch::supervise));
    let file = args.file.as_deref().filter(|file| *file != Path::new("-"));
    let is_at_terminal = io::stdin().is_terminal() && io::stdout().is_terminal();
    if args.file.is_none() && args.format().is_none() && is_at_terminal {
        return repl::run(&mut session, args);
    }
    if io::stderr().is_terminal() {
        session.audience = Audience::Onlooker;
    }
    session.clock_start = file.is_some_and(Path::is_file).then_some(started);
    let input = Input::open(file.unwrap_or(Path::new("-")), args)?;
    anyhow::ensure!(
        args.controller.is_none() || input.format.is_game(),
        "--controller needs an .rpg, .issy or .tslmt game"
    );
    let mut status = run::run(&mut session, input)?;
    if let (Status::Fine, Some((file, language))) = (status, &args.controller) {
        status = run::write_controller(&session, file, *language)?;
    }
    if status != Status::Fine || !args.play {
        return Ok(status);
    }
    // The file may have ended with `exit`.
    session.resume();
    let opening = run::respond(parse("(play)").and_then(|play| session.execute(&play)), session.options())?;
    let moves =
        if is_at_terminal { repl::run(&mut session, args) } else { run::run(&mut session, Input::commands()?) }?;
    Ok(if opening == Status::Fine { moves } else { opening })
}

fn start_log(started: Instant) {
    env_logger::Builder::from_env(env_logger::Env::new().filter_or("MUNU_LOG", "munu=warn"))
        .format(move |out, record| {
            let place = record.target().trim_start_matches("munu::");
            writeln!(out, "[{:7.3} {} {place}] {}", started.elapsed().as_secs_f64(), record.level(), record.args())
        })
        .init();
}
