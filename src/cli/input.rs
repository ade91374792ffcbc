//! Opening the input and telling its format, without holding up a client on a pipe.

use super::args::Args;
use super::watch;
use crate::formats::{Clue, Format, detect};
use crate::syntax::{Decoder, text_of};
use anyhow::{Context, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use std::fs::File;
use std::io::{self, Chain, Cursor, ErrorKind, Read};
use std::os::fd::AsFd;
use std::path::Path;
use std::time::Duration;

/// How long a pipe may pause after text that starts no known format.
const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 300_000_000 };

/// An input in UTF-8, from its start.
pub struct Input {
    pub format: Format,
    pub source: Chain<Cursor<Vec<u8>>, Decoder<Source>>,
}

/// A file or a pipe. It drops the interrupts that come while it waits.
pub struct Source(File);

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut wait = Some(Timespec::default());
        while matches!(poll(&mut [PollFd::new(&self.0, PollFlags::IN)], wait.take().as_ref()), Ok(0) | Err(Errno::INTR))
        {
            watch::forget_interrupt();
        }
        self.0.read(buffer)
    }
}

/// Opens a file, or standard input for `-`.
fn open_file(path: &Path) -> io::Result<File> {
    if path == Path::new("-") {
        return Ok(io::stdin().as_fd().try_clone_to_owned()?.into());
    }
    File::open(path)
}

fn cannot_read(path: &Path) -> String {
    match path.to_str() {
        Some("-") => "cannot read standard input".into(),
        _ => format!("cannot read {}", path.display()),
    }
}

fn read_all(mut source: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    source.read_to_end(&mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| text_of(error.as_bytes()).into()))
}

/// The whole text of a file in any encoding.
pub fn read_text(path: &Path) -> Result<String> {
    open_file(path).and_then(|file| read_all(Decoder::new(file))).with_context(|| cannot_read(path))
}

/// A generous estimate of the time that [`detect`] takes on so many bytes.
fn time_to_judge(length: usize) -> Timespec {
    Timespec::try_from(Duration::from_nanos(100 * length as u64)).unwrap_or(PATIENCE)
}

impl Input {
    pub fn open(path: &Path, args: &Args) -> Result<Input> {
        let fallback = args.likely_format().unwrap_or_else(|| Format::by_extension(path));
        let mut input = Self::sniff(path, args.format(), fallback).with_context(|| cannot_read(path))?;
        if args.truncating_division && input.format == Format::Hes {
            input.format = Format::TruncatingHes;
        }
        Ok(input)
    }

    /// Standard input, as a script.
    pub fn commands() -> Result<Input> {
        Self::sniff(Path::new("-"), Some(Format::Script), Format::Script).context("cannot read standard input")
    }

    pub fn text(self) -> Result<String> {
        read_all(self.source).context("cannot read the input")
    }

    fn sniff(path: &Path, forced: Option<Format>, fallback: Format) -> io::Result<Input> {
        let file = open_file(path)?;
        let watched = file.try_clone()?;
        let has_more = |wait| poll(&mut [PollFd::new(&watched, PollFlags::IN)], Some(&wait)) != Ok(0);
        let mut decoder = Decoder::new(Source(file));
        let (mut start, mut chunk, mut judged) = (Vec::new(), vec![0; 64 << 10], 0);
        let format = loop {
            let count = match decoder.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                count => count?,
            };
            start.extend_from_slice(&chunk[..count]);
            if let Some(format) = forced {
                break format;
            }
            // Judging only when the text has doubled, or has paused for longer than judging takes,
            // keeps this linear however small the writes are.
            if count > 0 && start.len() < 2 * judged && has_more(time_to_judge(start.len())) {
                continue;
            }
            judged = start.len();
            match detect(&text_of(&start)) {
                Clue::Certain(format) => break format,
                _ if count == 0 => break fallback,
                Clue::Likely(format) if !has_more(PATIENCE) => break format,
                Clue::Likely(_) | Clue::Missing => {}
            }
        };
        Ok(Input { format, source: Cursor::new(start).chain(decoder) })
    }
}
