//! Standard output carries responses, each flushed at once. All else goes to standard error.

use crate::syntax::{Error, quote_string};
use anyhow::{Context, Result};
use std::io::{self, ErrorKind, Write};

/// Nobody reads the output any more, so munu ends quietly.
#[derive(Debug, thiserror::Error)]
#[error("the output is closed")]
pub struct Closed;

/// Prints the text and a newline.
pub fn say(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(format!("{text}\n").as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Closed.into()),
        result => result.context("cannot write the output"),
    }
}

pub fn say_error(error: &Error) -> Result<()> {
    say(&format!("(error {})", quote_string(&error.to_string())))
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
