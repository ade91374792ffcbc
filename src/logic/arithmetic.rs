//! Normalising constructors for numbers and comparisons.

use super::{Kind, Linear, Num, Operator, Relation, Sort, Term};
use std::ops::{Add, Mul, Neg, Sub};

/// A product of sums with more monomials than this stays unexpanded, since repeated squaring would explode.
const MOST_MONOMIALS: usize = 64;
/// A product with this many factors stays whole inside a larger one, for the same reason.
const MOST_FACTORS: usize = 16;

impl Term {
    pub fn num(value: Num) -> Term {
        Linear::from(value).into_term()
    }

    pub fn int(value: i64) -> Term {
        Term::num(value.into())
    }

    pub fn sum(summands: impl IntoIterator<Item = Term>) -> Term {
        Linear::weighted(summands.into_iter().map(|term| (term, Num::ONE))).into_term()
    }

    pub fn scaled(&self, factor: &Num) -> Term {
        self.linear().scaled(factor).into_term()
    }

    /// SMT-LIB's `div`.
    pub fn int_div(&self, by: &Term) -> Term {
        match (self.as_num(), by.as_num().filter(|n| !n.is_zero())) {
            (Some(a), Some(b)) => Term::num(a.div_euclid(b)),
            (_, Some(b)) if b.abs().is_one() => self.scaled(b),
            _ => Term::new(Kind::Apply(Operator::Div, vec![self.clone(), by.clone()])),
        }
    }

    /// SMT-LIB's `mod`.
    pub fn modulo(&self, by: &Term) -> Term {
        let Some(modulus) = by.as_num().filter(|n| !n.is_zero()).map(Num::abs) else {
            return Term::new(Kind::Apply(Operator::Mod, vec![self.clone(), by.clone()]));
        };
        let sum = self.linear();
        let reduce = |weight: &Num| if weight.abs() < modulus { weight.clone() } else { weight.rem_euclid(&modulus) };
        let reduced = Linear::weighted(sum.parts().iter().map(|(term, weight)| (term.clone(), reduce(weight))))
            .offset(&sum.constant.rem_euclid(&modulus));
        match reduced.as_num() {
            Some(_) => reduced.into_term(),
            None => Term::new(Kind::Apply(Operator::Mod, vec![reduced.into_term(), Term::num(modulus)])),
        }
    }

    /// SMT-LIB's `/`.
    pub fn real_div(&self, by: &Term) -> Term {
        match by.as_num().filter(|n| !n.is_zero()) {
            Some(divisor) => self.scaled(&(&Num::ONE / divisor)),
            None => Term::new(Kind::Apply(Operator::Quotient, vec![self.clone(), by.clone()])),
        }
    }

    /// SMT-LIB's `to_int`.
    pub fn floor(&self) -> Term {
        match self.as_num() {
            Some(value) => Term::num(value.floor()),
            None if self.sort() == Sort::Int => self.clone(),
            None => Term::new(Kind::Apply(Operator::Floor, vec![self.clone()])),
        }
    }

    pub fn abs(&self) -> Term {
        Term::ite(&self.at_least(&Term::int(0)), self, &-self)
    }

    /// `sum relation 0`, with coprime whole weights, and tightened over the integers.
    pub fn atom(mut relation: Relation, mut sum: Linear) -> Term {
        let Some((_, leading)) = sum.parts().first() else {
            return Term::bool(relation.holds(&sum.constant));
        };
        let flip = relation == Relation::Eq && leading.is_negative();
        let content = if flip { -sum.content() } else { sum.content() };
        if !content.is_one() {
            sum = sum.scaled(&(Num::ONE / content));
        }
        if sum.has_integer_summands() {
            match relation {
                Relation::Eq if !sum.constant.is_integer() => return Term::bool(false),
                Relation::Eq => {}
                Relation::Ge => sum.constant = sum.constant.floor(),
                Relation::Gt => (relation, sum.constant) = (Relation::Ge, sum.constant.ceil() - Num::ONE),
            }
        }
        Term::new(Kind::Atom(relation, sum))
    }

