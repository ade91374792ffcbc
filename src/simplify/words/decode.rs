//! From what was proved about integers back to bit-vectors.
//!
//! Solvers are slow to relate a bit-vector to its value. So a comparison of such values becomes one of bit-vectors,
//! on enough bits that nothing overflows.

use super::width_of;
use crate::game::WayBack;
use crate::logic::{Interval, Kind, Linear, Map, Num, Op, Operator, Relation, Term, deep};

pub(super) struct Meanings {
    /// Each integer, with the bit-vector whose value it is.
    pub words: Map<Term, Term>,
    pub is_signed: bool,
    /// If not, equalities are read modulo the width, since those survive an overflow.
    pub wraps: bool,
}

fn binary(op: Op, left: Term, right: Term) -> Term {
    Term::theory(op, vec![left, right])
}

impl Meanings {
    pub fn range(&self, width: u32) -> Interval {
        Interval::of_word(width, self.is_signed)
    }

    /// The bit-vector whose value the summand is, and whether that is signed.
    fn word(&self, summand: &Term) -> Option<(Term, bool)> {
        match summand.as_theory() {
            Some((Op::ToNat, [word])) => Some((self.term(word), false)),
            _ => Some((self.words.get(summand)?.clone(), self.is_signed)),
        }
    }

    fn interval(&self, number: &Term, known: &mut Map<Term, Option<Interval>>) -> Option<(Num, Num)> {
        let of_word = |part: &Term| match self.word(part) {
            Some((word, is_signed)) => Some(Interval::of_word(width_of(&word), is_signed)),
            None => Some(Interval::default()),
        };
        let Interval { least, most } = Interval::of(number, &of_word, known)?;
        least.zip(most)
    }

    /// Enough bits for the number and all its parts, with their signs. `None` if it is not made of words.
    fn width_for(&self, number: &Term) -> Option<u32> {
        let mut known = Map::default();
        self.interval(number, &mut known)?;
        let ends = known.into_values().flatten().flat_map(|Interval { least, most }| [least, most]);
        let largest = ends.map(|end| Some(end?.abs())).collect::<Option<Vec<Num>>>()?.into_iter().max()?;
        u32::try_from(largest.to_integer().bits() + 2).ok().filter(|&width| width <= crate::kernel::MOST_BITS)
    }

    /// A bit-vector that is congruent to the number. If that divides, the width must be [enough](Meanings::width_for).
    fn at_width(&self, number: &Term, width: u32, done: &mut Map<Term, Term>) -> Option<Term> {
        if let Some(known) = done.get(number) {
            return Some(known.clone());
        }
        let mut go = |part: &Term| deep(|| self.at_width(part, width, done));
        let word = match number.kind() {
            Kind::Sum(sum) if sum.is_integer() => {
                let mut total =
                    (!sum.constant.is_zero() || sum.parts().is_empty()).then(|| Term::bits(&sum.constant, width));
                for (summand, weight) in sum.parts() {
                    let (size, part) = (weight.abs(), go(summand)?);
                    let part = if size.is_one() { part } else { binary(Op::BvMul, Term::bits(&size, width), part) };
                    total = Some(match (total, weight.is_negative()) {
                        (None, false) => part,
                        (None, true) => Term::theory(Op::BvNeg, vec![part]),
                        (Some(total), is_subtracted) => {
                            binary(if is_subtracted { Op::BvSub } else { Op::BvAdd }, total, part)
                        }
                    });
                }
                total?
            }
            Kind::Ite(test, yes, no) => Term::ite(&self.term(test), &go(yes)?, &go(no)?),
            Kind::Apply(operator @ (Operator::Div | Operator::Mod), args) if args[1].as_num()?.is_positive() => {
                let (dividend, divisor) = (go(&args[0])?, go(&args[1])?);
                let remainder = binary(Op::BvSmod, dividend.clone(), divisor.clone());
                let quotient = binary(Op::BvSdiv, binary(Op::BvSub, dividend, remainder.clone()), divisor);
                if *operator == Operator::Mod { remainder } else { quotient }
            }
            _ => {
                let (word, is_signed) = self.word(number)?;
                resized(word, is_signed, width)
            }
        };
        done.insert(number.clone(), word.clone());
        Some(word)
    }

    /// The width and the signedness of the sum's words, if it has only words and they agree on both.
    fn common_format(&self, sum: &Linear) -> Option<(u32, bool)> {
        let format = |summand: &Term| self.word(summand).map(|(word, is_signed)| (width_of(&word), is_signed));
        let formats: Vec<(u32, bool)> = sum.terms().map(format).collect::<Option<_>>()?;
        formats.first().copied().filter(|first| formats.iter().all(|other| other == first))
    }

