//! The tokens of `.hes` files.

use logos::{Lexer, Logos};
use std::ops::Range;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    #[regex(r"[ \t\r\n\x0C]+")]
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[token("/*", close_comment)]
    Blank,
    #[regex(r"[A-Za-z_#][A-Za-z0-9_'#!]*")]
    Name,
    #[regex(r"[0-9]+")]
    Numeral,
    #[regex(r"[0-9]+\.[0-9]*")]
    Decimal,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(".")]
    Dot,
    #[token("s.t.")]
    #[token("where")]
    Where,
    #[token("forall")]
    Forall,
    #[token("exists")]
    Exists,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("not")]
    #[token("!")]
    Not,
    #[token("<=>")]
    Iff,
    #[token("=>")]
    Implies,
    #[token("\\/")]
    #[token("or")]
    Or,
    #[token("/\\")]
    #[token("and")]
    And,
    #[token("=")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Times,
    #[token("/")]
    #[token("div")]
    Divide,
    #[token("%")]
    #[token("mod")]
    Remainder,
    /// Stands behind the last token.
    End,
}

fn close_comment(lexer: &mut Lexer<Token>) -> bool {
    lexer.remainder().find("*/").map(|length| lexer.bump(length + 2)).is_some()
}

/// Blanks are dropped here because logos skips by recursion, which a long run of comments would overflow.
pub fn lex(text: &str) -> impl Iterator<Item = (Result<Token, ()>, Range<usize>)> {
    Token::lexer(text).spanned().filter(|(token, _)| *token != Ok(Token::Blank))
}
