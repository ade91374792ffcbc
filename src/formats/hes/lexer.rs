//! The tokens of `.hes` files.

use crate::formats::tokens::{Lexeme, close_comment};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    #[regex(r"[ \t\r\n\x0C]+")]
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[token("/*", close_comment)]
    Blank,
    #[regex(r"[A-Za-z_#][A-Za-z0-9_'#!@]*")]
    Name,
    #[regex(r"[0-9]+")]
    Numeral,
    #[regex(r"[0-9]+\.[0-9]*")]
    Decimal,
    /// Such as `real(-1/2)`.
    #[regex(r"real\(-?[0-9]+(/[0-9]+)?\)")]
    Ratio,
    #[token("abs.")]
    Abs,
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
    #[token("<.")]
    Less,
    #[token("<=")]
    #[token("<=.")]
    AtMost,
    #[token(">")]
    #[token(">.")]
    Greater,
    #[token(">=")]
    #[token(">=.")]
    AtLeast,
    #[token("+")]
    #[token("+.")]
    Plus,
    #[token("-")]
    #[token("-.")]
    Minus,
    #[token("*")]
    #[token("*.")]
    Times,
    #[token("/")]
    #[token("/.")]
    #[token("div")]
    Divide,
    #[token("%")]
    #[token("mod")]
    Remainder,
    End,
}

impl Lexeme for Token {
    const BLANK: Token = Token::Blank;
    const NAME: Token = Token::Name;
    const OPEN: Token = Token::Open;
    const CLOSE: Token = Token::Close;
    const END: Token = Token::End;
}
