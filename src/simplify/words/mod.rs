//! Reads bit-vectors as integers, exactly or as if nothing overflowed.
//!
//! ```text
//! bvult(x + 1, n)    becomes    ite(x + 1 > 255, x - 255, x + 1) < n    or    x + 1 < n
//! ```
//!
//! Each bit-vector term becomes an integer that is congruent to it, and is wrapped into its range only where its
//! value matters. An operator with no linear reading stays, between conversions. `decode` is the way back.

mod decode;

use super::replace::Replacement;
use crate::base::{Halt, Stop};
use crate::game::Game;
use crate::logic::{Interval, Kind, Map, Memo, Num, Op, Rewrite, Sort, Term};
use decode::Meanings;

/// A sum that can wrap around more often is written with `mod`, not by cases.
const MOST_WRAPS_BY_CASES: i64 = 4;
/// A bitwise operator on wider words has no reading as integers.
const MOST_BITS_BY_CASES: u32 = 4;

impl Game {
    /// The same game with no variable that is a bit-vector. It is equivalent only if it `wraps`.
    pub(super) fn read_words(&mut self, wraps: bool, stop: &Stop) -> Result<(), Halt> {
        let meanings = Meanings { words: Map::default(), is_signed: self.is_mostly_signed(), wraps };
        let mut reader =
            Reader { meanings, integers: Map::default(), intervals: Map::default(), memo: Memo::default() };
        let (inputs, query) = reader.replace_in(self, stop)?;
        self.encode(reader.meanings, wraps, inputs, query);
        Ok(())
    }

    fn is_mostly_signed(&self) -> bool {
        let mut balance = 0;
        Term::walk_all(self.formulas(), |term| {
            balance += match term.as_theory().map(|(op, _)| op) {
                Some(Op::BvSlt | Op::BvSle | Op::BvSgt | Op::BvSge | Op::BvSdiv | Op::BvSrem | Op::BvAshr) => 1,
                Some(Op::BvUlt | Op::BvUle | Op::BvUgt | Op::BvUge | Op::BvUdiv | Op::BvUrem | Op::BvLshr) => -1,
                _ => 0,
            };
            term.has_bit_vectors()
        });
        balance > 0
    }
}

/// Rewrites a bit-vector to a congruent integer, and any other term to an equal one.
struct Reader {
    meanings: Meanings,
    /// For each variable that is a bit-vector.
    integers: Map<Term, Term>,
    intervals: Map<Term, Option<Interval>>,
    memo: Memo,
}

fn width_of(word: &Term) -> u32 {
    word.sort().width().expect("a bit-vector")
}

fn power(exponent: u32) -> Term {
    Term::num(Num::power_of_two(exponent))
}

impl Replacement for Reader {
    /// An integer that never wraps has no range.
    fn variables(&mut self, old: &[Term]) -> (Vec<Term>, Term) {
        let new: Vec<Term> = old.iter().map(|var| self.rewrite(var)).collect();
        let words = old.iter().zip(&new).filter(|(old, new)| self.meanings.wraps && old != new);
        let ranges = Term::and(words.map(|(word, integer)| self.meanings.range(width_of(word)).contains(integer)));
        (new, ranges)
    }
}

impl Reader {
    fn integer_for(&mut self, word: &Term) -> Term {
        let integer = self.integers.entry(word.clone()).or_insert_with(|| Term::var(word.name(), Sort::Int)).clone();
        self.intervals.insert(integer.clone(), Some(self.meanings.range(width_of(word))));
        self.meanings.words.insert(integer.clone(), word.clone());
        integer
    }

    /// A bit-vector's value in the game's own reading, or any other term rewritten.
    fn value(&mut self, term: &Term) -> Term {
        match term.sort() {
            Sort::BitVec(_) => self.value_as(term, self.meanings.is_signed),
            _ => self.rewrite(term),
        }
    }

