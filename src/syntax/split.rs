//! Cuts a stream into its top-level s-expressions without reading them, so that another process can.

use super::lexer::Token;
use super::{Error, MAX_DEPTH, Reader, Sexpr, Span};
use logos::Logos;
use serde::{Deserialize, Serialize};

/// The text of one top-level s-expression, well formed or not.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Excerpt {
    pub start: Span,
    pub text: String,
}

impl Excerpt {
    pub fn new(text: impl Into<String>) -> Excerpt {
        Excerpt { start: Span::START, text: text.into() }
    }

    pub fn parse(&self) -> Result<Sexpr, Error> {
        let mut reader = Reader::new(self.text.as_bytes()).starting_at(self.start);
        reader.next().unwrap_or_else(|| Err(self.start.error("expected an expression")))
    }

    /// The word after the opening parenthesis.
    pub fn head(&self) -> Option<&str> {
        let tokens = Token::lexer(self.text.as_bytes()).spanned();
        let mut tokens = tokens.filter(|(token, _)| !matches!(token, Ok(Token::Blank | Token::Comment)));
        match (tokens.next()?, tokens.next()?) {
            ((Ok(Token::Open), _), (Ok(Token::Word | Token::Quoted), word)) => Some(self.text[word].trim_matches('|')),
            _ => None,
        }
    }
}

/// What the last byte belonged to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Nothing,
    Word,
    Comment,
    Bars,
    String,
    /// The quote that ends a string, unless another follows.
    ClosingQuote,
}

pub struct Splitter {
    place: Span,
    inside: Inside,
    depth: usize,
    start: Span,
    unfinished: Vec<u8>,
    /// Whether the open expression was handed over already, for its depth.
    is_skipping: bool,
}

impl Splitter {
    pub fn starting_at(place: Span) -> Splitter {
        Splitter { place, inside: Inside::Nothing, depth: 0, start: place, unfinished: Vec::new(), is_skipping: false }
    }

    /// The expressions that these bytes complete. One that is nested too deeply comes at once, cut short.
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Excerpt> {
        let mut complete = Vec::new();
        for &byte in bytes {
            if self.ends_before(byte) {
                self.inside = Inside::Nothing;
                complete.extend(self.take_if_complete());
            }
            self.step(byte);
            if self.depth > MAX_DEPTH && !self.is_skipping {
                complete.extend(self.take());
                self.is_skipping = true;
            } else if self.inside == Inside::Nothing {
                complete.extend(self.take_if_complete());
            }
        }
        complete
    }

    /// What the end of the input leaves.
    pub fn finish(&mut self) -> Option<Excerpt> {
        self.take()
    }

    /// The bytes that wait for the end of their expression.
    pub fn pending_bytes(&self) -> usize {
        self.unfinished.len()
    }

    fn ends_before(&self, byte: u8) -> bool {
        match self.inside {
            Inside::Word => byte.is_ascii_whitespace() || b"();|\"".contains(&byte),
            Inside::ClosingQuote => byte != b'"',
            Inside::Comment => matches!(byte, b'\r' | b'\n'),
            Inside::Nothing | Inside::Bars | Inside::String => false,
        }
    }

    fn step(&mut self, byte: u8) {
        let was_between = self.depth == 0 && self.inside == Inside::Nothing;
        match (self.inside, byte) {
            (Inside::Nothing, b'(') => self.depth += 1,
            (Inside::Nothing, b')') => self.depth = self.depth.saturating_sub(1),
            (Inside::Nothing, b';') => self.inside = Inside::Comment,
            (Inside::Nothing, b'|') => self.inside = Inside::Bars,
            (Inside::Nothing | Inside::ClosingQuote, b'"') => self.inside = Inside::String,
            (Inside::Nothing, _) if !byte.is_ascii_whitespace() => self.inside = Inside::Word,
            (Inside::Bars, b'|') => self.inside = Inside::Nothing,
            (Inside::String, b'"') => self.inside = Inside::ClosingQuote,
            _ => {}
        }
        if was_between {
            self.start = self.place;
        }
        let is_padding =
            self.depth == 0 && (self.inside == Inside::Comment || was_between && byte.is_ascii_whitespace());
        if !is_padding && !self.is_skipping {
            self.unfinished.push(byte);
        }
        self.place.advance(&[byte]);
    }

    fn take_if_complete(&mut self) -> Option<Excerpt> {
        if self.depth > 0 {
            return None;
        }
        self.is_skipping = false;
        self.take()
    }

    fn take(&mut self) -> Option<Excerpt> {
        let bytes = std::mem::take(&mut self.unfinished);
        (!bytes.is_empty()).then(|| Excerpt { start: self.start, text: String::from_utf8_lossy(&bytes).into() })
    }
}

/// All the expressions of a text that starts at this place.
pub fn split(text: &str, place: Span) -> Vec<Excerpt> {
    let mut splitter = Splitter::starting_at(place);
    let mut excerpts = splitter.feed(text.as_bytes());
    excerpts.extend(splitter.finish());
    excerpts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn excerpts_read_as_the_stream_does_however_it_is_chunked() {
        const PIECES: [&str; 12] = ["(", "(", ")", ")", " ", "\n", "\r", ";", "|", "\"", "é", "2x"];
        let describe = |result: Result<Sexpr, Error>| result.map(|expr| (expr.span, expr.to_string()));
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let text: String = (0..random.usize(..16)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
            let mut splitter = Splitter::starting_at(Span::START);
            let chunks = text.as_bytes().chunks(random.usize(1..5));
            let mut excerpts: Vec<Excerpt> = chunks.flat_map(|chunk| splitter.feed(chunk)).collect();
            excerpts.extend(splitter.finish());
            let found = Vec::from_iter(excerpts.iter().map(|excerpt| describe(excerpt.parse())));
            assert_eq!(found, Vec::from_iter(Reader::new(text.as_bytes()).map(describe)), "{text:?}");
        }
    }
}
