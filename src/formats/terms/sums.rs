//! `count-over`, `sum-over` and `sum-between`. A sum of few terms is written out, so that every engine can read it.

use super::values::values_of;
use super::{Scope, constant_value};
use crate::kernel::{Num, Op, Sort, Term};
use crate::syntax::{Error, Sexpr};
use std::slice::from_ref;

pub(super) const WORDS: [&str; 3] = ["count-over", "sum-over", "sum-between"];

const MOST_WRITTEN_TERMS: usize = 256;
/// In nodes, so that nested sums do not multiply without end.
const LARGEST_WRITTEN_SUM: usize = 100_000;

/// One where the formula holds, and else zero.
pub fn indicator(formula: Term) -> Term {
    Term::of(Op::Ite, [formula, Term::int(1), Term::int(0)])
}

/// Over a finite sort, or with two bounds over the integers. `None` if the term has a fold, and cannot be written out.
pub fn sum_of(index: &Term, bounds: &[Term], term: &Term) -> Option<Term> {
    let most = MOST_WRITTEN_TERMS.min(LARGEST_WRITTEN_SUM / term.size());
    match if bounds.is_empty() { values_of(index.sort(), most) } else { integers_within(bounds, most) } {
        Some(values) if values.is_empty() => Some(Term::number(Num::ZERO, term.sort())),
        Some(values) => {
            Some(Term::of(Op::Add, values.iter().map(|value| term.substitute(from_ref(index), from_ref(value)))))
        }
        None => Some(Term::of(Op::Sum, [&[Term::lambda(index.clone(), term.clone())?], bounds].concat())),
    }
}

fn integers_within(bounds: &[Term], most: usize) -> Option<Vec<Term>> {
    let (low, high) = (constant_value(&bounds[0])?, constant_value(&bounds[1])?);
    let length = (&high - &low).max(Num::ZERO).to_i64().filter(|&length| length <= most as i64)?;
    Some((0..length).map(|offset| Term::number(&low + &Num::from(offset), Sort::Int)).collect())
}

impl<'a> Scope<'a> {
    pub(super) fn sum(&mut self, word: &str, args: &'a [Sexpr], expr: &Sexpr) -> Result<Term, Error> {
        let (binders, bounds, body) = match (word, args) {
            ("sum-between", [binders, low, high, body]) => {
                (binders, vec![self.term_of(low, Sort::Int)?, self.term_of(high, Sort::Int)?], body)
            }
            ("sum-between", _) => return Err(expr.error("sum-between takes ((i Int)), two bounds and one term")),
            (_, [binders, body]) => (binders, Vec::new(), body),
            _ => return Err(expr.error(format!("{word} takes a list of bindings and one term"))),
        };
        let vars = self.bind(binders)?;
        check_variables(word, &vars, binders)?;
        let term = if word == "count-over" { self.formula(body)? } else { self.number(body)? };
        self.unbind(vars.len());
        if term.has_calls() {
            return Err(self.embedded_call(body, &term));
        }
        let term = if word == "count-over" { indicator(term) } else { term };
        let sum = vars.iter().try_rfold(term, |term, index| sum_of(index, &bounds, &term));
        sum.ok_or_else(|| expr.error(format!("{word} over so many values cannot use a recursive function")))
    }
}

fn check_variables(word: &str, vars: &[Term], binders: &Sexpr) -> Result<(), Error> {
    match (word, vars, vars.iter().map(Term::sort).find(|sort| !sort.is_finite())) {
        ("sum-between", [_], Some(Sort::Int)) => Ok(()),
        ("sum-between", ..) => Err(binders.expected("one variable of sort Int")),
        (_, [], _) => Err(binders.expected("a variable")),
        (.., None) => Ok(()),
        (.., Some(sort)) => {
            let remedy = match sort {
                Sort::Int => "; use sum-between",
                Sort::Declared(_) => "; declare it with declare-finite-sort",
                _ => "",
            };
            Err(binders.error(format!("{word} needs a finite sort, and {sort} may be infinite{remedy}")))
        }
    }
}