    fn value_as(&mut self, word: &Term, is_signed: bool) -> Term {
        if let Some(value) = word.as_bits(is_signed) {
            return Term::num(value);
        }
        let (congruent, width) = (self.rewrite(word), width_of(word));
        let is_arithmetic =
            matches!(word.as_theory(), Some((Op::BvAdd | Op::BvSub | Op::BvMul | Op::BvNeg | Op::BvShl, _)));
        if is_arithmetic && !self.meanings.wraps {
            self.intervals.insert(congruent.clone(), Some(self.meanings.range(width)));
        }
        self.wrapped(&congruent, width, is_signed)
    }

    /// The congruent number in the range. Near the range that is a choice by cases, which engines prefer to `mod`.
    fn wrapped(&mut self, number: &Term, width: u32, is_signed: bool) -> Term {
        let (range, period) = (Interval::of_word(width, is_signed), Num::power_of_two(width));
        let least = range.least.clone().expect("a bound");
        let known = Interval::of(number, &Interval::of_conversion, &mut self.intervals).unwrap_or_default();
        let [first, last] = [known.least, known.most].map(|end| (end? - &least).div_euclid(&period).to_i64());
        let wrapped = match first.zip(last) {
            Some((0, 0)) => return number.clone(),
            Some((first, last)) if last.saturating_sub(first) <= MOST_WRAPS_BY_CASES => {
                let shifted = |turns: i64| number - &Term::num(&period * &turns.into());
                (first + 1..=last).fold(shifted(first), |lower, turns| {
                    Term::ite(&shifted(turns).at_least(&Term::num(least.clone())), &shifted(turns), &lower)
                })
            }
            _ => &(number - &Term::num(least.clone())).modulo(&Term::num(period)) + &Term::num(least),
        };
        self.intervals.insert(wrapped.clone(), Some(range));
        wrapped
    }

    fn comparison(&mut self, op: Op, args: &[Term]) -> Option<Term> {
        let relate = match op {
            Op::BvUlt | Op::BvSlt => Term::below,
            Op::BvUle | Op::BvSle => Term::at_most,
            Op::BvUgt | Op::BvSgt => Term::above,
            Op::BvUge | Op::BvSge => Term::at_least,
            _ => return None,
        };
        let is_signed = matches!(op, Op::BvSlt | Op::BvSle | Op::BvSgt | Op::BvSge);
        Some(relate(&self.value_as(&args[0], is_signed), &self.value_as(&args[1], is_signed)))
    }

