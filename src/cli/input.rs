//! Opening the input and telling its format, without holding up a client on a pipe.

use super::args::Args;
use crate::formats::{Format, opens_script, script, told_by};
use crate::syntax::decoded;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::os::fd::AsFd;
use std::path::Path;

/// An input in UTF-8, from its start.
pub struct Input {
    pub format: Format,
    pub source: Box<dyn Read + Send>,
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
    File::open(path)
}

fn cannot_read(path: &Path) -> String {
    match path.to_str() {
        Some("-") => "cannot read standard input".into(),
        _ => format!("cannot read {}", path.display()),
    }
}

/// The whole text of a file.
pub fn read_text(path: &Path) -> Result<String> {
    open_file(path).and_then(|file| io::read_to_string(decoded(file))).with_context(|| cannot_read(path))
}

impl Input {
    pub fn open(path: &Path, args: &Args) -> Result<Input> {
        let fallback = args.likely_format().unwrap_or_else(|| Format::by_extension(path));
        let input = open_file(path).and_then(|file| match args.format() {
            Some(format) => Ok(Input { format, source: Box::new(decoded(file)) }),
            None => Self::sniff(file, fallback),
        });
        input.with_context(|| cannot_read(path))
    }

    /// Standard input, as a script.
    pub fn commands() -> Result<Input> {
        let file = open_file(Path::new("-")).context("cannot read standard input")?;
        Ok(Input { format: Format::Script, source: Box::new(decoded(file)) })
    }

    pub fn text(self) -> Result<String> {
        io::read_to_string(self.source).context("cannot read the input")
    }

    fn sniff(file: File, fallback: Format) -> io::Result<Input> {
        let may_have_client = fallback == Format::Script && !file.metadata()?.is_file();
        let mut input = Recorder { source: decoded(file), seen: Vec::new() };
        if may_have_client && opens_script(&mut input) && !may_be_vmt(&mut input) {
            return Ok(Input { format: Format::Script, source: Box::new(Cursor::new(input.seen).chain(input.source)) });
        }
        let text = io::read_to_string(Cursor::new(input.seen).chain(input.source))?;
        // STOPGAP, with `may_be_vmt`: until a run asks for the closing questions.
        let is_marked = [":next", ":init", ":trans", "-property "].iter().any(|mark| text.contains(mark));
        let format = match told_by(&text) {
            Some(Format::Script) if (fallback == Format::Vmt || is_marked) && script::asks_nothing(&text) => {
                Format::Vmt
            }
            Some(format) => format,
            None => fallback.unless_unlike(&text),
        };
        Ok(Input { format, source: Box::new(Cursor::new(text)) })
    }
}

/// STOPGAP: whether the input ends with nothing but declarations.
fn may_be_vmt(input: &mut Recorder<impl Read>) -> bool {
    let (mut context, mut is_marked) = (script::Context::default(), false);
    crate::syntax::Reader::new(Cursor::new(input.seen.clone()).chain(input)).all(|command| {
        command.is_ok_and(|command| {
            let text = command.to_string();
            let is_quiet =
                ["(de", "(set-logic", "(set-info", "(assert true)"].iter().any(|start| text.starts_with(start));
            is_marked |= text.contains(":next");
            (is_quiet || is_marked && text.starts_with("(assert ")) && context.execute(&command).is_ok()
        })
    })
}
