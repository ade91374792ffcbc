//! Tells a person that munu is at work, and how far it has come: on a terminal in one live line, and else on request.

use crate::cli::diagnostic::is_dumb_terminal;
use crate::cli::messages::{Activity, Stage};
use rustix::termios::tcgetwinsize;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

const CLEAR_LINE: &str = "\r\x1b[K";
const USUAL_COLUMNS: usize = 80;

#[derive(Default)]
pub struct Progress {
    /// Whether there is a line each second where no live one can be drawn.
    is_requested: bool,
    shown_seconds: Option<u64>,
    /// What the worker has last said of its search.
    pub findings: Vec<String>,
}

impl Progress {
    pub fn new(is_requested: bool) -> Progress {
        Progress { is_requested, ..Progress::default() }
    }

    pub fn show(&mut self, stage: &Stage, elapsed: Duration) {
        let seconds = elapsed.as_secs();
        if seconds == 0 || self.shown_seconds.replace(seconds) == Some(seconds) {
            return;
        }
        let work = match stage.activity {
            Activity::Reading(_) => "reading",
            Activity::Checking { .. } => "searching",
            Activity::Replying(_) => "working on the reply",
            Activity::Judging => "checking the witness",
        };
        let left = stage.time_limit.map(|limit| format!("{:.0} s left", limit.saturating_sub(elapsed).as_secs_f64()));
        let parts = [format!("{work} for {seconds} s")].into_iter().chain(left).chain(self.findings.iter().cloned());
        let line = Vec::from_iter(parts).join(", ");
        if is_watched() {
            // A line that wraps could not be cleared.
            let columns = tcgetwinsize(io::stderr()).map_or(0, |size| size.ws_col.into());
            let columns = if columns == 0 { USUAL_COLUMNS } else { columns };
            let line = String::from_iter(format!("{line}; Ctrl-C stops this check").chars().take(columns - 1));
            let _ = write!(io::stderr(), "{CLEAR_LINE}{line}");
        } else if self.is_requested {
            let _ = writeln!(io::stderr(), "munu: {line}");
        }
    }

    pub fn clear(&mut self) {
        if self.shown_seconds.take().is_some() && is_watched() {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}

/// A munu that another program drives shares that program's terminal, and must not draw on it.
fn is_watched() -> bool {
    io::stderr().is_terminal() && io::stdout().is_terminal() && !is_dumb_terminal()
}
