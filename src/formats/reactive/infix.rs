//! The infix operators that `.issy` and `.tslmt` files share, by precedence climbing.

use super::lexer::Token;
use crate::formats::temporal::{Operator, Operators};
use crate::formats::terms::wrong_count;
use crate::formats::tokens::Tokens;
use crate::kernel::{Map, Misuse, Op, Sort, Term};
use crate::syntax::{Error, MAX_DEPTH, deep, too_deep};

/// Where a term stands. That decides its operators.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Temporal,
    /// In a game or a macro.
    Relation,
    /// In square brackets.
    Arithmetic,
}

#[derive(Clone, Copy)]
enum Meaning {
    Plain(Op),
    /// An equality of formulas.
    Iff,
    Temporal(Operator),
}

/// An infix operator's meaning, its level, and that of its right operand. A higher level binds more tightly.
fn infix(text: &str, place: Place) -> Option<(Meaning, u8, u8)> {
    use {Meaning::*, Place::*};
    let to_the_left = |op, level| (Plain(op), level, level + 1);
    Some(match (text, place) {
        ("R", Place::Temporal) => (Meaning::Temporal(Operator::Release), 1, 2),
        ("U", Place::Temporal) => (Meaning::Temporal(Operator::Until), 2, 2),
        ("W", Place::Temporal) => (Meaning::Temporal(Operator::WeakUntil), 3, 3),
        ("<->", Relation) => (Iff, 3, 3),
        ("<->", Place::Temporal) => (Iff, 4, 4),
        ("->", Place::Temporal | Relation) => (Plain(Op::Implies), 4, 4),
        ("||", _) => to_the_left(Op::Or, 5),
        ("&&", _) => to_the_left(Op::And, 6),
        ("=" | "<" | ">" | "<=" | ">=", Arithmetic) => to_the_left(Op::named(text)?, 7),
        ("+" | "-", Arithmetic) => to_the_left(Op::named(text)?, 8),
        ("*" | "/" | "mod", Arithmetic) => to_the_left(Op::named(text)?, 9),
        _ => return None,
    })
}

/// A prefix operator's meaning, and the level of its operand.
fn prefix(text: &str, place: Place) -> Option<(Meaning, u8)> {
    Some(match (text, place) {
        ("!", _) => (Meaning::Plain(Op::Not), 7),
        ("X", Place::Temporal) => (Meaning::Temporal(Operator::Next), 7),
        ("F", Place::Temporal) => (Meaning::Temporal(Operator::Eventually), 7),
        ("G", Place::Temporal) => (Meaning::Temporal(Operator::Always), 7),
        ("-" | "abs", Place::Arithmetic) => (Meaning::Plain(Op::named(text)?), 10),
        _ => return None,
    })
}

