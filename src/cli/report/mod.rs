//! What becomes of the responses outside the REPL: plain lines or JSON, traces for other tools, and expected verdicts.

mod datum;
mod itf;
mod json;
mod summary;

use super::Status;
use super::args::Args;
use super::messages::{Checked, Output};
use super::output::{self, complain};
use crate::session::{Channels, Response};
use crate::syntax::{Error, parse};
use anyhow::Result;
use std::path::{Path, PathBuf};
use summary::Summary;

pub struct Report<'a> {
    args: &'a Args,
    summary: Summary,
    /// The check whose remarks may still come, with those so far if they wait for its JSON object.
    open: Option<(Checked, Vec<Response>)>,
    exported_traces: usize,
}

impl<'a> Report<'a> {
    /// A file's checks are all summed up, and else only those with a label.
    pub fn new(args: &'a Args, is_file: bool) -> Report<'a> {
        Report { args, summary: Summary::new(args.expect.clone(), is_file), open: None, exported_traces: 0 }
    }

    pub fn print(&mut self, output: Output, channels: &Channels) -> Result<()> {
        if !matches!(output, Output::Response(_)) {
            self.close_check(channels)?;
        }
        match output {
            Output::Checked(check) => {
                self.summary.add(&check);
                self.open = Some((check.clone(), Vec::new()));
                if self.args.json { Ok(()) } else { output::print(Output::Checked(check), channels) }
            }
            Output::Response(response) if self.open.is_some() => self.remark(response, channels),
            Output::Response(response @ Response::Advice(_)) => output::print(Output::Response(response), channels),
            Output::Response(response) if self.args.json => say(json::reply(&response), channels),
            Output::Error(error) if self.args.json => say(json::error(&error), channels),
            other => output::print(other, channels),
        }
    }

    /// Tells the status that the verdicts call for.
    pub fn finish(self) -> Status {
        self.summary.lines().iter().for_each(|line| complain(line));
        if self.summary.is_as_expected() { Status::Fine } else { Status::Unexpected }
    }

    fn remark(&mut self, response: Response, channels: &Channels) -> Result<()> {
        if let (Some(file), Response::Expression(text)) = (&self.args.itf, &response) {
            let (is_trace, is_derivation) = (text.starts_with("(trace"), text.starts_with("(derivation"));
            if is_trace {
                self.exported_traces += 1;
                output::write_file(
                    &numbered(file, self.exported_traces),
                    &format!("{:#}\n", itf::trace(&parse(text)?)),
                )?;
            }
            if (is_trace || is_derivation) && !self.args.trace {
                return Ok(());
            }
        }
        match &mut self.open {
            Some((_, remarks)) if self.args.json && !matches!(response, Response::Advice(_)) => remarks.push(response),
            _ => output::print(Output::Response(response), channels)?,
        }
        Ok(())
    }

    fn close_check(&mut self, channels: &Channels) -> Result<()> {
        let Some((check, remarks)) = self.open.take().filter(|_| self.args.json) else { return Ok(()) };
        say(json::check(&check, self.summary.expected_of(&check), &remarks), channels)?;
        let lacking = |remark: &Response| match remark {
            Response::Error(why) => Some::<Error>(check.place.error(why.clone())),
            _ => None,
        };
        remarks.iter().filter_map(lacking).try_for_each(|error| say(json::error(&error), channels))
    }
}

fn say(object: serde_json::Value, channels: &Channels) -> Result<()> {
    output::print(Output::Response(Response::Text(object.to_string())), channels)
}

/// The first has the file's own name. The second of `run.itf.json` is `run-2.itf.json`.
fn numbered(file: &Path, number: usize) -> PathBuf {
    let (Some(name), 2..) = (file.file_name().map(|name| name.to_string_lossy()), number) else { return file.into() };
    let (stem, endings) = name.split_at(name.find('.').unwrap_or(name.len()));
    file.with_file_name(format!("{stem}-{number}{endings}"))
}
