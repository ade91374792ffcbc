//! The operators on bit-vectors, as gates.

use super::circuit::{Bit, Circuit};
use crate::logic::{Num, Op};
use std::iter::repeat_n;

/// The lowest bit comes first.
pub type Word = Vec<Bit>;

/// The word that is congruent to the integer.
pub fn constant(value: &Num, width: usize) -> Word {
    let value = value.to_integer();
    (0..width).map(|position| Bit::constant(value.bit(position as u64))).collect()
}

/// Cut off, or filled up with zeros.
pub fn resized(word: &[Bit], width: usize) -> Word {
    word.iter().copied().chain(std::iter::repeat(Bit::FALSE)).take(width).collect()
}

/// Whether the operator's gates grow with the square of the width.
pub fn is_quadratic(op: Op) -> bool {
    matches!(op, Op::BvMul | Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem | Op::BvSmod)
}

pub fn sign(word: &[Bit]) -> Bit {
    word[word.len() - 1]
}

fn inverted(word: &[Bit]) -> Word {
    word.iter().map(|bit| !*bit).collect()
}

/// A word whose unsigned order is the signed order of this one.
fn with_sign_flipped(word: &[Bit]) -> Word {
    [&word[..word.len() - 1], &[!sign(word)]].concat()
}

fn count(word: &[Bit], wanted: Bit) -> usize {
    word.iter().filter(|bit| **bit == wanted).count()
}

impl Circuit {
    /// A comparison gives one bit. `None` if the operator is not one from bit-vectors to these or to truth values.
    pub fn apply(&mut self, op: Op, args: &[Word]) -> Option<Word> {
        let (a, b) = (&args.first()?[..], &args.last()?[..]);
        let width = a.len();
        Some(match op {
            Op::BvNot => inverted(a),
            Op::BvNeg => self.negation_if(Bit::TRUE, a),
            Op::BvAnd => self.bitwise(args, |circuit, a, b| circuit.and([a, b])),
            Op::BvOr => self.bitwise(args, |circuit, a, b| circuit.or([a, b])),
            Op::BvXor => self.bitwise(args, Circuit::xor),
            Op::BvNand => inverted(&self.apply(Op::BvAnd, args)?),
            Op::BvNor => inverted(&self.apply(Op::BvOr, args)?),
            Op::BvXnor => inverted(&self.apply(Op::BvXor, args)?),
            Op::BvAdd => args[1..].iter().fold(a.to_vec(), |total, next| self.sum(&total, next)),
            Op::BvSub => self.sum_with_carry(a, &inverted(b), Bit::TRUE).0,
            Op::BvMul => args[1..].iter().fold(a.to_vec(), |total, next| self.product(&total, next)),
            Op::BvUdiv => self.division(a, b).0,
            Op::BvUrem => self.division(a, b).1,
            Op::BvSdiv => self.signed_division(a, b).0,
            Op::BvSrem => self.signed_division(a, b).1,
            Op::BvSmod => self.signed_modulus(a, b),
            Op::BvShl => {
                let reversed = Word::from_iter(a.iter().rev().copied());
                self.shifted_right(reversed, b, Bit::FALSE).into_iter().rev().collect()
            }
            Op::BvLshr => self.shifted_right(a.to_vec(), b, Bit::FALSE),
            Op::BvAshr => self.shifted_right(a.to_vec(), b, sign(a)),
            Op::BvComp => vec![self.equal(a, b)],
            Op::BvUlt => vec![self.less(a, b)],
            Op::BvUgt => vec![self.less(b, a)],
            Op::BvUle => vec![!self.less(b, a)],
            Op::BvUge => vec![!self.less(a, b)],
            Op::BvSlt => vec![self.signed_less(a, b)],
            Op::BvSgt => vec![self.signed_less(b, a)],
            Op::BvSle => vec![!self.signed_less(b, a)],
            Op::BvSge => vec![!self.signed_less(a, b)],
            Op::Concat => args.iter().rev().flatten().copied().collect(),
            Op::Extract(high, low) => a[low as usize..=high as usize].to_vec(),
            Op::ZeroExtend(by) => resized(a, width + by as usize),
            Op::SignExtend(by) => a.iter().copied().chain(repeat_n(sign(a), by as usize)).collect(),
            Op::Repeat(times) => a.repeat(times as usize),
            Op::RotateLeft(by) => a.iter().cycle().skip(width - by as usize % width).take(width).copied().collect(),
            Op::RotateRight(by) => a.iter().cycle().skip(by as usize % width).take(width).copied().collect(),
            _ => return None,
        })
    }

    pub fn choice(&mut self, test: Bit, yes: &[Bit], no: &[Bit]) -> Word {
        yes.iter().zip(no).map(|(&yes, &no)| self.ite(test, yes, no)).collect()
    }

    pub fn sum(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        self.sum_with_carry(a, b, Bit::FALSE).0
    }

