//! The loop for a person at a terminal.

use super::args::Args;
use super::editor::Assistant;
use super::input::Input;
use super::output::{complain, say};
use super::{Status, diagnostic, run, watch};
use crate::session::{Audience, Response, Session};
use crate::syntax::{Reader, Sexpr, indent, parse, quote_symbol};
use anyhow::{Context, Result};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};
use std::env;
use std::path::Path;

const USUAL_WIDTH: usize = 80;

pub fn run(session: &mut Session, args: &Args) -> Result<Status> {
    (session.context.forgives_refusals, session.context.allows_replacing) = (true, true);
    session.audience = Audience::Interactive;
    let config = Config::builder().completion_type(CompletionType::List).max_history_size(1000)?.build();
    let mut editor: Editor<Assistant, FileHistory> = Editor::with_config(config)?;
    let history = env::home_dir().map(|home| home.join(".munu_history"));
    // munu works as well without a history, so trouble with that file is ignored.
    let _ = history.as_ref().map(|file| editor.load_history(file));
    say(&format!(
        "munu {}. (help) lists the commands, load FILE runs a file, and quit leaves.",
        env!("CARGO_PKG_VERSION")
    ))?;
    let mut repl = Repl { session, args, lines: Vec::new(), status: Status::Fine };
    while !repl.session.has_ended() {
        let context = &repl.session.context;
        let names = context.env().names().chain(context.system_names()).map(|name| quote_symbol(name).into()).collect();
        editor.set_helper(Some(Assistant { names }));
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
    session: &'a mut Session,
    args: &'a Args,
    /// All that was typed, since a check can fail for a fault in an earlier command.
    lines: Vec<String>,
    status: Status,
}

impl Repl<'_> {
    fn execute(&mut self, entry: &str, width: usize) -> Result<()> {
        watch::forget_interrupt();
        let entry = &*with_parentheses(entry);
        let mut commands = Reader::new(entry.as_bytes()).after_lines(self.lines.len());
        self.lines.extend(entry.split('\n').map(str::to_owned));
        while !self.session.has_ended()
            && let Some(command) = commands.next()
        {
            if let Ok(Some(("load", file))) = command.as_ref().map(Sexpr::application) {
                self.load(file);
                continue;
            }
            match command.and_then(|command| self.session.execute(&command)) {
                Ok(responses) => responses.into_iter().try_for_each(|response| show(response, width))?,
                Err(error) => {
                    self.status = Status::Faulty;
                    let line = self.lines.get(error.span.line as usize - 1).map_or("", String::as_str);
                    say(&diagnostic::render(&error, line, diagnostic::wants_colour()))?;
                }
            }
        }
        Ok(())
    }

    /// Runs a file in any format within this session. Its `exit` does not end that.
    fn load(&mut self, args: &[Sexpr]) {
        let loaded = match args {
            [name] => name.string().or(name.symbol()).context("expected (load \"file\")"),
            _ => Err(anyhow::anyhow!("expected (load \"file\")")),
        };
        let status = loaded
            .and_then(|name| Input::open(Path::new(name), self.args))
            .and_then(|input| run::run(self.session, input));
        if status.inspect_err(|error| complain(&format!("error: {error:#}"))).ok() != Some(Status::Fine) {
            self.status = Status::Faulty;
        }
        self.session.resume();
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

fn show(response: Response, width: usize) -> Result<()> {
    match response {
        Response::Text(text) => say(&text)?,
        Response::Expression(text) => say(&parse(&text).map_or(text, |expr| indent(&expr, width)))?,
        Response::Advice(text) => complain(&text),
    }
    Ok(())
}
