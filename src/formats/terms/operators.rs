//! The operators that input may use: the kernel's, z3's `implies` and `rem`, and those of `vectors`.

use super::vectors::{self, DERIVED, SYNONYMS};
use crate::kernel::{Kind, Map, Misuse, Num, Op, Sort, Spelling, Term};
use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// No number needs more nodes than this, and the bound keeps shared terms from being unfolded.
const LARGEST_CONSTANT: usize = 64;

/// Each name, with the kernel's operator that takes the same arguments.
static OPERATORS: LazyLock<Map<Cow<str>, Op>> = LazyLock::new(|| {
    let others = [("implies", Op::Implies), ("rem", Op::Mod)].iter().chain(SYNONYMS).chain(DERIVED);
    Op::ALL.iter().map(|&op| (op.text(Spelling::User), op)).chain(others.map(|&(name, op)| (name.into(), op))).collect()
});

pub fn operator_names<'a>() -> impl Iterator<Item = &'a str> {
    OPERATORS.keys().map(|name| &**name)
}

pub fn is_operator(name: &str) -> bool {
    signature_of(name).is_some()
}

/// Whether it is an operator, or one of the words that munu reads as one unless it is declared.
pub fn is_built_in_function(name: &str) -> bool {
    is_operator(name) || super::z3::is_word(name)
}

/// Whether it is an operator on formulas or numbers. In the kernel's table those come before `select`.
pub fn is_arithmetic_operator(name: &str) -> bool {
    signature_of(name).is_some_and(|op| Op::ALL.iter().take_while(|&&row| row != Op::Select).any(|&row| row == op))
}

pub(super) fn signature_of(name: &str) -> Option<Op> {
    OPERATORS.get(name).copied()
}

/// `name` is the operator's, or that of an abbreviation with its signature.
pub(super) fn apply(op: Op, name: &str, args: &[Term]) -> Result<Term, Misuse> {
    match (op, args) {
        // As in z3, `to_real` takes any number.
        (Op::ToReal, [real]) if real.sort() == Sort::Real => Ok(real.clone()),
        (Op::Select, _) => Term::apply(op, args.to_vec()).map(|read| match args[0].kind() {
            Kind::Apply(Op::Lambda(closure), captured) => closure.at(captured, &read.children()[1]),
            _ => read,
        }),
        // z3 also takes one argument for these.
        (Op::Distinct, [only]) if !only.has_calls() => Ok(Term::bool(true)),
        (Op::Xor, [only]) if only.sort() == Sort::Bool => Ok(only.clone()),
        (Op::Concat, [only]) if only.sort().width().is_some() => Ok(only.clone()),
        (Op::BvXnor, [first, rest @ ..]) if rest.len() > 1 => {
            Term::apply(Op::BvXor, args.to_vec())?;
            Ok(rest.iter().fold(first.clone(), |left, right| Term::of(op, [left, right.clone()])))
        }
        (Op::Constant(_), [_]) => Term::apply(op, args.to_vec()).map(|array| with_numerals(&array)),
        _ if DERIVED.contains(&(name, op)) => Term::apply(op, args.to_vec()).and_then(|_| vectors::derived(name, args)),
        _ => Term::apply(op, args.to_vec()),
    }
}

/// The number that a term such as `(- (/ 1 2))` spells.
pub fn constant_value(term: &Term) -> Option<Num> {
    let (op, args) = match term.kind() {
        _ if term.has_theory() => return None,
        Kind::Number(value, _) => return Some(value.clone()),
        Kind::Apply(op, args) if term.size() <= LARGEST_CONSTANT => (op, args),
        _ => return None,
    };
    let first = constant_value(args.first()?)?;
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

/// With one number for each part such as `(- (/ 1 2))`. cvc5 fills an array with nothing but a value.
pub(super) fn with_numerals(term: &Term) -> Term {
    term.rewritten(&mut |op, args| as_numeral(&Term::of(op, args.to_vec())))
}

pub(super) fn as_numeral(term: &Term) -> Option<Term> {
    constant_value(term).map(|value| Term::number(value, term.sort()))
}

/// The message for a wrong number of arguments.
pub fn wrong_count(name: &str, wanted: usize, found: usize) -> String {
    format!("{name} takes {}, not {found}", describe_count(&(wanted..=wanted)))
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
