//! Operators of z3's own, as the terms that they abbreviate.

use super::scope::{describe, wrong_sort};
use super::{Scope, constant_value};
use crate::kernel::{Constructor, Num, Op, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr};

const LARGEST_EXPONENT: i64 = 64;

/// `pow` is pySMT's.
pub(super) const POWERS: [&str; 3] = ["**", "^", "pow"];

/// The operator that one of z3's informal words stands for, with so many arguments. These words are no part of
/// SMT-LIB, so a declared function of such a name goes first wherever it fits.
pub(super) fn synonym(name: &str, count: usize) -> Option<Op> {
    match name {
        "iff" | "equiv" | "equals" => Some(Op::Equal),
        "if" | "if_then_else" => Some(Op::Ite),
        "&&" => Some(Op::And),
        "~" if count == 1 => Some(Op::Subtract),
        _ => None,
    }
}

pub(super) fn is_word(name: &str) -> bool {
    synonym(name, 1).is_some() || POWERS.contains(&name)
}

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

/// z3 leaves `0 ** 0` open, so an exponent of zero needs a base that is another constant.
/// The result is a `Real` if either argument is.
pub(super) fn power(head: &Sexpr, args: &[Sexpr], values: &[Term]) -> Result<Term, Error> {
    let [base, exponent] = values else {
        return Err(head.error(super::wrong_count(&head.to_string(), 2, args.len())));
    };
    if let Some(index) = values.iter().position(|value| !value.sort().is_numeric()) {
        return Err(wrong_sort(&args[index], &values[index], &describe(Sort::Real)));
    }
    let base = base.fitted(exponent.sort()).unwrap_or(base.clone());
    let is_nonzero = constant_value(&base).is_some_and(|value| !value.is_zero());
    let exponent = constant_value(exponent).filter(Num::is_integer).and_then(|exponent| exponent.to_i64());
    let product = |count: i64| Term::of(Op::Multiply, (0..count).map(|_| base.clone()));
    match exponent.filter(|exponent| exponent.unsigned_abs() <= LARGEST_EXPONENT as u64) {
        Some(0) if is_nonzero => Ok(Term::number(Num::ONE, base.sort())),
        Some(count @ 1..) => Ok(product(count)),
        Some(..0) if is_nonzero && base.sort() == Sort::Int => {
            Err(head.error("a negative power of an Int may or may not be rounded; write the base as a Real"))
        }
        Some(count @ ..0) if is_nonzero => Ok(Term::of(Op::Divide, [Term::int(1), product(-count)])),
        _ => Err(args[1].expected(&format!("a whole exponent from 1 to {LARGEST_EXPONENT}"))),
    }
}

impl<'a> Scope<'a> {
    /// `((_ update-field selector) value content)`. The value of another constructor stays as it is.
    pub(super) fn updated(
        &self,
        owner: Constructor,
        field: usize,
        args: &[Sexpr],
        values: &[Term],
    ) -> Result<Term, Error> {
        let (value, content, mut fields) = (&values[0], &values[1], values[0].fields(owner));
        if content.has_calls() {
            return Err(self.embedded_call(&args[1], content));
        }
        let sort = fields[field].sort();
        fields[field] = content.fitted(sort).ok_or_else(|| wrong_sort(&args[1], content, &describe(sort)))?;
        let test = Term::of(Op::Test(owner), [value.clone()]);
        Ok(Term::of(Op::Ite, [test, Term::of(Op::Construct(owner), fields), value.clone()]))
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
