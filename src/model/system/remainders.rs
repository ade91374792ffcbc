//! Remainders by a variable, as ring buffers use them.

use crate::logic::{Map, Operator, Sort, Term};
use std::cell::RefCell;

/// A weaker formula with a local for each such remainder. It is exact while the dividend is within one lap of the
/// range, and beyond that only bounds the remainder.
pub(super) fn with_linear_remainders(formula: &Term) -> Term {
    let locals: RefCell<Map<[Term; 2], Term>> = RefCell::default();
    let linear = formula.rewrite(Term::may_be_unspecified, |term, go| match term.as_application() {
        Some((Operator::Mod, [dividend, divisor])) if divisor.as_num().is_none() => {
            let key = [go(dividend), go(divisor)];
            locals.borrow_mut().entry(key).or_insert_with(|| Term::var("remainder", Sort::Int)).clone()
        }
        _ => term.map_children(go),
    });
    let bounds = |([dividend, divisor], remainder): ([Term; 2], Term)| {
        let is_in_range = |value: &Term| Term::and([value.at_least(&Term::int(0)), value.below(&divisor)]);
        let laps = [&dividend + &divisor, &dividend - &divisor, dividend];
        let exact = laps.iter().map(|value| is_in_range(value).implies(&remainder.equals(value)));
        Term::and(exact.chain([divisor.above(&Term::int(0)).implies(&is_in_range(&remainder))])).nnf()
    };
    Term::and([linear].into_iter().chain(locals.into_inner().into_iter().map(bounds)))
}
