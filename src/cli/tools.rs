//! The subcommands that only print: `convert`, `explain` and `completions`.

use super::Status;
use super::args::Args;
use super::input::Input;
use super::output::{say, say_error};
use crate::explain;
use crate::formats::{Format, script, to_script};
use crate::logic::Problem;
use crate::portfolio::Settings;
use crate::syntax::Error;
use anyhow::Result;
use clap::CommandFactory;

fn print(result: Result<String, Error>) -> Result<Status> {
    match result {
        Ok(text) => say(text.trim_end()).map(|()| Status::Fine),
        Err(error) => say_error(&error).map(|()| Status::Faulty),
    }
}

pub fn convert(input: Input) -> Result<Status> {
    let format = input.format;
    print(format.read(&input.text()?).map(|question| to_script(&question.problem)))
}

pub fn explain(input: Input, as_dot: bool, settings: &Settings) -> Result<Status> {
    let problem = match input.format {
        Format::Script => script::first_problem(&input.text()?),
        format => format.read(&input.text()?).map(|question| question.problem),
    };
    print(problem.map(Problem::from).map(|problem| match as_dot {
        true => explain::dot(&problem, settings.scc, settings.alternation_depth),
        false => crate::transform::explain(&problem, settings.method, settings.scc, settings.alternation_depth),
    }))
}

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "munu", &mut script);
    print(Ok(String::from_utf8(script)?))
}
