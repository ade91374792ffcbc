//! S-expressions. Nothing here recurses, so any nesting is safe.

use super::{Error, Span};

/// An atom or a list, with its place. A list's place is its opening parenthesis.
pub struct Sexpr {
    pub kind: Kind,
    pub span: Span,
}

pub enum Kind {
    List(Vec<Sexpr>),
    /// The name has no bars. They matter only in that `|let|` is not a reserved word.
    Symbol {
        name: Box<str>,
        quoted: bool,
    },
    /// With its colon.
    Keyword(Box<str>),
    /// Digits, perhaps after a minus sign.
    Numeral(Box<str>),
    /// Digits around a point, perhaps after a minus sign.
    Decimal(Box<str>),
    /// The contents, with doubled quotes undone.
    String(Box<str>),
    /// A bit-vector literal such as `#x0F`.
    Bits(Box<str>),
}

impl Sexpr {
    pub fn list(&self) -> Option<&[Sexpr]> {
        match &self.kind {
            Kind::List(items) => Some(items),
            _ => None,
        }
    }

    pub fn symbol(&self) -> Option<&str> {
        match &self.kind {
            Kind::Symbol { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The symbol, if it was written without bars, as a reserved word must be.
    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            Kind::Symbol { name, quoted: false } => Some(name),
            _ => None,
        }
    }

    pub fn keyword(&self) -> Option<&str> {
        match &self.kind {
            Kind::Keyword(name) => Some(name),
            _ => None,
        }
    }

    pub fn string(&self) -> Option<&str> {
        match &self.kind {
            Kind::String(text) => Some(text),
            _ => None,
        }
    }

    /// The value of a numeral that fits in `T`.
    pub fn numeral<T: std::str::FromStr>(&self) -> Option<T> {
        match &self.kind {
            Kind::Numeral(digits) => digits.parse().ok(),
            _ => None,
        }
    }

    /// The head and the arguments of `(symbol argument*)`.
    pub fn application(&self) -> Option<(&str, &[Sexpr])> {
        let (head, arguments) = self.list()?.split_first()?;
        Some((head.symbol()?, arguments))
    }

    /// Itself and all that it holds, at any depth and in no set order.
    pub fn parts(&self) -> impl Iterator<Item = &Sexpr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.list().into_iter().flatten());
            Some(part)
        })
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.span.error(message)
    }

    /// The error for finding this where `what` should be.
    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", self.excerpt()))
    }

    pub fn expect_list(&self, what: &str) -> Result<&[Sexpr], Error> {
        self.list().ok_or_else(|| self.expected(what))
    }

    pub fn expect_symbol(&self, what: &str) -> Result<&str, Error> {
        self.symbol().ok_or_else(|| self.expected(what))
    }

    /// The text, cut short to fit in a message.
    pub fn excerpt(&self) -> String {
        let text = self.to_string();
        match text.char_indices().nth(60) {
            Some((end, _)) => format!("{}...", &text[..end]),
            None => text,
        }
    }
}

impl Drop for Sexpr {
    fn drop(&mut self) {
        let Kind::List(items) = &mut self.kind else {
            return;
        };
        let mut pending = std::mem::take(items);
        while let Some(mut item) = pending.pop() {
            if let Kind::List(inner) = &mut item.kind {
                pending.append(inner);
            }
        }
    }
}
