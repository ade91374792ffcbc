//! The s-expressions that stand for the arguments of a call.

use super::{Error, Sort, bad_input};
use crate::kernel::Fixpoint;
use crate::syntax::{Kind, Sexpr, Span, parse};

/// Without a byte order mark.
pub(super) fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

pub(super) fn binders(entries: &[(&str, Sort)]) -> Result<Vec<Sexpr>, Error> {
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

pub(super) fn sorts(sorts: &[Sort]) -> Result<Sexpr, Error> {
    sorts.iter().map(|sort| sort.to_sexpr()).collect::<Result<_, _>>().map(list)
}

/// The arguments of `assert-equation`.
pub(super) fn equation(
    fixpoint: Fixpoint,
    name: &str,
    params: &[(&str, Sort)],
    body: &str,
) -> Result<Vec<Sexpr>, Error> {
    let kind = word(if fixpoint == Fixpoint::Least { "mu" } else { "nu" });
    Ok(vec![kind, symbol(name)?, list(binders(params)?), term(body)?])
}

/// The arguments of `declare-datatype`.
pub(super) fn datatype(
    name: &str,
    params: &[&str],
    constructors: &[(&str, &[(&str, Sort)])],
) -> Result<Vec<Sexpr>, Error> {
    let constructor = |(name, fields): &(&str, &[(&str, Sort)])| {
        Ok(list([symbol(name)?].into_iter().chain(binders(fields)?).collect()))
    };
    let constructors = list(constructors.iter().map(constructor).collect::<Result<_, Error>>()?);
    let params = list(params.iter().map(|param| symbol(param)).collect::<Result<_, _>>()?);
    Ok(vec![symbol(name)?, list(vec![word("par"), params, constructors])])
}

pub(super) fn application(head: &str, args: Vec<Sexpr>) -> Sexpr {
    list([word(head)].into_iter().chain(args).collect())
}
