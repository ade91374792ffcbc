//! The operators on bit-vectors, at values.

use crate::logic::{Kind, Num, Op, Term};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

impl Term {
    /// The bit-vector that is congruent to the integer.
    pub fn bits(value: &Num, width: u32) -> Term {
        Term::new(Kind::Bits(value.rem_euclid(&Num::power_of_two(width)), width))
    }

    /// The value of a literal, read with or without a sign.
    pub fn as_bits(&self, is_signed: bool) -> Option<Num> {
        let Kind::Bits(value, width) = self.kind() else { return None };
        let is_negative = is_signed && *value >= Num::power_of_two(width - 1);
        Some(if is_negative { value - &Num::power_of_two(*width) } else { value.clone() })
    }
}

/// A literal, in both readings.
struct Word {
    unsigned: BigInt,
    signed: BigInt,
    width: u32,
}

/// `None` unless all arguments are values.
pub(super) fn evaluate(op: Op, args: &[Term]) -> Option<Term> {
    if let Op::ToBits(width) = op {
        return Some(Term::bits(args[0].as_num()?, width));
    }
    let word = |arg: &Term| {
        let (unsigned, signed) = (arg.as_bits(false)?.to_integer(), arg.as_bits(true)?.to_integer());
        Some(Word { unsigned, signed, width: arg.sort().width()? })
    };
    let words: Vec<Word> = args.iter().map(word).collect::<Option<_>>()?;
    if let Some(holds) = comparison(op, &words[0], &words[words.len() - 1]) {
        return Some(Term::bool(holds));
    }
    let (_, sort) = op.instance(&Vec::from_iter(args.iter().map(Term::sort))).expect("the arguments fit");
    let value = Num::from_integer(result(op, &words));
    Some(sort.width().map_or_else(|| Term::num(value.clone()), |width| Term::bits(&value, width)))
}

fn comparison(op: Op, left: &Word, right: &Word) -> Option<bool> {
    Some(match op {
        Op::BvUlt => left.unsigned < right.unsigned,
        Op::BvUle => left.unsigned <= right.unsigned,
        Op::BvUgt => left.unsigned > right.unsigned,
        Op::BvUge => left.unsigned >= right.unsigned,
        Op::BvSlt => left.signed < right.signed,
        Op::BvSle => left.signed <= right.signed,
        Op::BvSgt => left.signed > right.signed,
        Op::BvSge => left.signed >= right.signed,
        _ => return None,
    })
}

/// An integer that is congruent to the result.
fn result(op: Op, words: &[Word]) -> BigInt {
    let (left, right) = (&words[0], &words[words.len() - 1]);
    let (a, b, width) = (&left.unsigned, &right.unsigned, left.width);
    let all =
        |combine: fn(BigInt, &BigInt) -> BigInt| words[1..].iter().map(|word| &word.unsigned).fold(a.clone(), combine);
    let shift = b.to_u32().map_or(width, |by| by.min(width));
    match op {
        Op::BvNot => !a,
        Op::BvNeg => -a,
        Op::BvAnd => all(|a, b| a & b),
        Op::BvOr => all(|a, b| a | b),
        Op::BvXor => all(|a, b| a ^ b),
        Op::BvAdd => all(|a, b| a + b),
        Op::BvMul => all(|a, b| a * b),
        Op::BvNand => !(a & b),
        Op::BvNor => !(a | b),
        Op::BvXnor => !(a ^ b),
        Op::BvSub => a - b,
        Op::BvUdiv if b.is_zero() => -BigInt::one(),
        Op::BvSdiv if b.is_zero() => BigInt::from(if left.signed.is_negative() { 1 } else { -1 }),
        Op::BvUrem | Op::BvSrem | Op::BvSmod if b.is_zero() => a.clone(),
        Op::BvUdiv => a / b,
        Op::BvUrem => a % b,
        Op::BvSdiv => &left.signed / &right.signed,
        Op::BvSrem => &left.signed % &right.signed,
        Op::BvSmod => left.signed.mod_floor(&right.signed),
        Op::BvShl => a << shift,
        Op::BvLshr => a >> shift,
        Op::BvAshr => &left.signed >> shift,
        Op::BvComp => BigInt::from(u8::from(a == b)),
        Op::ToNat | Op::ZeroExtend(_) => a.clone(),
        Op::SignExtend(_) => left.signed.clone(),
        Op::Concat => words.iter().fold(BigInt::zero(), |high, low| (high << low.width) | &low.unsigned),
        Op::Extract(_, low) => a >> low,
        Op::Repeat(times) => (0..times).fold(BigInt::zero(), |high, _| (high << width) | a),
        Op::RotateLeft(by) => (a << (by % width)) | (a >> (width - by % width)),
        Op::RotateRight(by) => (a >> (by % width)) | (a << (width - by % width)),
        _ => unreachable!("{op:?} is no function of bit-vectors"),
    }
}
