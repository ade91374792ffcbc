//! Opening the input and telling its format, without holding up a client on a pipe.

use super::args::Args;
use super::messages::Document;
use crate::formats::{Format, opens_script, told_by};
use crate::syntax::decoded;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::os::fd::AsFd;
use std::path::Path;

/// The supervisor and the worker hold this many copies of a text between them.
const COPIES: u64 = 4;
const ALWAYS_ALLOWED: u64 = 1 << 20;

/// An input in UTF-8, from its start.
pub struct Input {
    pub format: Format,
    pub source: Box<dyn Read + Send>,
    /// The most bytes of it that may be held at once.
    pub longest: u64,
}

/// Keeps what is read through it.
struct Recorder<R> {
    source: R,
    seen: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.seen.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

/// Opens a file, or standard input for `-`.
fn open_file(path: &Path) -> io::Result<File> {
    if path == Path::new("-") {
        return Ok(io::stdin().as_fd().try_clone_to_owned()?.into());
    }
    let file = File::open(path)?;
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}

fn cannot_read(path: &Path) -> String {
    match path.to_str() {
        Some("-") => "cannot read standard input".into(),
        _ => format!("cannot read {}", path.display()),
    }
}

fn longest_text(args: &Args) -> u64 {
    args.memory_limit().map_or(u64::MAX, |limit| (limit / COPIES).max(ALWAYS_ALLOWED))
}

pub fn too_long() -> io::Error {
    io::Error::other("it is too long for the memory limit")
}

fn read_whole(source: impl Read, longest: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    source.take(longest).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == longest { Err(too_long()) } else { String::from_utf8(bytes).map_err(io::Error::other) }
}

/// The whole text of a file.
pub fn read_text(path: &Path, args: &Args) -> Result<String> {
    open_file(path).and_then(|file| read_whole(decoded(file), longest_text(args))).with_context(|| cannot_read(path))
}

impl Input {
    pub fn open(path: &Path, args: &Args) -> Result<Input> {
        let fallback = args.likely_format().unwrap_or_else(|| Format::by_extension(path));
        let longest = longest_text(args);
        let input = open_file(path).and_then(|file| match args.format() {
            Some(format) => Ok(Input { format, source: Box::new(decoded(file)), longest }),
            None => Self::sniff(file, fallback, longest),
        });
        input.with_context(|| cannot_read(path))
    }

    /// Standard input, as a script.
    pub fn commands(args: &Args) -> Result<Input> {
        let longest = longest_text(args);
        let file = open_file(Path::new("-")).context("cannot read standard input")?;
        Ok(Input { format: Format::Script, source: Box::new(decoded(file)), longest })
    }

    pub fn document(self) -> Result<Document> {
        let text = read_whole(self.source, self.longest).context("cannot read the input")?;
        Ok(Document { format: self.format, text })
    }

    fn sniff(file: File, fallback: Format, longest: u64) -> io::Result<Input> {
        let may_have_client = fallback == Format::Script && !file.metadata()?.is_file();
        let mut input = Recorder { source: decoded(file), seen: Vec::new() };
        let is_script = may_have_client && opens_script(&mut input.by_ref().take(longest));
        let source = Cursor::new(input.seen).chain(input.source);
        if is_script {
            return Ok(Input { format: Format::Script, source: Box::new(source), longest });
        }
        let text = read_whole(source, longest)?;
        let format = told_by(&text).unwrap_or_else(|| fallback.unless_unlike(&text));
        Ok(Input { format, source: Box::new(Cursor::new(text)), longest })
    }
}
