//! Standard output carries responses, each flushed at once. All else goes to standard error.

use crate::session::Channel;
use crate::syntax::{Error, quote_string};
use anyhow::{Context, Result};
use std::io::{self, ErrorKind, Write};

/// Nobody reads the output any more, so munu ends quietly.
#[derive(Debug, thiserror::Error)]
#[error("the output is closed")]
pub struct Closed;

/// Prints the text and a newline.
pub fn say(text: &str) -> Result<()> {
    say_on(&Channel::Stdout, text)
}

pub fn say_on(channel: &Channel, text: &str) -> Result<()> {
    let mut out: Box<dyn Write> = match channel {
        Channel::Stdout => Box::new(io::stdout().lock()),
        Channel::Stderr => Box::new(io::stderr().lock()),
        Channel::File(_, file) => Box::new(&**file),
    };
    match out.write_all(format!("{text}\n").as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Closed.into()),
        result => result.context("cannot write the output"),
    }
}

pub fn say_error(error: &Error) -> Result<()> {
    say(&error_text(error))
}

pub fn error_text(error: &Error) -> String {
    format!("(error {})", quote_string(&error.to_string()))
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
