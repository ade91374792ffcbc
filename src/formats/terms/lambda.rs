//! The `lambda` terms in which z3 prints the values of arrays.

use super::rewritten;
use crate::kernel::{Kind, Op, Sort, Term};

/// The array as stores into a constant one. `None` unless the body only compares `index` with terms that are free
/// of it: then it has one value at all other indices.
pub(super) fn as_stores(index: &Term, body: &Term) -> Option<Term> {
    if body.has_calls() || body.has_quantifiers() {
        return None;
    }
    let is_free_of_index = |term: &Term| !Term::free_vars([term]).contains(index);
    let mut special = Vec::new();
    let elsewhere = rewritten(body, &mut |op, args| match (op, args) {
        (Op::Equal, [var, other] | [other, var]) if var == index && is_free_of_index(other) => {
            special.push(other.clone());
            Some(Term::bool(false))
        }
        (Op::Ite, [test, yes, no]) => match test.kind() {
            Kind::Bool(holds) => Some(if *holds { yes } else { no }.clone()),
            _ => None,
        },
        _ => None,
    });
    let constant = Term::of(Op::Constant(Sort::array(index.sort(), body.sort())), [elsewhere.clone()]);
    let store = |array: Term, at: Term| {
        let value = body.substitute(std::slice::from_ref(index), std::slice::from_ref(&at));
        Term::of(Op::Store, [array, at, value])
    };
    is_free_of_index(&elsewhere).then(|| special.into_iter().fold(constant, store))
}
