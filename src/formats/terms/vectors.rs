//! Bit-vector literals, indexed operators, and the operators that are read as abbreviations.

use super::sorts::bit_width;
use crate::kernel::{MOST_BITS, Misuse, Num, Op, Sort, Term};
use crate::syntax::{Error, Kind, Sexpr};
use num_bigint::BigInt;

/// Other names of the kernel's operators. z3 equates those that end in `_i` with the standard ones, at zero too.
pub(super) const SYNONYMS: &[(&str, Op)] = &[
    ("ubv_to_int", Op::ToNat),
    ("bv2int", Op::ToNat),
    ("bvudiv_i", Op::BvUdiv),
    ("bvurem_i", Op::BvUrem),
    ("bvsdiv_i", Op::BvSdiv),
    ("bvsrem_i", Op::BvSrem),
    ("bvsmod_i", Op::BvSmod),
];

/// The abbreviations, each with an operator that takes the same arguments.
pub(super) const DERIVED: &[(&str, Op)] = &[
    ("sbv_to_int", Op::BvNeg),
    ("bvnego", Op::BvNeg),
    ("bvredor", Op::BvNeg),
    ("bvredand", Op::BvNeg),
    ("bvuaddo", Op::BvSub),
    ("bvsaddo", Op::BvSub),
    ("bvusubo", Op::BvSub),
    ("bvssubo", Op::BvSub),
    ("bvumulo", Op::BvSub),
    ("bvsmulo", Op::BvSub),
    ("bvsdivo", Op::BvSub),
    ("bvumul_noovfl", Op::BvSub),
    ("bvsmul_noovfl", Op::BvSub),
    ("bvsmul_noudfl", Op::BvSub),
    ("ext_rotate_left", Op::BvSub),
    ("ext_rotate_right", Op::BvSub),
];

fn bits(value: Num, width: u32) -> Term {
    Term::number(value.rem_euclid(&Num::power_of_two(width)), Sort::BitVec(width))
}

/// `#b…` or `#x…`.
pub(super) fn literal(text: &str, expr: &Sexpr) -> Result<Term, Error> {
    let (radix, bits_per_digit) = if text.starts_with("#x") { (16, 4) } else { (2, 1) };
    let digits = &text[2..];
    let width = u32::try_from(digits.len() * bits_per_digit).ok().filter(|&width| width <= MOST_BITS);
    let width = width.ok_or_else(|| expr.error(format!("a bit-vector has at most {MOST_BITS} bits")))?;
    let value = BigInt::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| expr.expected("binary digits"))?;
    Ok(bits(Num::from_integer(value), width))
}

/// `(_ bvN width)`, given what follows the `_`.
pub(super) fn numeral(parts: &[Sexpr], expr: &Sexpr) -> Result<Term, Error> {
    if let [name, width] = parts
        && let Some(digits) = name.symbol().and_then(|name| name.strip_prefix("bv"))
        && let Some(value) = Num::parse(digits).filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))
    {
        return Ok(bits(value, bit_width(width)?));
    }
    Err(expr.error(format!("{} is not supported", expr.excerpt())))
}

/// `(_ name index+)` for an argument of this sort, if munu has such an operator.
pub(super) fn indexed(name: &str, indices: &[Sexpr], arg: Option<Sort>) -> Result<Option<Op>, Error> {
    let number = |index: &Sexpr| index.numeral::<u32>().ok_or_else(|| index.expected("a natural number below 2^32"));
    // Not every solver rotates by more than the width.
    let turn = |index: &Sexpr| Ok(number(index)? % arg.and_then(Sort::width).unwrap_or(1));
    Ok(Some(match (name, indices) {
        ("extract", [high, low]) => Op::Extract(number(high)?, number(low)?),
        ("zero_extend", [more]) => Op::ZeroExtend(number(more)?),
        ("sign_extend", [more]) => Op::SignExtend(number(more)?),
        ("repeat", [times]) => Op::Repeat(number(times)?),
        ("rotate_left", [by]) => Op::RotateLeft(turn(by)?),
        ("rotate_right", [by]) => Op::RotateRight(turn(by)?),
        ("int_to_bv" | "int2bv", [width]) => Op::ToBits(bit_width(width)?),
        ("bit2bool", [bit]) => Op::Extract(number(bit)?, number(bit)?),
        ("bv2int" | "bv2nat", [Sexpr { kind: Kind::Numeral(_), .. }]) => Op::ToNat,
        _ => return Ok(None),
    }))
}

