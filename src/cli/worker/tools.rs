//! The subcommands that read a problem: `convert`, `explain` and `check`.

use super::check;
use super::link::Link;
use crate::cli::Status;
use crate::cli::args::{Args, Mark, Tool};
use crate::cli::messages::{Activity, Document};
use crate::cli::output::complain;
use crate::evidence::{Means, Simplifier};
use crate::explain::{self, Marks};
use crate::formats::{Format, Question, script, to_checked_script};
use crate::logic::Problem;
use crate::portfolio::{Settings, Solver};
use crate::session::Answer;
use crate::solve::Solvers;
use crate::syntax::{Error, Span};
use anyhow::Result;

/// `saved` is the text of the witnesses to check, of which `done` are judged already.
pub fn run(tool: &Tool, document: &Document, saved: &str, done: usize, args: &Args, link: &mut Link) -> Result<Status> {
    if let Tool::Check { export, .. } = tool {
        return check::run(document, saved, *export, done, args, link);
    }
    link.begin(Activity::Reading(Span::START), args.options().time_limit());
    let read = || document.format.read(&document.text);
    let result = match tool {
        Tool::Explain { mark: Some(mark), .. } => match read() {
            Ok(question) => Ok(marked_drawing(question, *mark, args, link)?),
            Err(error) => Err(error),
        },
        Tool::Explain { dot, .. } => explain(document, *dot, &args.options().settings),
        _ => read().and_then(|question| to_checked_script(&question.problem)),
    };
    match result {
        Ok(text) => link.say(text.trim_end()),
        Err(error) => link.say_error(error),
    }
    Ok(Status::Fine)
}

fn explain(document: &Document, as_dot: bool, settings: &Settings) -> Result<String, Error> {
    let problem = Problem::from(match document.format {
        Format::Script => script::first_problem(&document.text)?,
        format => format.read(&document.text)?.problem,
    });
    Ok(match as_dot {
        true => explain::dot(&problem, settings.scc, settings.alternation_depth, &Marks::default()),
        false => crate::games::transform::explain(&problem, settings.method, settings.scc, settings.alternation_depth),
    })
}

/// Where there is nothing to mark, it says why and draws the equations alone.
fn marked_drawing(question: Question, mark: Mark, args: &Args, link: &mut Link) -> Result<String> {
    let (solver, options) = (Solver::new(Solvers::new(args.smt_config())?), args.options());
    let (settings, limit) = (&options.settings, options.time_limit());
    link.begin(Activity::Replying(Span::START), limit);
    let answer = Answer::find(question, &solver, settings, &link.stop(limit));
    link.begin(Activity::Replying(Span::START), limit);
    let means = Means { solvers: solver.solvers(), settings, stop: &link.stop(limit) };
    let marks = match (mark, &answer.verdict) {
        (_, Err(failure)) => Err(failure.to_string()),
        (Mark::Proof, Ok(verdict)) => Ok(Marks::of_proof(verdict, &Simplifier::new(means.solvers, means.stop))),
        (Mark::Trace, Ok(_)) => {
            answer.trace(0, means).map(|trace| Marks::of_trace(&trace)).map_err(|halt| halt.to_string())
        }
    };
    let marks = marks.inspect_err(|why| complain(&format!("munu: nothing is marked: {why}"))).unwrap_or_default();
    Ok(explain::dot(&answer.question.problem.into(), settings.scc, settings.alternation_depth, &marks))
}
