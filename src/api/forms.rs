//! The s-expressions that stand for the arguments of a call.

use super::{AnySort, Error, bad_input};
use crate::kernel::Fixpoint;
use crate::syntax::{Kind, Sexpr, Span, parse};

/// Without a byte order mark.
pub(super) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

pub(super) fn binders(entries: &[(&str, AnySort)]) -> Result<Vec<Sexpr>, Error> {
    entries.iter().map(|(name, sort)| Ok(list(vec![symbol(name)?, sort.to_sexpr()?]))).collect()
}

pub(super) fn word(text: impl ToString) -> Sexpr {
    Sexpr { kind: Kind::Symbol { name: text.to_string().into(), quoted: false }, span: Span::START }
}

pub(super) fn symbol(name: &str) -> Result<Sexpr, Error> {
    if name.contains('|') {
        return Err(bad_input(Span::START.error(format!("SMT-LIB cannot write the name {name}, which holds a |"))));
    }
    Ok(word(name))
}

pub(super) fn list(items: Vec<Sexpr>) -> Sexpr {
    Sexpr { kind: Kind::List(items), span: Span::START }
}

pub(super) fn term(text: &str) -> Result<Sexpr, Error> {
    parse(text).map_err(bad_input)
}

pub(super) fn terms(texts: &[&str]) -> Result<Sexpr, Error> {
    texts.iter().map(|text| term(text)).collect::<Result<_, _>>().map(list)
}

pub(super) fn sorts(sorts: &[AnySort]) -> Result<Sexpr, Error> {
    sorts.iter().map(AnySort::to_sexpr).collect::<Result<_, _>>().map(list)
}

/// The arguments of `assert-equation`.
pub(super) fn equation(
    fixpoint: Fixpoint,
    name: &str,
    params: &[(&str, AnySort)],
    body: &str,
) -> Result<Vec<Sexpr>, Error> {
    let kind = word(if fixpoint == Fixpoint::Least { "mu" } else { "nu" });
    Ok(vec![kind, symbol(name)?, list(binders(params)?), term(body)?])
}

pub(super) fn application(head: &str, args: Vec<Sexpr>) -> Sexpr {
    list([word(head)].into_iter().chain(args).collect())
}
