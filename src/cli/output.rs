//! Standard output carries responses, each flushed at once. All else goes to standard error.

use super::messages::Output;
use crate::session::{Channel, Channels, Response, error_text};
use anyhow::{Context, Result};
use atomic_write_file::AtomicWriteFile;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;

/// Nobody reads the output any more, so munu ends quietly.
#[derive(Debug, thiserror::Error)]
#[error("the output is closed")]
pub struct Closed;

/// Prints the text and a newline.
pub fn say(text: &str) -> Result<()> {
    say_on(&Channel::Stdout, text)
}

fn say_on(channel: &Channel, text: &str) -> Result<()> {
    let mut out: Box<dyn Write> = match channel {
        Channel::Stdout => Box::new(io::stdout().lock()),
        Channel::Stderr => Box::new(io::stderr().lock()),
        Channel::File(name) => Box::new(Channel::open_file(name).with_context(|| format!("cannot open {name}"))?),
    };
    match out.write_all(format!("{text}\n").as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(Closed.into()),
        result => result.context("cannot write the output"),
    }
}

/// Prints as the protocol does.
pub fn print(output: Output, channels: &Channels) -> Result<()> {
    // Advice must not reach a client that reads both channels from one pipe.
    let takes_advice = || match channels.diagnostic {
        Channel::Stdout => io::stdout().is_terminal(),
        Channel::Stderr => io::stderr().is_terminal(),
        Channel::File(_) => true,
    };
    match output {
        Output::Error(error) => say_on(&channels.regular, &error_text(&error.to_string())),
        Output::Response(Response::Error(why)) => say_on(&channels.regular, &error_text(&why)),
        Output::Response(Response::Text(text) | Response::Expression(text)) => say_on(&channels.regular, &text),
        Output::Checked(check) => say_on(&channels.regular, &check.answer),
        Output::Response(Response::Advice(text)) if takes_advice() => say_on(&channels.diagnostic, &text),
        Output::Response(Response::Advice(_)) | Output::Controller(_) | Output::Names(_) | Output::ItemOver => Ok(()),
    }
}

/// Whether nobody reads standard output any more.
pub fn is_closed() -> bool {
    let stdout = io::stdout();
    let mut watched = [PollFd::new(&stdout, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

/// The old file stays whole unless the new one is.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    let write = || {
        // A link is written through, as it would be by a plain write.
        let mut file = AtomicWriteFile::open(path.canonicalize().unwrap_or(path.into()))?;
        file.write_all(text.as_bytes())?;
        file.commit()
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}
