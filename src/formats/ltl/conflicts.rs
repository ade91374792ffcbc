//! Letters that cannot hold together, as far as comparisons of the same terms show.
//!
//! A conflict that is missed costs only states. The engines see each letter's meaning anyway.

use super::Alphabet;
use crate::formats::terms::{constant_value, implied_parts};
use crate::kernel::{Kind, Num, Op, Term};
use biodivine_lib_bdd::Bdd;

/// With more letters than this, or a larger diagram, further conflicts are not sought.
const MOST_LETTERS: usize = 200;
const LARGEST_DIAGRAM: usize = 3000;

/// That a number compares so with a constant.
struct Fact {
    /// A term, the difference of two, or a formula, which counts as 0 or 1.
    subject: Vec<Term>,
    comparison: Op,
    constant: Num,
    holds: bool,
}

/// A condition that every step meets.
pub(super) fn possible(alphabet: &Alphabet) -> Bdd {
    let mut possible = alphabet.one_of_each.clone();
    let signed = alphabet.letters.iter().take(MOST_LETTERS).flat_map(|letter| [(letter, true), (letter, false)]);
    let literal =
        |(letter, sign)| (alphabet.variables.mk_literal(alphabet.variable(letter), sign), facts(letter, sign));
    let literals = Vec::from_iter(signed.map(literal));
    for (position, (later, own)) in literals.iter().enumerate() {
        for (earlier, others) in &literals[..=position] {
            if possible.size() < LARGEST_DIAGRAM
                && own.iter().any(|fact| others.iter().any(|other| conflict(fact, other)))
            {
                possible = possible.and_not(&later.and(earlier));
            }
        }
    }
    possible
}

/// Some of what a letter, or its negation, implies.
fn facts(letter: &Term, sign: bool) -> Vec<Fact> {
    let fact = |(part, holds): (Term, bool)| match (part.kind(), part.children()) {
        (
            &Kind::Apply(comparison @ (Op::Equal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast), _),
            [left, right],
        ) if left.sort().is_numeric() => match constant_value(right) {
            Some(constant) => Fact { subject: vec![left.clone()], comparison, constant, holds },
            None => Fact { subject: vec![left.clone(), right.clone()], comparison, constant: Num::ZERO, holds },
        },
        _ => Fact { subject: vec![part.clone()], comparison: Op::Equal, constant: Num::ONE, holds },
    };
    implied_parts(letter, sign).into_iter().map(fact).collect()
}

/// If any real meets both, then one at, between or beyond their constants does.
fn conflict(one: &Fact, other: &Fact) -> bool {
    let (a, b) = (&one.constant, &other.constant);
    let around =
        || [a, b].into_iter().flat_map(|constant| [constant - &Num::ONE, constant.clone(), constant + &Num::ONE]);
    let between = || &(a + b) / &Num::from(2);
    one.subject == other.subject && !around().chain([between()]).any(|value| one.admits(&value) && other.admits(&value))
}

impl Fact {
    fn admits(&self, value: &Num) -> bool {
        let order = value.cmp(&self.constant);
        self.holds
            == match self.comparison {
                Op::Less => order.is_lt(),
                Op::AtMost => order.is_le(),
                Op::Greater => order.is_gt(),
                Op::AtLeast => order.is_ge(),
                _ => order.is_eq(),
            }
    }
}
