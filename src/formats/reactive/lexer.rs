//! The tokens of `.issy` and `.tslmt` files.

use crate::formats::Format;
use crate::formats::tokens::{Lexeme, close_comment, lex};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    #[regex(r"[ \t\r\n\x0C]+")]
    #[regex(r"//[^\r\n]*", allow_greedy = true)]
    #[token("/*", close_comment)]
    Blank,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    /// A number of TSL, such as `i3()`.
    #[regex(r"i-?[0-9]+\(\)|r-?[0-9]+(\.[0-9]+)?\(\)")]
    Constant,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// An operator, a bracket or a separator. The parsers tell them apart by their text.
    #[regex(r"<->|->|&&|\|\||<=|>=|[\[\]{}';=<>+*/!-]")]
    Sign,
    End,
}

impl Lexeme for Token {
    const BLANK: Token = Token::Blank;
    const NAME: Token = Token::Name;
    const OPEN: Token = Token::Open;
    const CLOSE: Token = Token::Close;
    const END: Token = Token::End;
}

/// The format of a game, if the text starts as one does.
pub fn format_of(text: &str) -> Option<Format> {
    let words = Vec::from_iter(lex::<Token>(text).take(3).map(|(_, range)| &text[range]));
    match words[..] {
        ["type", "Safety" | "Reach" | "Buechi" | "coBuechi" | "Parity", ..] | ["loc", _, _] => Some(Format::Rpg),
        ["input" | "output", _, "Bool" | "Int" | "Real" | "BInt" | "BReal"] => Some(Format::Rpg),
        ["input" | "state", "bool" | "int" | "real", ..] | ["def", _, "="] | ["formula", "{", ..] => Some(Format::Issy),
        ["game", _, "from"] => Some(Format::Issy),
        ["var" | "inp", "Bool" | "Int" | "Real", ..] | ["SPECIFICATION", ..] => Some(Format::Tslmt),
        _ => None,
    }
}
