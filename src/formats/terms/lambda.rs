//! `lambda` terms.

use crate::kernel::{Kind, Op, Sort, Term};

/// The array that has the body at each index. `None` if the body has a call, or a fold that no store can hold.
pub(super) fn array(index: &Term, body: &Term) -> Option<Term> {
    as_stores(index, body).or_else(|| Term::lambda(index.clone(), body.clone()))
}

/// The same as stores into a constant array, for the form in which z3 prints values. `None` unless the body only
/// compares `index` with terms that are free of it: then it has one value at all other indices.
fn as_stores(index: &Term, body: &Term) -> Option<Term> {
    if body.has_calls() || body.has_quantifiers() {
        return None;
    }
    let is_free_of_index = |term: &Term| !Term::free_vars([term]).contains(index);
    let mut special = Vec::new();
    let elsewhere = body.rewritten(&mut |op, args| match (op, args) {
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
    if !is_free_of_index(&elsewhere) {
        return None;
    }
    let constant = Term::of(Op::Constant(Sort::array(index.sort(), body.sort())), [elsewhere.clone()]);
    let store = |array: Term, at: Term| {
        let value = body.substitute(std::slice::from_ref(index), std::slice::from_ref(&at));
        Term::of(Op::Store, [array, at, value])
    };
    Some(special.into_iter().fold(constant, store))
}
