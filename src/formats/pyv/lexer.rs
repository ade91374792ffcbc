//! The tokens of `.pyv` files.

use crate::formats::tokens::{Lexeme, lex};
use logos::Logos;

/// The words that open a declaration.
pub(super) const DECLARATIONS: &[&str] = &[
    "sort",
    "mutable",
    "immutable",
    "derived",
    "axiom",
    "init",
    "safety",
    "invariant",
    "transition",
    "zerostate",
    "onestate",
    "twostate",
    "definition",
    "theorem",
    "sat",
    "unsat",
    "fbii",
];

const OTHER_KEYWORDS: &[&str] = &[
    "relation", "constant", "function", "modifies", "new", "forall", "exists", "if", "then", "else", "let", "in",
    "true", "false", "distinct", "int", "bool", "trace", "any", "assert", "by", "prophecy",
];

pub(super) fn is_keyword(word: &str) -> bool {
    DECLARATIONS.contains(&word) || OTHER_KEYWORDS.contains(&word)
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    #[regex(r"[ \t\r\n\x0C]+")]
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    Blank,
    /// Also a keyword.
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex(r"[0-9]+")]
    Number,
    #[regex(r"@[A-Za-z0-9_-]+")]
    Annotation,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    /// An operator, a bracket or a separator. The parser tells them apart by their text.
    #[regex(r"<->|->|!=|~=|<=|>=|[\[\]{}',.:=<>+*&|!~-]")]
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

/// Whether the text starts as such a file does.
pub fn opens_file(text: &str) -> bool {
    let words = Vec::from_iter(lex::<Token>(text).take(3).map(|(_, range)| &text[range]));
    match words[..] {
        ["mutable" | "immutable" | "derived", "relation" | "constant" | "function", ..] => true,
        ["sort", _, next] => DECLARATIONS.contains(&next) || next.starts_with('@'),
        ["zerostate" | "onestate" | "twostate", "definition" | "theorem", ..] => true,
        ["definition" | "transition", _, "("] | ["safety" | "invariant" | "axiom", "[" | "forall" | "!", _] => true,
        _ => false,
    }
}