    /// A congruent integer, if the operator is linear at these arguments.
    fn linear(&mut self, op: Op, args: &[Term]) -> Option<Term> {
        let (first, width) = (&args[0], args[0].sort().width());
        let variables = args.iter().filter(|arg| !arg.is_value()).count();
        let shift = || Some(args[1].as_bits(false)?.min(i64::from(width?).into()).to_i64()? as u32);
        let divisor = |is_signed: bool| args[1].as_bits(is_signed).filter(|divisor| !divisor.is_zero()).map(Term::num);
        Some(match op {
            Op::BvAdd => Term::sum(args.iter().map(|arg| self.rewrite(arg))),
            Op::BvSub => &self.rewrite(first) - &self.rewrite(&args[1]),
            Op::BvNeg => -&self.rewrite(first),
            Op::BvNot => &Term::int(-1) - &self.rewrite(first),
            Op::BvMul if variables <= 1 => args.iter().fold(Term::int(1), |product, arg| &product * &self.rewrite(arg)),
            Op::BvShl => &power(shift()?) * &self.rewrite(first),
            Op::BvLshr | Op::BvAshr => self.value_as(first, op == Op::BvAshr).int_div(&power(shift()?)),
            Op::BvUdiv => self.value_as(first, false).int_div(&divisor(false)?),
            Op::BvUrem => self.value_as(first, false).modulo(&divisor(false)?),
            Op::BvSdiv | Op::BvSrem => {
                let (divisor, dividend) = (divisor(true)?, self.value_as(first, true));
                let divide = if op == Op::BvSdiv { Term::int_div } else { Term::modulo };
                let of_negative = -&divide(&-&dividend, &divisor);
                Term::ite(&dividend.at_least(&Term::int(0)), &divide(&dividend, &divisor), &of_negative)
            }
            Op::BvSmod => {
                let (divisor, dividend) = (divisor(true)?, self.value_as(first, true));
                Term::ite(&divisor.above(&Term::int(0)), &dividend.modulo(&divisor), &-&(-&dividend).modulo(&divisor))
            }
            Op::BvComp => self.value(first).equals(&self.value(&args[1])).indicator(),
            Op::ToNat | Op::ZeroExtend(_) => self.value_as(first, false),
            Op::SignExtend(_) => self.value_as(first, true),
            Op::ToBits(_) => self.rewrite(first),
            Op::Extract(_, low) if low + 1 == width? => self.value_as(first, true).below(&Term::int(0)).indicator(),
            Op::Extract(_, low) => self.value(first).int_div(&power(low)),
            Op::Concat => args
                .iter()
                .fold(Term::int(0), |high, low| &(&high * &power(width_of(low))) + &self.value_as(low, false)),
            Op::BvAnd | Op::BvOr | Op::BvXor => return self.bitwise(op, args),
            _ => return None,
        })
    }

    /// A mask of low bits is a remainder, and a narrow word is taken bit by bit.
    fn bitwise(&mut self, op: Op, args: &[Term]) -> Option<Term> {
        let width = width_of(&args[0]);
        let low_bits =
            |mask: &Term| (1..=width).find(|&count| mask.as_bits(false) == Some(Num::power_of_two(count) - Num::ONE));
        if let (Op::BvAnd, [left, right]) = (op, args)
            && let Some((word, count)) =
                [(left, right), (right, left)].into_iter().find_map(|(word, mask)| Some((word, low_bits(mask)?)))
        {
            return Some(self.rewrite(word).modulo(&power(count)));
        }
        let values: Vec<Term> = args.iter().map(|arg| self.value_as(arg, false)).collect();
        let place = |position: u32| {
            let bits = values.iter().map(|value| value.modulo(&power(position + 1)).at_least(&power(position)));
            let bit = match op {
                Op::BvXor => bits.fold(Term::bool(false), |odd, bit| !odd.iff(&bit)),
                _ => Term::junction(op == Op::BvAnd, bits),
            };
            &power(position) * &bit.indicator()
        };
        (width <= MOST_BITS_BY_CASES).then(|| Term::sum((0..width).map(place)))
    }

    /// The term with the same operator, and conversions around its bit-vectors.
    fn converted(&mut self, term: &Term) -> Term {
        let same = term.map_children(|child| match child.sort() {
            Sort::BitVec(width) => Term::theory(Op::ToBits(width), vec![self.value_as(child, false)]),
            _ => self.rewrite(child),
        });
        if same.sort().width().is_some() { Term::theory(Op::ToNat, vec![same]) } else { same }
    }
}

impl Rewrite for Reader {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (!term.has_bit_vectors()).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        match (term.kind(), term.as_theory()) {
            (Kind::Var { .. }, _) => self.integer_for(term),
            // Adding all ones is subtracting one, in either reading.
            (Kind::Bits(..), _) => Term::num(term.as_bits(true).expect("a literal")),
            (Kind::Bind(quantifier, vars, body), _) => self.binder(*quantifier, vars, body),
            (Kind::Eq(left, right), _) => self.value(left).equals(&self.value(right)),
            (_, Some((op, args))) => {
                self.comparison(op, args).or_else(|| self.linear(op, args)).unwrap_or_else(|| self.converted(term))
            }
            _ => term.map_children(|child| self.value(child)),
        }
    }
}