/// z3's `bit2bool`, given the bit.
pub(super) fn is_set(bit: Term) -> Term {
    Term::of(Op::Equal, [bit, bits(Num::ONE, 1)])
}

/// What one of [`DERIVED`] stands for. Its arguments have been checked.
pub(super) fn derived(name: &str, args: &[Term]) -> Result<Term, Misuse> {
    let (left, right) = (args[0].clone(), args[args.len() - 1].clone());
    let width = left.sort().width().expect("checked");
    let number = |value: i64| bits(value.into(), width);
    let is_least = Term::of(Op::Equal, [left.clone(), bits(Num::power_of_two(width - 1), width)]);
    // An operation overflows if its result differs from the one on twice as many bits.
    let overflows = |op: Op, extend: fn(u32) -> Op| {
        let wide = |term: &Term| Term::apply(extend(width), vec![term.clone()]);
        let exact = Term::of(op, [wide(&left)?, wide(&right)?]);
        Ok(Term::of(Op::Distinct, [exact, wide(&Term::of(op, [left.clone(), right.clone()]))?]))
    };
    let rotation = |forward: Op, backward: Op| {
        let turn = Term::of(Op::BvUrem, [right.clone(), number(width.into())]);
        let rest = Term::of(Op::BvSub, [number(width.into()), turn.clone()]);
        Term::of(Op::BvOr, [Term::of(forward, [left.clone(), turn]), Term::of(backward, [left.clone(), rest])])
    };
    Ok(match name {
        "sbv_to_int" => {
            let unsigned = Term::of(Op::ToNat, [left.clone()]);
            let wrapped = Term::of(Op::Subtract, [unsigned.clone(), Term::number(Num::power_of_two(width), Sort::Int)]);
            Term::of(Op::Ite, [Term::of(Op::BvSlt, [left, number(0)]), wrapped, unsigned])
        }
        "bvnego" => is_least,
        "bvredor" => Term::of(Op::BvNot, [Term::of(Op::BvComp, [left, number(0)])]),
        "bvredand" => Term::of(Op::BvComp, [left, number(-1)]),
        "bvuaddo" => overflows(Op::BvAdd, Op::ZeroExtend)?,
        "bvsaddo" => overflows(Op::BvAdd, Op::SignExtend)?,
        "bvusubo" => overflows(Op::BvSub, Op::ZeroExtend)?,
        "bvssubo" => overflows(Op::BvSub, Op::SignExtend)?,
        "bvumulo" => overflows(Op::BvMul, Op::ZeroExtend)?,
        "bvsmulo" => overflows(Op::BvMul, Op::SignExtend)?,
        "bvumul_noovfl" => overflows(Op::BvMul, Op::ZeroExtend)?.negation(),
        // A signed product that does not fit is too large if the signs agree, and else too small.
        "bvsmul_noovfl" | "bvsmul_noudfl" => {
            let signs = [left.clone(), right.clone()].map(|factor| Term::of(Op::BvSlt, [factor, number(0)]));
            let is_harmless = Term::of(if name == "bvsmul_noovfl" { Op::Distinct } else { Op::Equal }, signs);
            overflows(Op::BvMul, Op::SignExtend)?.implies(&is_harmless)
        }
        "bvsdivo" => Term::of(Op::And, [is_least, Term::of(Op::Equal, [right, number(-1)])]),
        "ext_rotate_left" => rotation(Op::BvShl, Op::BvLshr),
        "ext_rotate_right" => rotation(Op::BvLshr, Op::BvShl),
        _ => unreachable!("{name} is no abbreviation"),
    })
}
