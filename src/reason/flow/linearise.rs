//! Trades division by a number for a new variable and its bounds.

use crate::logic::{Kind, Sort, Term, deep};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Lineariser {
    /// What the new variables satisfy. Whatever the old ones are, some values do.
    pub definitions: Vec<Term>,
    done: FxHashMap<Term, Term>,
}

impl Lineariser {
    /// Also takes `ite` out of a number, which cases cannot reach once it is an argument.
    pub fn argument(&mut self, arg: &Term) -> Term {
        let arg = self.term(arg);
        if arg.sort() == Sort::Bool || !arg.linear().terms().any(|summand| matches!(summand.kind(), Kind::Ite(..))) {
            return arg;
        }
        let value = Term::var("value", arg.sort());
        self.definitions.push(value.equals(&arg));
        value
    }

    pub fn term(&mut self, term: &Term) -> Term {
        if term.is_affine() || matches!(term.kind(), Kind::Bind(..)) {
            return term.clone();
        }
        if let Some(known) = self.done.get(term) {
            return known.clone();
        }
        let is_divisor = |by: &Term| by.as_num().is_some_and(|number| !number.is_zero());
        let result = deep(|| match term.kind() {
            Kind::Mod(dividend, by) if is_divisor(by) => {
                &self.term(dividend) - &(by * &self.term(&dividend.int_div(by)))
            }
            Kind::Div(dividend, by) if is_divisor(by) => self.quotient(dividend, by),
            Kind::Floor(number) => self.quotient(number, &Term::int(1)),
            _ => term.map_children(|child| self.term(child)),
        });
        self.done.insert(term.clone(), result.clone());
        result
    }

    fn quotient(&mut self, dividend: &Term, by: &Term) -> Term {
        let quotient = Term::var("quotient", Sort::Int);
        let remainder = &self.term(dividend) - &(by * &quotient);
        self.definitions.extend([remainder.at_least(&Term::int(0)), remainder.below(&by.abs())]);
        quotient
    }
}
