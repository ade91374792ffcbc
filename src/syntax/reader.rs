//! A streaming reader that returns each s-expression as soon as it is complete.

use super::lexer::{self, Token};
use super::{Error, Kind, Sexpr, Span};
use logos::Logos;
use std::io::{self, Read};
use std::ops::Range;

/// The deepest nesting that any reader accepts.
pub const MAX_DEPTH: usize = 250_000;

const CHUNK: usize = 64 << 10;

/// The message for nesting beyond [`MAX_DEPTH`].
pub fn too_deep() -> String {
    format!("nesting is deeper than the limit of {MAX_DEPTH}")
}

/// Yields the s-expressions of a stream. After an error it resumes behind the faulty one.
pub struct Reader<R> {
    source: R,
    chunk: Box<[u8]>,
    buffer: Vec<u8>,
    consumed: usize,
    at_end: bool,
    place: Span,
    failure: Option<io::Error>,
    broken_head: Option<String>,
    /// The lists that the last error left open. They are skipped only when the next expression is
    /// wanted, so that the error does not wait for them.
    unclosed: usize,
}

impl<R: Read> Reader<R> {
    pub fn new(source: R) -> Self {
        Reader {
            source,
            chunk: vec![0; CHUNK].into(),
            buffer: Vec::new(),
            consumed: 0,
            at_end: false,
            place: Span::START,
            failure: None,
            broken_head: None,
            unclosed: 0,
        }
    }

    /// For a source that is a part of a longer text.
    pub fn starting_at(mut self, place: Span) -> Self {
        self.place = place;
        self
    }

    /// The first symbol of the list that the last error was in.
    pub fn broken_head(&self) -> Option<&str> {
        self.broken_head.as_deref()
    }

    /// Reads until the `unfinished` token ends, so that it is lexed twice at most however it arrives.
    fn fill(&mut self, unfinished: Token) {
        self.buffer.drain(..self.consumed);
        self.consumed = 0;
        let mut ends_at = unfinished.end_finder(&self.buffer);
        while !self.at_end {
            match self.source.read(&mut self.chunk) {
                Ok(0) => self.at_end = true,
                Ok(count) => {
                    let new = &self.chunk[..count];
                    self.buffer.extend_from_slice(new);
                    if new.iter().any(|&byte| ends_at(byte)) {
                        return;
                    }
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.failure, self.at_end) = (Some(error), true),
            }
        }
    }

    fn token(&mut self) -> Option<(Token, Range<usize>, Span)> {
        loop {
            let rest = &self.buffer[self.consumed..];
            let mut lexer = Token::lexer(rest);
            let Some(token) = lexer.next() else {
                if self.at_end {
                    return None;
                }
                self.fill(Token::Blank);
                continue;
            };
            let (token, text) = (token.unwrap_or(Token::Word), lexer.slice());
            if text.len() == rest.len() && !self.at_end && token.may_continue(text) {
                self.fill(token);
                continue;
            }
            let (range, start) = (self.consumed..self.consumed + text.len(), self.place);
            self.consumed = range.end;
            self.place.advance(text);
            if !matches!(token, Token::Blank | Token::Comment) {
                return Some((token, range, start.covering(text)));
            }
        }
    }

    fn skip_open_lists(&mut self) {
        let mut depth = std::mem::take(&mut self.unclosed);
        while depth > 0 {
            depth = self.skip_plain_text(depth);
            match self.token() {
                Some((Token::Open, ..)) => depth += 1,
                Some((Token::Close, ..)) => depth -= 1,
                Some(_) => {}
                None => return,
            }
        }
    }

    /// Hurries on to the next string, quoted symbol or comment, or to the last list's closing parenthesis.
    fn skip_plain_text(&mut self, mut depth: usize) -> usize {
        let start = self.consumed;
        while let Some(byte) = self.buffer.get(self.consumed) {
            match byte {
                b'(' => depth += 1,
                b')' if depth > 1 => depth -= 1,
                b')' | b'"' | b'|' | b';' => break,
                _ => {}
            }
            self.consumed += 1;
        }
        self.place.advance(&self.buffer[start..self.consumed]);
        depth
    }

    /// `open` holds each unclosed list's place, and where its members start in `items`.
    fn expression(&mut self, open: &mut Vec<(Span, usize)>, items: &mut Vec<Sexpr>) -> Result<Option<Sexpr>, Error> {
        while let Some((token, range, mut span)) = self.token() {
            let text = &self.buffer[range];
            let kind = match token {
                Token::Open => {
                    open.push((span, items.len()));
                    if open.len() <= MAX_DEPTH {
                        continue;
                    }
                    Err(too_deep())
                }
                Token::Close => {
                    let (start, first) = open.pop().ok_or_else(|| span.error("unexpected )"))?;
                    span = start;
                    Ok(Kind::List(items.drain(first..).collect()))
                }
                Token::Quoted => lexer::quoted(text),
                Token::String => lexer::string(text),
                _ => lexer::word(text),
            };
            let kind = kind.map_err(|cause| span.error(cause))?;
            if open.is_empty() {
                return Ok(Some(Sexpr { kind, span }));
            }
            items.push(Sexpr { kind, span });
        }
        match (self.failure.take(), open.first()) {
            (Some(cause), _) => Err(self.place.error(format!("cannot read the input: {cause}"))),
            (None, Some((start, _))) => Err(start.error("the input ends before this ( is closed")),
            (None, None) => Ok(None),
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Sexpr, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_open_lists();
        let (mut open, mut items) = (Vec::new(), Vec::new());
        let result = self.expression(&mut open, &mut items);
        if result.is_err() {
            self.broken_head = items.first().and_then(Sexpr::symbol).map(str::to_owned);
            self.unclosed = open.len();
        }
        result.transpose()
    }
}

/// Whether the text ends inside a list, a string or a quoted symbol.
pub fn is_unfinished(text: &str) -> bool {
    let (mut lexer, mut depth) = (Token::lexer(text.as_bytes()), 0_usize);
    while let Some(token) = lexer.next() {
        match token {
            Ok(Token::Open) => depth += 1,
            Ok(Token::Close) => depth = depth.saturating_sub(1),
            Ok(Token::Quoted) if lexer::quoted(lexer.slice()).is_err() => return true,
            Ok(Token::String) if lexer::string(lexer.slice()).is_err() => return true,
            _ => {}
        }
    }
    depth > 0
}

/// All the s-expressions of a text.
pub fn parse_all(text: &str) -> Result<Vec<Sexpr>, Error> {
    Reader::new(text.as_bytes()).collect()
}

/// The only s-expression of a text.
pub fn parse(text: &str) -> Result<Sexpr, Error> {
    let mut reader = Reader::new(text.as_bytes());
    let first = reader.next().ok_or_else(|| Span::START.error("expected an expression"))??;
    match reader.next() {
        None => Ok(first),
        Some(extra) => Err(extra?.expected("the end")),
    }
}
