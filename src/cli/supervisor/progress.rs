//! The line that tells a person at a terminal that munu is at work.

use crate::cli::diagnostic::is_dumb_terminal;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

const CLEAR_LINE: &str = "\r\x1b[K";

#[derive(Default)]
pub struct Progress {
    shown_seconds: Option<u64>,
}

impl Progress {
    pub fn show(&mut self, elapsed: Duration, limit: Option<Duration>) {
        let seconds = elapsed.as_secs();
        if seconds > 0 && self.shown_seconds != Some(seconds) && is_watched() {
            self.shown_seconds = Some(seconds);
            let left = limit.map(|limit| limit.saturating_sub(elapsed).as_secs_f64());
            let left = left.map_or(String::new(), |left| format!(", {left:.0} s left"));
            let _ = write!(io::stderr(), "{CLEAR_LINE}searching for {seconds} s{left}; Ctrl-C stops this check");
        }
    }

    pub fn clear(&mut self) {
        if self.shown_seconds.take().is_some() {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}

/// A munu that another program drives shares that program's terminal, and must not draw on it.
fn is_watched() -> bool {
    io::stderr().is_terminal() && io::stdout().is_terminal() && !is_dumb_terminal()
}
