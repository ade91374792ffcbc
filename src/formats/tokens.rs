//! A cursor over the tokens of a file in an infix format.

use crate::syntax::{Error, MAX_DEPTH, Span, too_deep};
use logos::{Lexer, Logos};
use std::ops::Range;

/// The tokens of one format.
pub trait Lexeme: for<'s> Logos<'s, Source = str, Extras = (), Error = ()> + Copy + Eq {
    const BLANK: Self;
    const NAME: Self;
    const OPEN: Self;
    const CLOSE: Self;
    /// Stands behind the last token.
    const END: Self;
}

/// Blanks are dropped here because logos skips by recursion, which a long run of comments would overflow.
pub fn lex<Token: Lexeme>(text: &str) -> impl Iterator<Item = (Result<Token, ()>, Range<usize>)> {
    Token::lexer(text).spanned().filter(|(token, _)| *token != Ok(Token::BLANK))
}

pub fn close_comment<'s, Token: Logos<'s, Source = str>>(lexer: &mut Lexer<'s, Token>) -> bool {
    lexer.remainder().find("*/").map(|length| lexer.bump(length + 2)).is_some()
}

pub struct Tokens<'a, Token> {
    text: &'a str,
    /// The last one is `END`.
    all: Vec<(Token, Range<usize>)>,
    pub at: usize,
}

fn error_in(text: &str, range: Range<usize>, message: String) -> Error {
    span_in(text, range).error(message)
}

fn span_in(text: &str, range: Range<usize>) -> Span {
    let mut span = Span::START;
    span.advance(&text.as_bytes()[..range.start]);
    span.covering(&text.as_bytes()[range])
}

impl<'a, Token: Lexeme> Tokens<'a, Token> {
    pub fn new(text: &'a str) -> Result<Self, Error> {
        let (mut all, mut depth) = (Vec::new(), 0_usize);
        for (token, range) in lex(text) {
            let rest = &text[range.start..];
            match token {
                Ok(own) if own == Token::OPEN && depth == MAX_DEPTH => return Err(error_in(text, range, too_deep())),
                Ok(own) if own == Token::OPEN => depth += 1,
                Ok(own) if own == Token::CLOSE => depth = depth.saturating_sub(1),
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
        all.push((Token::END, end..end));
        Ok(Tokens { text, all, at: 0 })
    }

    pub fn peek(&self) -> Token {
        self.all[self.at].0
    }

    pub fn peek_second(&self) -> Token {
        self.all.get(self.at + 1).map_or(Token::END, |(token, _)| *token)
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
        while self.peek() != wanted && self.peek() != Token::END {
            self.at += 1;
        }
        self.accept(wanted)
    }

    pub fn expect(&mut self, wanted: Token, what: &str) -> Result<&'a str, Error> {
        if self.accept(wanted) { Ok(self.text_at(self.at - 1)) } else { Err(self.expected(what)) }
    }

    pub fn expect_word(&mut self, words: &[&str], what: &str) -> Result<&'a str, Error> {
        if words.contains(&self.text_at(self.at)) { self.expect(Token::NAME, what) } else { Err(self.expected(what)) }
    }

    /// The text of the next token.
    pub fn word(&self) -> &'a str {
        self.text_at(self.at)
    }

    pub fn accept_text(&mut self, wanted: &str) -> bool {
        self.word() == wanted && self.accept(self.peek())
    }

    /// Takes a token with one of these texts, and gives its position among them.
    pub fn expect_one_of(&mut self, texts: &[&str]) -> Result<usize, Error> {
        let found = texts.iter().position(|text| self.accept_text(text));
        found.ok_or_else(|| self.expected(&texts.join(" or ")).suggest(self.word(), texts.iter().copied()))
    }

    /// All but the end.
    pub fn positions(&self) -> Range<usize> {
        0..self.all.len() - 1
    }

    pub fn kind_at(&self, position: usize) -> Token {
        self.all[position].0
    }

    pub fn set_kind(&mut self, position: usize, token: Token) {
        self.all[position].0 = token;
    }

    /// Gives a token's last byte to the next token, if they touch. Tells whether they do.
    pub fn pass_on_last_byte(&mut self, position: usize) -> bool {
        let do_touch = self.all[position].1.end == self.all[position + 1].1.start;
        self.all[position].1.end -= usize::from(do_touch);
        self.all[position + 1].1.start -= usize::from(do_touch);
        do_touch
    }

    pub fn span_at(&self, position: usize) -> Span {
        span_in(self.text, self.all[position].1.clone())
    }

    pub fn error_at(&self, position: usize, message: String) -> Error {
        error_in(self.text, self.all[position].1.clone(), message)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = if self.peek() == Token::END { "the end" } else { self.text_at(self.at) };
        self.error_at(self.at, format!("expected {what}, found {found}"))
    }
}
