//! The ways to round a quotient of integers, each in terms of SMT-LIB's.

use crate::formats::terms::constant_value;
use crate::kernel::{Op, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Division {
    /// As in SMT-LIB: the remainder is never negative.
    Euclidean,
    /// As in C: toward zero.
    Truncating,
    Flooring,
    Ceiling,
}

/// The words that say how they round, each with whether it gives the quotient. They are not reserved.
pub(super) const NAMED_DIVISIONS: [(&str, Division, bool); 9] = [
    ("ediv", Division::Euclidean, true),
    ("erem", Division::Euclidean, false),
    ("tdiv", Division::Truncating, true),
    ("trem", Division::Truncating, false),
    ("rem", Division::Truncating, false),
    ("fdiv", Division::Flooring, true),
    ("frem", Division::Flooring, false),
    ("cdiv", Division::Ceiling, true),
    ("crem", Division::Ceiling, false),
];

fn minus(term: &Term) -> Term {
    Term::of(Op::Subtract, [term.clone()])
}

impl Division {
    /// That of an operator. `/`, `%`, `div` and `mod` are Euclidean.
    pub(super) fn named(word: &str) -> Division {
        NAMED_DIVISIONS
            .iter()
            .find(|(name, ..)| *name == word)
            .map_or(Division::Euclidean, |(_, division, _)| *division)
    }

    /// For a file with several roundings, whose values at a divisor of zero must have nothing to do with each other.
    /// SMT-LIB has one unspecified function, so each rounding gets one class of its dividends, modulo four.
    pub(super) fn apply_apart(self, op: Op, dividend: &Term, divisor: &Term) -> Term {
        let rounded = self.apply(op, dividend, divisor);
        if constant_value(divisor).is_some_and(|value| !value.is_zero()) {
            return rounded;
        }
        let own = Term::of(Op::Add, [Term::of(Op::Multiply, [Term::int(4), dividend.clone()]), Term::int(self as i64)]);
        let is_by_zero = Term::of(Op::Equal, [divisor.clone(), Term::int(0)]);
        Term::of(Op::Ite, [is_by_zero, Term::of(op, [own, Term::int(0)]), rounded])
    }

    /// `op` is `div` or `mod`. At a divisor of zero, only the Euclidean one is wholly unspecified.
    pub(super) fn apply(self, op: Op, dividend: &Term, divisor: &Term) -> Term {
        let euclidean = |dividend: &Term, divisor: &Term| Term::of(op, [dividend.clone(), divisor.clone()]);
        let by_sign = |tested: &Term, otherwise: Term| {
            let test = Term::of(Op::AtLeast, [tested.clone(), Term::int(0)]);
            Term::of(Op::Ite, [test, euclidean(dividend, divisor), otherwise])
        };
        match self {
            Division::Euclidean => euclidean(dividend, divisor),
            Division::Truncating => by_sign(dividend, minus(&euclidean(&minus(dividend), divisor))),
            Division::Flooring => {
                let mirrored = euclidean(&minus(dividend), &minus(divisor));
                by_sign(divisor, if op == Op::Div { mirrored } else { minus(&mirrored) })
            }
            Division::Ceiling => minus(&Division::Flooring.apply(op, &minus(dividend), divisor)),
        }
    }
}
