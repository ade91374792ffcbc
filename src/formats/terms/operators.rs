//! The operators that input may use: the kernel's, and z3's `implies` and `rem`.

use crate::kernel::{Kind, Misuse, Num, Op, Sort, Term};
use std::ops::RangeInclusive;

/// No number needs more nodes than this, and the bound keeps shared terms from being unfolded.
const LARGEST_CONSTANT: usize = 64;

pub fn operator_names<'a>() -> impl Iterator<Item = &'a str> {
    Op::ALL.iter().map(|op| op.name()).chain(["implies", "rem"])
}

pub fn is_operator(name: &str) -> bool {
    signature_of(name).is_some()
}

/// The kernel's operator that takes the same arguments.
pub(super) fn signature_of(name: &str) -> Option<Op> {
    match name {
        "implies" => Some(Op::Implies),
        "rem" => Some(Op::Mod),
        _ => Op::named(name),
    }
}

pub(super) fn apply(op: Op, args: &[Term]) -> Result<Term, Misuse> {
    match (op, args) {
        // As in z3, `to_real` takes any number.
        (Op::ToReal, [real]) if real.sort() == Sort::Real => Ok(real.clone()),
        _ => Term::apply(op, args.to_vec()),
    }
}

/// z3's `rem`, given the `mod` of its arguments. It has the divisor's sign, and at zero its value
/// is unrelated to that of `mod`, so the divisor must be a nonzero constant.
pub(super) fn remainder(modulo: Term) -> Option<Term> {
    let divisor = constant_value(&modulo.children()[1]).filter(|divisor| !divisor.is_zero())?;
    Some(if divisor.is_negative() { Term::of(Op::Subtract, [modulo]) } else { modulo })
}

/// The number that a term such as `(- (/ 1 2))` spells.
pub fn constant_value(term: &Term) -> Option<Num> {
    let (op, args) = match term.kind() {
        Kind::Number(value, _) => return Some(value.clone()),
        Kind::Apply(op, args) if term.size() <= LARGEST_CONSTANT => (op, args),
        _ => return None,
    };
    let first = constant_value(&args[0])?;
    match (op, &args[1..]) {
        (Op::ToReal, []) => Some(first),
        (Op::Subtract, []) => Some(-&first),
        (_, []) => None,
        (_, rest) => rest.iter().try_fold(first, |left, right| match (op, &constant_value(right)?) {
            (Op::Add, right) => Some(&left + right),
            (Op::Subtract, right) => Some(&left - right),
            (Op::Multiply, right) => Some(&left * right),
            (Op::Divide, right) if !right.is_zero() => Some(&left / right),
            _ => None,
        }),
    }
}

/// How many arguments an operator takes, for a message.
pub(super) fn describe_count(count: &RangeInclusive<usize>) -> String {
    let (least, most) = (*count.start(), *count.end());
    let plural = if least == 1 { "" } else { "s" };
    match most {
        usize::MAX => format!("at least {least} argument{plural}"),
        _ if most == least => format!("{least} argument{plural}"),
        _ => format!("{least} to {most} arguments"),
    }
}
