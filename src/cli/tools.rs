//! The small subcommands: `convert`, `explain` and `completions`.

use super::Status;
use super::args::{Args, Mark};
use super::input::Input;
use super::output::{complain, say, say_error};
use crate::evidence::{Means, Simplifier};
use crate::explain::{self, Marks};
use crate::formats::{Format, script, to_script};
use crate::logic::Problem;
use crate::portfolio::{Settings, Solver};
use crate::session::Answer;
use crate::smt::Solvers;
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
        true => explain::dot(&problem, settings.scc, settings.alternation_depth, &Marks::default()),
        false => crate::transform::explain(&problem, settings.method, settings.scc, settings.alternation_depth),
    }))
}

/// Where there is nothing to mark, it says why and draws the equations alone.
pub fn marked_drawing(input: Input, mark: Mark, args: &Args) -> Result<Status> {
    let question = match input.format.read(&input.text()?) {
        Ok(question) => question,
        Err(error) => return print(Err(error)),
    };
    let (solver, settings) = (Solver::new(Solvers::new(args.smt_config())?), args.options().settings);
    let answer = Answer::find(question, &solver, &settings, &args.stop());
    let means = Means { solvers: solver.solvers(), settings: &settings, stop: &args.stop() };
    let marks = match (mark, &answer.verdict) {
        (_, Err(failure)) => Err(failure.to_string()),
        (Mark::Proof, Ok(verdict)) => Ok(Marks::of_proof(verdict, &Simplifier::new(means.solvers, means.stop))),
        (Mark::Trace, Ok(_)) => {
            answer.trace(0, means).map(|trace| Marks::of_trace(&trace)).map_err(|halt| halt.to_string())
        }
    };
    let marks = marks.inspect_err(|why| complain(&format!("munu: nothing is marked: {why}"))).unwrap_or_default();
    print(Ok(explain::dot(&answer.question.problem.into(), settings.scc, settings.alternation_depth, &marks)))
}

pub fn completions(shell: clap_complete::Shell) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "munu", &mut script);
    print(Ok(String::from_utf8(script)?))
}
