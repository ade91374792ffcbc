//! Operators of z3's own, as the terms that they abbreviate.

use super::{Scope, constant_value};
use crate::kernel::{Num, Op, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr};

const LARGEST_EXPONENT: i64 = 64;

/// `rem`, given the `mod` of its arguments. It has the divisor's sign.
pub(super) fn remainder(modulo: Term) -> Term {
    let (divisor, negated) = (modulo.children()[1].clone(), Term::of(Op::Subtract, [modulo.clone()]));
    match constant_value(&divisor) {
        Some(value) if value.is_negative() => negated,
        Some(_) => modulo,
        None => Term::of(Op::Ite, [Term::of(Op::AtLeast, [divisor, Term::int(0)]), modulo, negated]),
    }
}

/// The comparison of a pseudo-Boolean operator, and whether it has weights.
pub(super) fn counting(name: &str) -> Option<(Op, bool)> {
    Some(match name {
        "at-most" => (Op::AtMost, false),
        "at-least" => (Op::AtLeast, false),
        "pble" => (Op::AtMost, true),
        "pbge" => (Op::AtLeast, true),
        "pbeq" => (Op::Equal, true),
        _ => return None,
    })
}

impl<'a> Scope<'a> {
    /// `**` or `^`. z3 leaves `0 ** 0` open, so an exponent of zero needs a base that is another constant.
    /// The result is a `Real` if either argument is.
    pub(super) fn power(&mut self, head: &Sexpr, args: &'a [Sexpr]) -> Result<Term, Error> {
        let [base, written] = args else {
            return Err(head.error(super::wrong_count(&head.to_string(), 2, args.len())));
        };
        let (base, exponent) = (self.number(base)?, self.number(written)?);
        let base = base.fitted(exponent.sort()).unwrap_or(base);
        let is_nonzero = constant_value(&base).is_some_and(|value| !value.is_zero());
        let exponent = constant_value(&exponent).filter(Num::is_integer).and_then(|exponent| exponent.to_i64());
        let product = |count: i64| Term::of(Op::Multiply, (0..count).map(|_| base.clone()));
        match exponent.filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT as u64) {
            Some(0) if is_nonzero => Ok(Term::number(Num::ONE, base.sort())),
            Some(count @ 1..) => Ok(product(count)),
            Some(..0) if is_nonzero && base.sort() == Sort::Int => {
                Err(head.error("a negative power of an Int may or may not be rounded; write the base as a Real"))
            }
            Some(count @ ..0) if is_nonzero => Ok(Term::of(Op::Divide, [Term::int(1), product(-count)])),
            _ => Err(written.expected(&format!("a whole exponent from 1 to {LARGEST_EXPONENT}"))),
        }
    }

    /// The first index is the bound, and any others are the weights.
    pub(super) fn count(
        &mut self,
        (op, has_weights): (Op, bool),
        head: &Sexpr,
        indices: &'a [Sexpr],
        args: &'a [Sexpr],
    ) -> Result<Term, Error> {
        let wanted = 1 + if has_weights { args.len() } else { 0 };
        if indices.len() != wanted || indices.iter().any(|index| !matches!(index.kind, Kind::Numeral(_))) {
            return Err(head.error(format!("{} needs {wanted} numerals here", head.excerpt())));
        }
        let numbers = indices.iter().map(|index| self.term(index)).collect::<Result<Vec<_>, _>>()?;
        let mut summands = Vec::from_iter(args.is_empty().then(|| Term::int(0)));
        for (position, arg) in args.iter().enumerate() {
            let (test, weight) = (self.formula(arg)?, numbers.get(position + 1).cloned().unwrap_or(Term::int(1)));
            if test.has_calls() {
                return Err(self.embedded_call(arg, &test));
            }
            summands.push(Term::of(Op::Ite, [test, weight, Term::int(0)]));
        }
        Ok(Term::of(op, [Term::of(Op::Add, summands), numbers[0].clone()]))
    }
}
