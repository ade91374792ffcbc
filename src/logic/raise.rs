//! From normal forms to the kernel's terms, written as a person would write them.

use super::{Kind, Linear, Num, Relation, Sort, Term, deep};
use crate::kernel::{self, Op};
use rustc_hash::FxHashMap;

/// An equivalent term of the kernel. The term has no call.
pub fn raise(term: &Term) -> kernel::Term {
    Raising::default().term(term)
}

/// Shares its results among many terms.
#[derive(Default)]
pub struct Raising(FxHashMap<Term, kernel::Term>);

fn number(value: &Num) -> kernel::Term {
    kernel::Term::number(value.clone(), if value.is_integer() { Sort::Int } else { Sort::Real })
}

impl Raising {
    pub fn term(&mut self, term: &Term) -> kernel::Term {
        if let Some(known) = self.0.get(term) {
            return known.clone();
        }
        let raised = deep(|| match term.kind() {
            Kind::Bool(value) => kernel::Term::bool(*value),
            Kind::Var { name, sort, serial } => kernel::Term::with_serial(name.clone(), *sort, *serial),
            Kind::Sum(sum) => self.difference(sum),
            Kind::Product(factors) => self.apply(Op::Multiply, factors),
            Kind::Bits(value, width) => kernel::Term::number(value.clone(), Sort::BitVec(*width)),
            Kind::Apply(operator, args) => self.apply(operator.in_kernel(), args),
            Kind::Ite(test, yes, no) => match no.kind() {
                Kind::Not(inner) if inner == yes => self.apply(Op::Equal, [test, yes]),
                _ => self.apply(Op::Ite, [test, yes, no]),
            },
            Kind::Atom(relation, sum) => self.comparison(*relation, sum),
            Kind::Eq(left, right) => self.apply(Op::Equal, [left, right]),
            Kind::Not(inner) => self.apply(Op::Not, [inner]),
            Kind::And(parts) => self.apply(Op::And, parts),
            Kind::Or(parts) => self.apply(Op::Or, parts),
            Kind::Bind(quantifier, vars, body) => kernel::Term::bind(*quantifier, self.terms(vars), self.term(body)),
            Kind::Call(..) => panic!("only a problem's own terms call predicates in the kernel"),
        });
        self.0.insert(term.clone(), raised.clone());
        raised
    }

    pub fn terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<kernel::Term> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    fn apply<'a>(&mut self, op: Op, args: impl IntoIterator<Item = &'a Term>) -> kernel::Term {
        kernel::Term::of(op, self.terms(args))
    }

    /// Writes `x - y + 3 >= 0` as `(>= x (- y 3))`, and `3 - x >= 0` as `(<= x 3)`.
    fn comparison(&mut self, relation: Relation, sum: &Linear) -> kernel::Term {
        let is_flipped = sum.parts().iter().all(|(_, weight)| weight.is_negative());
        let op = match (relation, is_flipped) {
            (Relation::Eq, _) => Op::Equal,
            (Relation::Ge, false) => Op::AtLeast,
            (Relation::Gt, false) => Op::Greater,
            (Relation::Ge, true) => Op::AtMost,
            (Relation::Gt, true) => Op::Less,
        };
        let sides = match is_flipped {
            true => [self.side(sum, -1, &Num::ZERO), number(&sum.constant)],
            false => [self.side(sum, 1, &Num::ZERO), self.side(sum, -1, &-&sum.constant)],
        };
        kernel::Term::of(op, sides)
    }

    fn difference(&mut self, sum: &Linear) -> kernel::Term {
        let added = self.side(sum, 1, &sum.constant);
        if sum.parts().iter().all(|(_, weight)| weight.is_positive()) {
            return added;
        }
        let added = Some(added).filter(|added| *added != kernel::Term::int(0));
        kernel::Term::of(Op::Subtract, added.into_iter().chain([self.side(sum, -1, &Num::ZERO)]))
    }

    /// The summands whose weight has this sign, without that sign, plus a constant.
    fn side(&mut self, sum: &Linear, sign: i64, constant: &Num) -> kernel::Term {
        let mut summands = Vec::new();
        for (term, weight) in sum.parts().iter().filter(|(_, weight)| weight.signum() == sign) {
            let factor = Some(weight.abs()).filter(|size| !size.is_one()).map(|size| number(&size));
            summands.push(kernel::Term::of(Op::Multiply, factor.into_iter().chain([self.term(term)])));
        }
        if constant.is_positive() || summands.is_empty() {
            summands.push(number(constant));
        } else if constant.is_negative() {
            return kernel::Term::of(Op::Subtract, [kernel::Term::of(Op::Add, summands), number(&constant.abs())]);
        }
        kernel::Term::of(Op::Add, summands)
    }
}