/// What both parsers keep.
pub(super) struct Source<'a> {
    pub tokens: Tokens<'a, Token>,
    pub operators: Operators,
    /// Variables and macros.
    pub names: Map<&'a str, Term>,
    depth: usize,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Result<Source<'a>, Error> {
        Ok(Source { tokens: Tokens::new(text)?, operators: Operators::default(), names: Map::default(), depth: 0 })
    }

    /// Takes a name that is free to be declared.
    pub fn new_name(&mut self) -> Result<&'a str, Error> {
        let name = self.tokens.expect(Token::Name, "a name")?;
        match name {
            "true" | "false" | "X" | "F" | "G" | "U" | "W" | "R" => {
                Err(self.error_before(format!("{name} is built in")))
            }
            _ if self.names.contains_key(name) => Err(self.error_before(format!("{name} is already declared"))),
            _ => Ok(name),
        }
    }

    /// Takes a name that has been declared.
    pub fn known_name(&mut self) -> Result<Term, Error> {
        match self.tokens.expect(Token::Name, "a term")? {
            name @ ("true" | "false") => Ok(Term::bool(name == "true")),
            name => self.names.get(name).cloned().ok_or_else(|| {
                self.error_before(format!("{name} is not declared")).suggest(name, self.names.keys().copied())
            }),
        }
    }

    /// At the token that was taken last.
    pub fn error_before(&self, message: String) -> Error {
        self.tokens.error_at(self.tokens.at - 1, message)
    }

    /// `position` is that of the operator's token.
    pub fn apply(&self, op: Op, args: Vec<Term>, position: usize) -> Result<Term, Error> {
        let (name, sorts) = (self.tokens.text_at(position), Vec::from_iter(args.iter().map(Term::sort)));
        Term::apply(op, args).map_err(|misuse| {
            let message = match misuse {
                Misuse::Count(counts) => wrong_count(name, *counts.start(), sorts.len()),
                Misuse::Sort(index, _) | Misuse::Kind(index, _) => {
                    format!("operand {} of {name} cannot be of sort {}", index + 1, sorts[index])
                }
                Misuse::Width | Misuse::Call(_) => unreachable!("games have no bit-vector and no call"),
            };
            self.tokens.error_at(position, message)
        })
    }

    fn combine(&mut self, meaning: Meaning, args: Vec<Term>, position: usize) -> Result<Term, Error> {
        match meaning {
            Meaning::Plain(op) => self.apply(op, args, position),
            _ if args.iter().any(|arg| arg.sort() != Sort::Bool) => self.apply(Op::And, args, position),
            Meaning::Iff => self.apply(Op::Equal, args, position),
            Meaning::Temporal(operator) => Ok(self.operators.apply(operator, &args, self.tokens.text_at(position))),
        }
    }
}

/// A format, which says what an operand is.
pub(super) trait Dialect<'a> {
    fn source(&mut self) -> &mut Source<'a>;

    /// One that starts with no prefix operator and no parenthesis.
    fn operand(&mut self, place: Place) -> Result<Term, Error>;

    fn formula(&mut self, place: Place) -> Result<Term, Error> {
        let (start, term) = (self.source().tokens.at, self.expression(place, 0)?);
        let wrong = || self.source().tokens.error_at(start, "expected a formula, found a number".into());
        term.fitted(Sort::Bool).ok_or_else(wrong)
    }

    /// As far as its operators have at least this level.
    fn expression(&mut self, place: Place, floor: u8) -> Result<Term, Error> {
        let source = self.source();
        source.depth += 1;
        if source.depth > MAX_DEPTH {
            return Err(source.tokens.error_at(source.tokens.at, too_deep()));
        }
        let mut left = deep(|| self.prefixed(place))?;
        while let Some((meaning, _, tighter)) =
            infix(self.source().tokens.word(), place).filter(|entry| entry.1 >= floor)
        {
            let (position, word, mut args) = (self.source().tokens.at, self.source().tokens.word(), vec![left]);
            // A long run of one associative operator is one application, and so not deep.
            while (args.len() == 1 || matches!(word, "&&" | "||" | "+")) && self.source().tokens.accept_text(word) {
                args.push(deep(|| self.expression(place, tighter))?);
            }
            left = self.source().combine(meaning, args, position)?;
        }
        self.source().depth -= 1;
        Ok(left)
    }

    fn prefixed(&mut self, place: Place) -> Result<Term, Error> {
        let Source { tokens, names, .. } = self.source();
        if tokens.accept(Token::Open) {
            let inner = self.expression(place, 0)?;
            return self.source().tokens.expect(Token::Close, "an operator or )").map(|_| inner);
        }
        // A variable or a macro may be named `abs`.
        let operator = prefix(tokens.word(), place).filter(|_| !names.contains_key(tokens.word()));
        let Some((meaning, level)) = operator else { return self.operand(place) };
        let position = tokens.at;
        tokens.at += 1;
        let operand = self.expression(place, level)?;
        self.source().combine(meaning, vec![operand], position)
    }
}
