//! The loop for a person at a terminal.

use super::args::Args;
use super::editor::Assistant;
use super::input::Input;
use super::loads::{Load, Loads};
use super::messages::{Checked, Job, Output};
use super::output::{self, complain, say};
use super::supervisor::Supervisor;
use super::{Status, diagnostic};
use crate::formats::{Format, script};
use crate::session::{Audience, Response};
use crate::syntax::{Error, Excerpt, Span, indent, parse, split};
use anyhow::{Context, Result};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::env;
use std::path::Path;

const USUAL_WIDTH: usize = 80;

pub fn run(supervisor: &mut Supervisor, args: &Args) -> Result<Status> {
    supervisor.set_audience(Audience::Interactive)?;
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(1000)?.build();
    let mut editor: Editor<Assistant, FileHistory> = Editor::with_config(config)?;
    let history = env::home_dir().map(|home| home.join(".munu_history"));
    // munu works as well without a history, so trouble with that file is ignored.
    let _ = history.as_ref().map(|file| editor.load_history(file));
    say(&format!(
        "munu {}. (help) lists the commands, load FILE runs a file, and quit leaves.",
        env!("CARGO_PKG_VERSION")
    ))?;
    let mut repl = Repl { supervisor, args, lines: Vec::new(), loads: Loads::default(), status: Status::Fine };
    while !repl.supervisor.has_ended {
        editor.set_helper(Some(Assistant { names: repl.declared_names()? }));
        let entry = match editor.readline("munu> ") {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error).context("cannot read the terminal"),
        };
        editor.add_history_entry(&entry)?;
        let _ = history.as_ref().map(|file| editor.append_history(file));
        let width = editor.dimensions().map_or(USUAL_WIDTH, |(columns, _)| usize::from(columns));
        repl.execute(&entry, width)?;
    }
    Ok(repl.status)
}

struct Repl<'a> {
    supervisor: &'a mut Supervisor,
    args: &'a Args,
    /// All that was typed, since a check can fail for a fault in an earlier command.
    lines: Vec<String>,
    loads: Loads,
    status: Status,
}

impl Repl<'_> {
    fn declared_names(&mut self) -> Result<Vec<String>> {
        let mut found = Vec::new();
        self.supervisor.run(&Job::ListNames, &mut |output, _| {
            if let Output::Names(names) = output {
                found = names;
            }
            Ok(())
        })?;
        Ok(found)
    }

    fn execute(&mut self, entry: &str, width: usize) -> Result<()> {
        self.supervisor.forget_interrupt();
        let entry = with_parentheses(entry);
        let start = Span { line: u32::try_from(self.lines.len() + 1).unwrap_or(u32::MAX), ..Span::START };
        self.lines.extend(entry.split('\n').map(str::to_owned));
        for command in split(&entry, start) {
            let status = match command.head() {
                _ if self.supervisor.has_ended => break,
                Some("load") => self.load(&command).unwrap_or_else(|error| {
                    complain(&format!("error: {error:#}"));
                    Status::Faulty
                }),
                head => {
                    if matches!(head, Some("reset" | "reset-assertions")) {
                        self.loads.clear();
                    }
                    let job = Job::Commands(vec![command]);
                    self.supervisor.run(&job, &mut |output, _| show(output, &self.lines, width))?
                }
            };
            self.status = self.status.worst(status);
        }
        Ok(())
    }

    /// Runs a file in any format within this session. Its `exit` does not end that.
    fn load(&mut self, command: &Excerpt) -> Result<Status> {
        let command = command.parse()?;
        let name = match command.application() {
            Some((_, [name])) => name.string().or(name.symbol()),
            _ => None,
        };
        let file = Path::new(name.context("expected (load \"file\")")?);
        let document = Input::open(file, self.args)?.document()?;
        let is_vmt = || document.text.contains("-property") && script::asks_nothing(&document.text);
        if document.format != Format::Script || is_vmt() {
            return self.supervisor.run(&Job::Solve(document), &mut output::print);
        }
        let commands = split(&document.text, Span::START);
        if let Some(earlier) = self.loads.add(Load::new(file, &commands, self.supervisor.position())) {
            complain(&format!("This replaces {}, and what was stated after it.", earlier.file.display()));
            self.supervisor.return_to(earlier.position);
        }
        let status = self.supervisor.run(&Job::Commands(commands), &mut output::print)?;
        self.supervisor.has_ended = false;
        Ok(status)
    }
}

/// `help`, `quit`, `exit` and `load` need none.
fn with_parentheses(entry: &str) -> String {
    match entry.trim().split_once(' ').unwrap_or((entry.trim(), "")) {
        ("quit" | "exit" | "(quit)", "") => "(exit)".into(),
        ("help", topic) => format!("(help {topic})"),
        ("load", file) => format!("(load \"{}\")", file.trim().trim_matches('"')),
        _ => entry.into(),
    }
}

fn show(output: Output, lines: &[String], width: usize) -> Result<()> {
    let underlined = |error: &Error| {
        let line = lines.get(error.span.line as usize - 1).map_or("", String::as_str);
        diagnostic::render(error, line, diagnostic::wants_colour())
    };
    match output {
        Output::Error(error) => say(&underlined(&error))?,
        Output::Response(Response::Error(why)) => say(&format!("error: {why}"))?,
        Output::Response(Response::Text(text)) => say(&text)?,
        Output::Response(Response::Expression(text)) | Output::Checked(Checked { answer: text, .. }) => {
            say(&parse(&text).map_or(text, |expr| indent(&expr, width)))?
        }
        Output::Response(Response::Advice(text)) => complain(&text),
        Output::Controller(_) | Output::Names(_) | Output::ItemOver => {}
    }
    Ok(())
}
