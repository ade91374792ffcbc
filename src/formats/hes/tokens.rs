//! A cursor over the tokens of a `.hes` file.

use super::{Token, lex};
use crate::kernel::{Sort, Term};
use crate::syntax::{Error, MAX_DEPTH, Span};
use std::ops::Range;

pub struct Tokens<'a> {
    text: &'a str,
    /// The last one is `End`.
    all: Vec<(Token, Range<usize>)>,
    pub at: usize,
}

fn error_in(text: &str, range: Range<usize>, message: String) -> Error {
    let mut span = Span::START;
    span.advance(&text.as_bytes()[..range.start]);
    span.covering(&text.as_bytes()[range]).error(message)
}

pub fn too_deep() -> String {
    format!("nesting is deeper than the limit of {MAX_DEPTH}")
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Tokens<'a>, Error> {
        let (mut all, mut depth) = (Vec::new(), 0_usize);
        for (token, range) in lex(text) {
            let rest = &text[range.start..];
            match token {
                Ok(Token::Open) if depth == MAX_DEPTH => return Err(error_in(text, range, too_deep())),
                Ok(Token::Open) => depth += 1,
                Ok(Token::Close) => depth = depth.saturating_sub(1),
                Ok(_) => {}
                Err(()) if rest.starts_with("/*") => {
                    return Err(error_in(text, range, "this comment has no closing */".into()));
                }
                Err(()) => {
                    let character = rest.chars().next().unwrap_or_default();
                    return Err(error_in(text, range, format!("unexpected character {character:?}")));
                }
            }
            all.extend(token.map(|token| (token, range)));
        }
        let end = all.last().map_or(0, |(_, range)| range.end);
        all.push((Token::End, end..end));
        Ok(Tokens { text, all, at: 0 })
    }

    pub fn peek(&self) -> Token {
        self.all[self.at].0
    }

    pub fn peek_second(&self) -> Token {
        self.all.get(self.at + 1).map_or(Token::End, |(token, _)| *token)
    }

    pub fn contains(&self, wanted: Token) -> bool {
        self.all.iter().any(|(token, _)| *token == wanted)
    }

    pub fn text_at(&self, position: usize) -> &'a str {
        &self.text[self.all[position].1.clone()]
    }

    /// Takes the next token if it is the wanted one.
    pub fn accept(&mut self, wanted: Token) -> bool {
        if self.peek() != wanted {
            return false;
        }
        self.at += 1;
        true
    }

    /// Moves behind the next such token, or to the end if there is none.
    pub fn skip_past(&mut self, wanted: Token) -> bool {
        while self.peek() != wanted && self.peek() != Token::End {
            self.at += 1;
        }
        self.accept(wanted)
    }

    pub fn expect(&mut self, wanted: Token, what: &str) -> Result<&'a str, Error> {
        if self.accept(wanted) { Ok(self.text_at(self.at - 1)) } else { Err(self.expected(what)) }
    }

    pub fn expect_word(&mut self, words: &[&str], what: &str) -> Result<&'a str, Error> {
        if words.contains(&self.text_at(self.at)) { self.expect(Token::Name, what) } else { Err(self.expected(what)) }
    }

    pub fn error_at(&self, position: usize, message: String) -> Error {
        error_in(self.text, self.all[position].1.clone(), message)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.peek() == Token::End { "the end" } else { self.text_at(self.at) };
        self.error_at(self.at, format!("expected {what}, found {found}"))
    }

    /// A new variable for each `(name: sort)`.
    pub fn binders(&mut self) -> Result<Vec<Term>, Error> {
        let mut vars = Vec::new();
        while self.accept(Token::Open) {
            let name = self.expect(Token::Name, "the name of a variable")?;
            self.expect(Token::Colon, ":")?;
            let sort = match self.expect(Token::Name, "a sort")? {
                "int" => Sort::Int,
                "real" => Sort::Real,
                "bool" => Sort::Bool,
                other => {
                    let message = format!("the sort {other} is not supported; munu has bool, int and real");
                    return Err(self.error_at(self.at - 1, message));
                }
            };
            self.expect(Token::Close, ") after a sort, which must be bool, int or real")?;
            vars.push(Term::var(name, sort));
        }
        Ok(vars)
    }
}