    /// The atom as a comparison of its positive summands with its negative ones.
    fn comparison(&self, relation: Relation, sum: &Linear) -> Option<Term> {
        let number = sum.clone().into_term();
        let (least, most) = self.interval(&number, &mut Map::default())?;
        if most.is_negative() || least.is_positive() || relation == Relation::Ge && least.is_zero() {
            return Some(Term::bool(relation.holds(&least)));
        }
        let side = |sign: i64| {
            let parts = sum.parts().iter().filter(|(_, weight)| weight.signum() == sign);
            Linear::weighted(parts.map(|(summand, weight)| (summand.clone(), weight.abs())))
        };
        let (left, right) = (side(1), side(-1));
        let own = self.common_format(sum);
        let is_unit = |side: &Linear| side.parts().len() <= 1 && side.parts().iter().all(|(_, weight)| weight.is_one());
        let is_plain = is_unit(&left) && is_unit(&right);
        // `x - y - 1 >= 0` is `x > y`.
        let is_strict = is_plain && relation == Relation::Ge && sum.parts().len() == 2 && (-&sum.constant).is_one();
        let (width, is_signed) = match own {
            Some(own) if is_plain && (sum.parts().len() == 1 || sum.constant.is_zero() || is_strict) => own,
            Some(own) if relation == Relation::Eq && !self.wraps => own,
            _ => {
                let left_width = self.width_for(&left.clone().into_term())?;
                let right_width = self.width_for(&right.clone().into_term())?;
                (left_width.max(right_width).max(self.width_for(&number)?) + 1, true)
            }
        };
        let (left, right) = match left.parts().is_empty() {
            _ if is_strict => (left, right),
            true => (left.offset(&sum.constant), right),
            false => (left, right.offset(&-&sum.constant)),
        };
        let [left, right] = [left, right].map(|side| self.at_width(&side.into_term(), width, &mut Map::default()));
        Some(match (relation, is_strict, is_signed) {
            (Relation::Eq, ..) => left?.equals(&right?),
            (_, true, true) => binary(Op::BvSgt, left?, right?),
            (_, true, false) => binary(Op::BvUgt, left?, right?),
            (_, false, true) => binary(Op::BvSge, left?, right?),
            (_, false, false) => binary(Op::BvUge, left?, right?),
        })
    }

    /// The value of a word, for where it meets a true integer.
    fn value(&self, word: &Term) -> Term {
        let (unsigned, width) = (Term::theory(Op::ToNat, vec![word.clone()]), width_of(word));
        let is_negative = if self.is_signed {
            binary(Op::BvSlt, word.clone(), Term::bits(&Num::ZERO, width))
        } else {
            Term::bool(false)
        };
        Term::ite(&is_negative, &(&unsigned - &Term::num(Num::power_of_two(width))), &unsigned)
    }
}

fn resized(word: Term, is_signed: bool, width: u32) -> Term {
    match width.checked_sub(width_of(&word)) {
        Some(0) => word,
        Some(more) => Term::theory(if is_signed { Op::SignExtend(more) } else { Op::ZeroExtend(more) }, vec![word]),
        None => Term::theory(Op::Extract(width - 1, 0), vec![word]),
    }
}

impl WayBack for Meanings {
    fn leads_to_words(&self) -> bool {
        true
    }

    fn term(&self, term: &Term) -> Term {
        term.rewrite(
            |_| true,
            |part, go| {
                let restated = match (part.kind(), part.as_theory()) {
                    (Kind::Atom(relation, sum), _) if sum.is_integer() => self.comparison(*relation, sum),
                    (_, Some((Op::ToBits(width), [number]))) => self.width_for(number).and_then(|enough| {
                        Some(resized(self.at_width(number, enough.max(width), &mut Map::default())?, true, width))
                    }),
                    _ => self.words.get(part).map(|word| self.value(word)),
                };
                restated.unwrap_or_else(|| part.map_children(go))
            },
        )
    }

    /// The kernel compares the values of bit-vectors of one width directly. All that is negative becomes zero, and
    /// the rest moves up by one.
    fn measures(&self, components: &[Term]) -> Vec<Term> {
        let unsigned_width =
            |component: &Term| self.word(component).filter(|(_, sign)| !sign).map(|(word, _)| width_of(&word));
        let own_width = components.iter().find_map(unsigned_width);
        let is_kept = |component: &Term| match own_width {
            Some(width) if component.is_value() => Interval::of_word(width, false).contains(component).is_true(),
            Some(width) => unsigned_width(component) == Some(width),
            None => component.is_value(),
        };
        let raised: Vec<Term> = components.iter().map(|component| component + &Term::int(1)).collect();
        let width = raised.iter().map(|number| self.width_for(number)).collect::<Option<Vec<u32>>>();
        let as_word = |number: &Term| {
            let width = *width.as_ref()?.iter().max()?;
            let (word, zero) = (self.at_width(number, width, &mut Map::default())?, Term::bits(&Num::ZERO, width));
            let clamped = Term::ite(&binary(Op::BvSlt, word.clone(), zero.clone()), &zero, &word);
            Some(Term::theory(Op::ToNat, vec![clamped]))
        };
        let words = (!components.iter().all(is_kept)).then(|| raised.iter().map(as_word).collect()).flatten();
        words.unwrap_or_else(|| components.iter().map(|component| self.term(component)).collect())
    }
}
