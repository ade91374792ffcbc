//! Weighted sums. Their summands are variables or opaque terms such as products.

use super::{Kind, Num, Sort, Term};
use std::cmp::Ordering;
use std::ops::{Add, Neg, Sub};

/// Summands are ordered by id, distinct, never sums themselves, and have nonzero weights.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    parts: Vec<(Term, Num)>,
    pub constant: Num,
}

impl Linear {
    /// The sum of any numeric terms, each with a weight.
    pub fn weighted(summands: impl IntoIterator<Item = (Term, Num)>) -> Linear {
        let mut constant = Num::ZERO;
        let mut parts = Vec::new();
        for (term, weight) in summands {
            assert!(term.sort().is_numeric(), "a term of sort {} is no summand", term.sort());
            if let Kind::Sum(sum) = term.kind() {
                constant = constant + &sum.constant * &weight;
                parts.extend(sum.parts.iter().map(|(t, w)| (t.clone(), w * &weight)));
            } else {
                parts.push((term, weight));
            }
        }
        crate::base::spend_on_entries(parts.len());
        parts.sort_by_key(|(term, _)| term.id());
        parts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        parts.retain(|(_, weight)| !weight.is_zero());
        Linear { parts, constant }
    }

    pub fn parts(&self) -> &[(Term, Num)] {
        &self.parts
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.parts.iter().map(|(term, _)| term)
    }

    pub fn weight(&self, summand: &Term) -> Num {
        match self.parts.binary_search_by_key(&summand.id(), |(term, _)| term.id()) {
            Ok(at) => self.parts[at].1.clone(),
            Err(_) => Num::ZERO,
        }
    }

    pub fn as_num(&self) -> Option<&Num> {
        self.parts.is_empty().then_some(&self.constant)
    }

    pub fn has_integer_summands(&self) -> bool {
        self.terms().all(|term| term.sort() == Sort::Int)
    }

    /// Whether its value is always a whole number.
    pub fn is_integer(&self) -> bool {
        self.constant.is_integer()
            && self.has_integer_summands()
            && self.parts.iter().all(|(_, weight)| weight.is_integer())
    }

    /// The greatest common divisor of the weights; zero for a number.
    pub fn content(&self) -> Num {
        self.parts.iter().fold(Num::ZERO, |gcd, (_, weight)| gcd.gcd(weight))
    }

    pub fn with_constant(&self, constant: Num) -> Linear {
        Linear { parts: self.parts.clone(), constant }
    }

    pub fn offset(mut self, by: &Num) -> Linear {
        self.constant = &self.constant + by;
        self
    }

    pub fn without(&self, summand: &Term) -> Linear {
        let parts = self.parts.iter().filter(|(term, _)| term != summand).cloned().collect();
        Linear { parts, constant: self.constant.clone() }
    }

    pub fn scaled(&self, factor: &Num) -> Linear {
        Linear::default().plus_scaled(self, factor)
    }

    /// `self + factor * other`.
    pub fn plus_scaled(&self, other: &Linear, factor: &Num) -> Linear {
        if factor.is_zero() {
            return self.clone();
        }
        crate::base::spend_on_entries(self.parts.len() + other.parts.len());
        let mut parts = Vec::with_capacity(self.parts.len() + other.parts.len());
        let mut mine = self.parts.iter().peekable();
        for (term, weight) in &other.parts {
            let mut weight = weight * factor;
            while let Some(next) = mine.next_if(|next| next.0 <= *term) {
                match next.0.cmp(term) {
                    Ordering::Equal => weight = &weight + &next.1,
                    _ => parts.push(next.clone()),
                }
            }
            if !weight.is_zero() {
                parts.push((term.clone(), weight));
            }
        }
        parts.extend(mine.cloned());
        Linear { parts, constant: &self.constant + &(&other.constant * factor) }
    }

    /// The value that makes the sum zero, for one of its summands.
    pub fn solved_for(&self, summand: &Term) -> Linear {
        self.without(summand).scaled(&(-Num::ONE / self.weight(summand)))
    }

    pub fn map(&self, mut replace: impl FnMut(&Term) -> Term) -> Linear {
        Linear::weighted(self.parts.iter().map(|(term, weight)| (replace(term), weight.clone()))).offset(&self.constant)
    }

    pub fn into_term(self) -> Term {
        match &self.parts[..] {
            [(only, weight)] if weight.is_one() && self.constant.is_zero() => only.clone(),
            _ => Term::new(Kind::Sum(self)),
        }
    }
}

impl Term {
    /// A number as a sum. Panics on a term of any other sort.
    pub fn linear(&self) -> Linear {
        assert!(self.sort().is_numeric(), "a term of sort {} is no sum", self.sort());
        match self.kind() {
            Kind::Sum(sum) => sum.clone(),
            _ => Linear { parts: vec![(self.clone(), Num::ONE)], constant: Num::ZERO },
        }
    }
}

impl From<Num> for Linear {
    fn from(constant: Num) -> Linear {
        Linear { parts: Vec::new(), constant }
    }
}

impl Add for &Linear {
    type Output = Linear;
    fn add(self, other: &Linear) -> Linear {
        self.plus_scaled(other, &Num::ONE)
    }
}

impl Sub for &Linear {
    type Output = Linear;
    fn sub(self, other: &Linear) -> Linear {
        self.plus_scaled(other, &-Num::ONE)
    }
}

impl Neg for &Linear {
    type Output = Linear;
    fn neg(self) -> Linear {
        self.scaled(&-Num::ONE)
    }
}

impl std::fmt::Debug for Linear {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.clone().into_term().fmt(f)
    }
}
