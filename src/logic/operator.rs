//! The interpreted functions that have no normal form of their own.
//!
//! Walks, substitution, evaluation and printing know only [`Kind::Apply`]. Names and signatures come from the
//! kernel's table.

use super::features::Features;
use super::{Kind, Num, Op, Sort, Term, Value, is_record};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Euclidean division of integers.
    Div,
    /// The remainder of that, which is never negative.
    Mod,
    /// Real division by something other than a nonzero number.
    Quotient,
    Floor,
    /// On arrays, datatypes or bit-vectors.
    Theory(Op),
}

impl Operator {
    pub(super) fn in_kernel(self) -> Op {
        match self {
            Operator::Div => Op::Div,
            Operator::Mod => Op::Mod,
            Operator::Quotient => Op::Divide,
            Operator::Floor => Op::ToInt,
            Operator::Theory(op) => op,
        }
    }

    /// The sorts at which it takes these arguments, and that of its result.
    pub(super) fn signature(self, args: &[Term]) -> (Vec<Sort>, Sort) {
        let instance = self.in_kernel().instance(&Vec::from_iter(args.iter().map(Term::sort)));
        instance.unwrap_or_else(|misuse| panic!("{self:?} misused: {misuse:?}"))
    }

    /// What an application to these arguments has, apart from what they have themselves.
    pub(super) fn features(self, args: &[Term]) -> Features {
        match self {
            Operator::Div | Operator::Mod | Operator::Quotient if args[1].as_num().is_none_or(|by| by.is_zero()) => {
                Features::NOT_AFFINE | Features::NONLINEAR | Features::PARTIAL
            }
            Operator::Theory(Op::Field(owner, _)) if !is_record(owner.sort()) => {
                Features::NOT_AFFINE | Features::PARTIAL
            }
            _ => Features::NOT_AFFINE,
        }
    }

    /// `None` where SMT-LIB leaves the value open.
    pub(super) fn evaluate(self, args: &[Value]) -> Option<Value> {
        let divided = |division: fn(&Num, &Num) -> Num| {
            let (dividend, divisor) = (args[0].as_num()?, args[1].as_num()?);
            (!divisor.is_zero()).then(|| Value::Num(division(dividend, divisor)))
        };
        match self {
            Operator::Div => divided(Num::div_euclid),
            Operator::Mod => divided(Num::rem_euclid),
            Operator::Quotient => divided(|dividend, divisor| dividend / divisor),
            Operator::Floor => Some(Value::Num(args[0].as_num()?.floor())),
            Operator::Theory(op) => {
                Term::theory(op, args.iter().map(Value::to_term).collect()).as_value_or_closed_form()
            }
        }
    }
}

impl Term {
    /// The operator applied to the arguments, in normal form.
    pub fn apply(operator: Operator, args: &[Term]) -> Term {
        match operator {
            Operator::Div => args[0].int_div(&args[1]),
            Operator::Mod => args[0].modulo(&args[1]),
            Operator::Quotient => args[0].real_div(&args[1]),
            Operator::Floor => args[0].floor(),
            Operator::Theory(op) => Term::theory(op, args.to_vec()),
        }
    }

    /// For patterns such as `Some((Operator::Div, [dividend, divisor]))`.
    pub fn as_application(&self) -> Option<(Operator, &[Term])> {
        match self.kind() {
            Kind::Apply(operator, args) => Some((*operator, args)),
            _ => None,
        }
    }
}
