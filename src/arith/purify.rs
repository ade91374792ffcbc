//! Purification: division by a number becomes a variable with linear bounds.
//!
//! `(mod x 3) + (div x 3)` becomes `x - 3q + q`, where `0 <= x - 3q < 3`.

use crate::logic::{Kind, Memo, Num, Operator, Rewrite, Sort, Term};

/// A `div` or `mod` by a number other than zero, or a floor, which divides by one.
pub struct Division<'a> {
    pub dividend: &'a Term,
    pub divisor: Num,
    /// Whether the term is the remainder, and not the quotient.
    pub is_remainder: bool,
}

impl Division<'_> {
    pub fn of(term: &Term) -> Option<Division<'_>> {
        let (dividend, divisor) = match term.as_application()? {
            (Operator::Div | Operator::Mod, [dividend, by]) => (dividend, by.as_num()?.clone()),
            (Operator::Floor, [number]) => (number, Num::ONE),
            _ => return None,
        };
        let is_remainder = matches!(term.kind(), Kind::Apply(Operator::Mod, _));
        (!divisor.is_zero()).then_some(Division { dividend, divisor, is_remainder })
    }

    /// What is left of the dividend, or of its purified form, after so many divisors.
    pub fn remainder(&self, dividend: &Term, quotient: &Term) -> Term {
        dividend.linear().plus_scaled(&quotient.linear(), &-&self.divisor).into_term()
    }

    /// `0 <= remainder < |divisor|`, which fixes the quotient.
    pub fn range(&self, remainder: &Term) -> [Term; 2] {
        [remainder.at_least(&Term::int(0)), remainder.below(&Term::num(self.divisor.abs()))]
    }
}

/// The ranges of the divisions within the terms, for a simplex that takes each for a variable.
pub fn division_ranges(terms: &[Term]) -> Vec<Term> {
    let mut facts = Vec::new();
    Term::walk_all(terms, |term| {
        if let Some(division) = Division::of(term) {
            let remainder =
                if division.is_remainder { term.clone() } else { division.remainder(division.dividend, term) };
            facts.extend(division.range(&remainder));
        }
        !term.is_affine()
    });
    facts
}

/// Replaces the divisions outside binders. A `div` and a `mod` of the same operands share a variable.
#[derive(Default)]
pub struct Purifier {
    /// What the new variables satisfy. Whatever the old ones are, some values do.
    pub definitions: Vec<Term>,
    memo: Memo,
}

impl Purifier {
    /// Also names a number that has an `ite`, which a split into cases cannot reach once it is an argument.
    pub fn argument(&mut self, arg: &Term) -> Term {
        let arg = self.term(arg);
        if !arg.sort().is_numeric() || !arg.linear().terms().any(|summand| matches!(summand.kind(), Kind::Ite(..))) {
            return arg;
        }
        let value = Term::var("value", arg.sort());
        self.definitions.push(value.equals(&arg));
        value
    }

    pub fn term(&mut self, term: &Term) -> Term {
        self.rewrite(term)
    }
}

impl Rewrite for Purifier {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Term> {
        (term.is_affine() || matches!(term.kind(), Kind::Bind(..))).then(|| term.clone())
    }

    fn rule(&mut self, term: &Term, _: ()) -> Term {
        match Division::of(term) {
            Some(division) if division.is_remainder => {
                let quotient = division.dividend.int_div(&Term::num(division.divisor.clone()));
                division.remainder(&self.term(division.dividend), &self.term(&quotient))
            }
            Some(division) => {
                let quotient = Term::var("quotient", Sort::Int);
                let remainder = division.remainder(&self.term(division.dividend), &quotient);
                self.definitions.extend(division.range(&remainder));
                quotient
            }
            None => term.map_children(|child| self.term(child)),
        }
    }
}
