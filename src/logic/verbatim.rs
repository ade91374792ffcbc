//! Connectives for readers of input, which never drop a call.
//!
//! The rules for witnesses speak of the calls that the user wrote, so
//! `(and false X)` must still have an edge to `X`. `!` and `Term::bind` keep
//! calls already. Any later rewrite of these terms may drop them.

use super::{Kind, Term};

fn junction(all: bool, parts: Vec<Term>) -> Term {
    if !parts.iter().any(Term::has_calls) {
        return Term::junction(all, parts);
    }
    let simplified = Term::junction(all, parts.iter().cloned());
    match simplified.as_bool() {
        None => simplified,
        Some(_) => Term::new(if all { Kind::And(parts) } else { Kind::Or(parts) }),
    }
}

pub fn and(parts: Vec<Term>) -> Term {
    junction(true, parts)
}

pub fn or(parts: Vec<Term>) -> Term {
    junction(false, parts)
}

pub fn implies(premise: &Term, conclusion: &Term) -> Term {
    or(vec![!premise, conclusion.clone()])
}

/// For formulas; a call inside a number is an error that the reader reports.
pub fn ite(test: &Term, yes: &Term, no: &Term) -> Term {
    if [test, yes, no].iter().any(|part| part.has_calls()) {
        Term::new(Kind::Ite(test.clone(), yes.clone(), no.clone()))
    } else {
        Term::ite(test, yes, no)
    }
}

pub fn iff(left: &Term, right: &Term) -> Term {
    if left.has_calls() || right.has_calls() { ite(left, right, &!right) } else { left.iff(right) }
}

/// Rebuilds a term from replaced children, as `Term::map_children` does, but keeps its calls.
pub(super) fn map_children(term: &Term, mut replace: impl FnMut(&Term) -> Term) -> Term {
    match term.kind() {
        Kind::And(parts) => and(parts.iter().map(replace).collect()),
        Kind::Or(parts) => or(parts.iter().map(replace).collect()),
        Kind::Ite(test, yes, no) => ite(&replace(test), &replace(yes), &replace(no)),
        _ => term.map_children(replace),
    }
}
