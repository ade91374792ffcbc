//! The tokens of `.hes` files.

use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0C]+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub enum Token {
    /// Never returned: a closed comment is skipped, and an open one is an error.
    #[token("/*", skip_comment)]
    Comment,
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

fn skip_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    match lexer.remainder().find("*/") {
        Some(length) => {
            lexer.bump(length + 2);
            FilterResult::Skip
        }
        None => FilterResult::Error(()),
    }
}
