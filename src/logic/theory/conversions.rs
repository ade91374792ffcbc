//! Operators on bit-vectors that are converted from integers, as arithmetic on those.
//!
//! A compiler that keeps words as integers converts them for each shift and mask. Solvers are slow on such conversions.
//!
//! ```text
//! bv2nat(bvor(int2bv(x), 4))    becomes    (x + 4 - (x mod 8 - x mod 4)) mod 2^n
//! ```

use crate::logic::{Kind, Num, Op, Term};

/// A mask with more runs of ones stays as it is.
const MOST_RUNS: usize = 8;

fn power(exponent: u32) -> Term {
    Term::num(Num::power_of_two(exponent))
}

/// The integer that a bit-vector is converted from.
fn source(word: &Term) -> Option<Term> {
    match (word.as_theory(), word.kind()) {
        (Some((Op::ToBits(_), [number])), _) => Some(number.clone()),
        (_, Kind::Ite(test, yes, no)) => {
            let either = |word: &Term| word.as_theory().and_then(|_| source(word));
            Some(Term::ite(test, &either(yes)?, &either(no)?))
        }
        _ => None,
    }
}

/// `None` unless some argument is converted, and the operator is linear there.
pub(super) fn as_arithmetic(op: Op, args: &[Term]) -> Option<Term> {
    let width = args[0].sort().width()?;
    let sources = Vec::from_iter(args.iter().map(source));
    let number = sources.iter().flatten().next()?;
    let converted = |number: Term| Some(Term::theory(Op::ToBits(width), vec![number]));
    let unsigned = || number.modulo(&power(width));
    let shift = || Some(args[1].as_bits(false)?.min(i64::from(width).into()).to_i64()? as u32);
    let linear = match (op, args) {
        (Op::ToNat, _) => Some(unsigned()),
        (Op::BvNeg, _) => converted(-number),
        (Op::BvNot, _) => converted(&Term::int(-1) - number),
        (Op::Extract(high, low), _) if high + 1 == width && low == high => {
            Some(Term::ite(&unsigned().at_least(&power(high)), &Term::bits(&Num::ONE, 1), &Term::bits(&Num::ZERO, 1)))
        }
        (Op::BvShl, _) => shift().and_then(|by| converted(number * &power(by))),
        (Op::BvLshr, _) => shift().and_then(|by| converted(unsigned().int_div(&power(by)))),
        (Op::BvAshr, _) => {
            let signed = &(number + &power(width - 1)).modulo(&power(width)) - &power(width - 1);
            shift().and_then(|by| converted(signed.int_div(&power(by))))
        }
        (Op::BvAnd | Op::BvOr | Op::BvXor, [left, right]) => {
            let mask = left.as_bits(false).or(right.as_bits(false));
            mask.and_then(|mask| converted(masked(op, number, &mask, width)?))
        }
        _ => None,
    };
    linear.or_else(|| by_cases(op, args, &sources))
}

/// A congruent integer, by the bits that the number shares with the mask.
fn masked(op: Op, number: &Term, mask: &Num, width: u32) -> Option<Term> {
    let bits = mask.to_integer();
    let is_set = |position: u32| position < width && bits.bit(position.into());
    let edges =
        Vec::from_iter((0..=width).filter(|&position| is_set(position) != (position > 0 && is_set(position - 1))));
    let run = |ends: &[u32]| &number.modulo(&power(ends[1])) - &number.modulo(&power(ends[0]));
    let shared = (edges.len() <= 2 * MOST_RUNS).then(|| Term::sum(edges.chunks(2).map(run)))?;
    let total = number + &Term::num(mask.clone());
    Some(match op {
        Op::BvAnd => shared,
        Op::BvOr => &total - &shared,
        _ => &(&total - &shared) - &shared,
    })
}

/// Where an operand is a choice between constants, the operator is linear in each case.
fn by_cases(op: Op, args: &[Term], sources: &[Option<Term>]) -> Option<Term> {
    let is_constant_choice = |number: &Term| matches!(number.kind(), Kind::Ite(_, yes, no) if yes.as_num().is_some() && no.as_num().is_some());
    let position =
        sources.iter().position(|own| own.as_ref().is_some_and(is_constant_choice)).filter(|_| args.len() == 2)?;
    let Kind::Ite(test, yes, no) = sources[position].as_ref()?.kind() else { return None };
    let case = |number: &Term| {
        let mut args = args.to_vec();
        args[position] = Term::theory(Op::ToBits(args[position].sort().width()?), vec![number.clone()]);
        Some(Term::theory(op, args))
    };
    Some(Term::ite(test, &case(yes)?, &case(no)?))
}