    /// Adds a shifted copy of one factor for each bit of the other that may be set.
    pub fn product(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        let constants = |word: &[Bit]| word.iter().filter(|bit| bit.is_constant()).count();
        let (copied, selecting) = if (constants(a), a) < (constants(b), b) { (a, b) } else { (b, a) };
        let width = a.len();
        // A small negative factor is nearly all ones, and its negation nearly all zeros.
        if constants(selecting) == width && count(selecting, Bit::TRUE) > count(selecting, Bit::FALSE) + 2 {
            let opposite = self.negation_if(Bit::TRUE, selecting);
            let product = self.product(copied, &opposite);
            return self.negation_if(Bit::TRUE, &product);
        }
        let mut total = vec![Bit::FALSE; width];
        for (shift, &selector) in selecting.iter().enumerate().filter(|(_, bit)| **bit != Bit::FALSE) {
            let row = Word::from_iter(copied[..width - shift].iter().map(|&bit| self.and([bit, selector])));
            let upper = self.sum(&total[shift..], &row);
            total[shift..].copy_from_slice(&upper);
        }
        total
    }

    fn bitwise(&mut self, args: &[Word], gate: fn(&mut Circuit, Bit, Bit) -> Bit) -> Word {
        let combine = |total: Word, next: &Word| total.iter().zip(next).map(|(&a, &b)| gate(self, a, b)).collect();
        args[1..].iter().fold(args[0].clone(), combine)
    }

    /// Also gives the carry out of the highest bit.
    fn sum_with_carry(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Word, Bit) {
        let mut sum = Word::with_capacity(a.len());
        for (&a, &b) in a.iter().zip(b) {
            let half = self.xor(a, b);
            sum.push(self.xor(half, carry));
            carry = self.majority([a, b, carry]);
        }
        (sum, carry)
    }

    fn negation_if(&mut self, condition: Bit, word: &[Bit]) -> Word {
        let flipped = Word::from_iter(word.iter().map(|&bit| self.xor(bit, condition)));
        self.sum_with_carry(&flipped, &vec![Bit::FALSE; word.len()], condition).0
    }

    fn less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        a.iter().zip(b).fold(Bit::FALSE, |is_less_below, (&a, &b)| self.majority([!a, b, is_less_below]))
    }

    fn signed_less(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        self.less(&with_sign_flipped(a), &with_sign_flipped(b))
    }

    /// The quotient and the remainder, by long division. A divisor of zero gives all ones and the dividend, as it must.
    fn division(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Word, Word) {
        let width = dividend.len();
        let significant = width - divisor.iter().rev().take_while(|bit| **bit == Bit::FALSE).count();
        let is_never_zero = divisor.contains(&Bit::TRUE);
        let (mut quotient, mut remainder) = (vec![Bit::FALSE; width], Word::new());
        for position in (0..width).rev() {
            remainder.insert(0, dividend[position]);
            let (low, high) = divisor.split_at(remainder.len());
            let (difference, is_at_least_low) = self.sum_with_carry(&remainder, &inverted(low), Bit::TRUE);
            quotient[position] = self.and(inverted(high).into_iter().chain([is_at_least_low]));
            remainder = self.choice(quotient[position], &difference, &remainder);
            if is_never_zero {
                remainder.truncate(significant);
            }
        }
        (quotient, resized(&remainder, width))
    }

    /// The quotient is rounded towards zero.
    fn signed_division(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Word, Word) {
        let [top, bottom] = [dividend, divisor].map(|word| self.negation_if(sign(word), word));
        let (quotient, remainder) = self.division(&top, &bottom);
        let signs_differ = self.xor(sign(dividend), sign(divisor));
        (self.negation_if(signs_differ, &quotient), self.negation_if(sign(dividend), &remainder))
    }

    /// The remainder that has the divisor's sign.
    fn signed_modulus(&mut self, dividend: &[Bit], divisor: &[Bit]) -> Word {
        let remainder = self.signed_division(dividend, divisor).1;
        let (signs_differ, is_nonzero) = (self.xor(sign(dividend), sign(divisor)), self.or(remainder.clone()));
        let (must_move, moved) = (self.and([signs_differ, is_nonzero]), self.sum(&remainder, divisor));
        self.choice(must_move, &moved, &remainder)
    }

    /// A barrel shifter.
    fn shifted_right(&mut self, mut word: Word, by: &[Bit], filler: Bit) -> Word {
        let width = word.len();
        let (stages, beyond) = by.split_at(width.next_power_of_two().ilog2() as usize);
        for (stage, &is_taken) in stages.iter().enumerate() {
            let shifted = Word::from_iter(word[1 << stage..].iter().copied().chain(repeat_n(filler, 1 << stage)));
            word = self.choice(is_taken, &shifted, &word);
        }
        let is_too_far = self.or(beyond.iter().copied());
        self.choice(is_too_far, &vec![filler; width], &word)
    }
}