    /// Equality at any sort: an atom for numbers, an equivalence for formulas, else [`Kind::Eq`].
    pub fn equals(&self, other: &Term) -> Term {
        assert!(self.mixes_with(other), "an equality between {} and {}", self.sort(), other.sort());
        match self.sort() {
            sort if sort.is_numeric() => Term::atom(Relation::Eq, &self.linear() - &other.linear()),
            Sort::Bool => self.iff(other),
            _ => self.opaque_equality(other),
        }
    }

    /// An equality at a sort that is not basic.
    pub(super) fn opaque_equality(&self, other: &Term) -> Term {
        match (self.as_value(), other.as_value()) {
            _ if self == other => Term::bool(true),
            (Some(left), Some(right)) => Term::bool(left == right),
            _ => (self.equality_of_fields(other)).unwrap_or_else(|| {
                let mut sides = [self.clone(), other.clone()];
                sides.sort_by_key(|side| (side.is_value(), side.id()));
                let [left, right] = sides;
                Term::new(Kind::Eq(left, right))
            }),
        }
    }

    /// Whether the two can be compared, or be the branches of a conditional.
    pub(super) fn mixes_with(&self, other: &Term) -> bool {
        self.sort() == other.sort() || self.sort().is_numeric() && other.sort().is_numeric()
    }

    /// That each term equals the value in its place.
    pub fn equalities(terms: &[Term], values: &[Term]) -> impl Iterator<Item = Term> {
        terms.iter().zip(values).map(|(term, value)| term.equals(value))
    }

    pub fn at_least(&self, other: &Term) -> Term {
        Term::atom(Relation::Ge, &self.linear() - &other.linear())
    }

    pub fn above(&self, other: &Term) -> Term {
        Term::atom(Relation::Gt, &self.linear() - &other.linear())
    }

    pub fn at_most(&self, other: &Term) -> Term {
        other.at_least(self)
    }

    pub fn below(&self, other: &Term) -> Term {
        other.above(self)
    }
}

impl Relation {
    pub fn holds(self, value: &Num) -> bool {
        match self {
            Relation::Eq => value.is_zero(),
            Relation::Ge => !value.is_negative(),
            Relation::Gt => value.is_positive(),
        }
    }
}

fn monomial(a: &Term, b: &Term) -> Term {
    let factors_of = |term: &Term| match term.kind() {
        Kind::Product(factors) if factors.len() < MOST_FACTORS => factors.clone(),
        _ => vec![term.clone()],
    };
    let mut factors = [factors_of(a), factors_of(b)].concat();
    factors.sort();
    Term::new(Kind::Product(factors))
}

impl Mul for &Term {
    type Output = Term;
    fn mul(self, other: &Term) -> Term {
        let (a, b) = (self.linear(), other.linear());
        if a.parts().len() * b.parts().len() > MOST_MONOMIALS {
            return monomial(self, other);
        }
        let mixed = a.parts().iter().flat_map(|(x, v)| b.parts().iter().map(move |(y, w)| (monomial(x, y), v * w)));
        Linear::weighted(mixed)
            .plus_scaled(&a, &b.constant)
            .plus_scaled(&b.with_constant(Num::ZERO), &a.constant)
            .into_term()
    }
}

impl Add for &Term {
    type Output = Term;
    fn add(self, other: &Term) -> Term {
        (&self.linear() + &other.linear()).into_term()
    }
}

impl Sub for &Term {
    type Output = Term;
    fn sub(self, other: &Term) -> Term {
        (&self.linear() - &other.linear()).into_term()
    }
}

impl Neg for &Term {
    type Output = Term;
    fn neg(self) -> Term {
        self.scaled(&-Num::ONE)
    }
}
