//! Negation normal form.

use super::{Kind, Sort, Term, deep};
use rustc_hash::FxHashMap;

impl Term {
    /// An equivalent formula with `Not` only on equalities, variables and calls.
    /// An `Ite` remains only where it holds neither a call nor a quantifier.
    pub fn nnf(&self) -> Term {
        normalise(self, true, &mut FxHashMap::default())
    }

    /// The negation, in negation normal form.
    pub fn negated(&self) -> Term {
        normalise(self, false, &mut FxHashMap::default())
    }
}

fn normalise(term: &Term, positive: bool, done: &mut FxHashMap<(Term, bool), Term>) -> Term {
    debug_assert_eq!(term.sort(), Sort::Bool);
    if matches!(term.kind(), Kind::Bool(_) | Kind::Var { .. } | Kind::Atom(..) | Kind::Call(..)) {
        return if positive { term.clone() } else { !term };
    }
    let key = (term.clone(), positive);
    if let Some(known) = done.get(&key) {
        return known.clone();
    }
    let mut go = |part: &Term, sign: bool| normalise(part, sign, done);
    let result = deep(|| match term.kind() {
        Kind::Not(inner) => go(inner, !positive),
        Kind::And(parts) => Term::junction(positive, parts.iter().map(|part| go(part, positive))),
        Kind::Or(parts) => Term::junction(!positive, parts.iter().map(|part| go(part, positive))),
        Kind::Bind(quantifier, vars, body) => {
            let quantifier = if positive { *quantifier } else { quantifier.dual() };
            Term::bind(quantifier, vars.clone(), go(body, positive))
        }
        Kind::Ite(test, yes, no) => {
            let (holds, yes, no) = (go(test, true), go(yes, positive), go(no, positive));
            let has_constant = yes.as_bool().is_some() || no.as_bool().is_some();
            if term.has_calls() || term.has_quantifiers() || has_constant {
                Term::or([Term::and([holds, yes]), Term::and([go(test, false), no])])
            } else {
                Term::ite(&holds, &yes, &no)
            }
        }
        _ => unreachable!("a number is no formula"),
    });
    done.insert(key, result.clone());
    result
}
