//! The interpreted functions that have no normal form of their own, as one table.
//!
//! Walks, substitution, evaluation and printing know only [`Kind::Apply`], so a new function is a
//! new row here.

use super::term::Features;
use super::{Kind, Num, Sort, Term, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Euclidean division of integers.
    Div,
    /// The remainder of that, which is never negative.
    Mod,
    /// Real division by something other than a nonzero number.
    Quotient,
    Floor,
}

/// A row of the table.
pub(super) struct Definition {
    /// In SMT-LIB.
    pub name: &'static str,
    pub params: &'static [Sort],
    pub result: Sort,
    /// What an application to these arguments has, apart from what they have themselves.
    pub features: fn(&[Term]) -> Features,
    /// `None` where SMT-LIB leaves the value open.
    pub evaluate: fn(&[Value]) -> Option<Value>,
    /// The normalising constructor.
    build: fn(&[Term]) -> Term,
}

impl Operator {
    pub(super) fn definition(self) -> &'static Definition {
        match self {
            Operator::Div => &Definition {
                name: "div",
                params: &[Sort::Int, Sort::Int],
                result: Sort::Int,
                features: features_of_division,
                evaluate: |args| divide(args, Num::div_euclid),
                build: |args| args[0].int_div(&args[1]),
            },
            Operator::Mod => &Definition {
                name: "mod",
                params: &[Sort::Int, Sort::Int],
                result: Sort::Int,
                features: features_of_division,
                evaluate: |args| divide(args, Num::rem_euclid),
                build: |args| args[0].modulo(&args[1]),
            },
            Operator::Quotient => &Definition {
                name: "/",
                params: &[Sort::Real, Sort::Real],
                result: Sort::Real,
                features: features_of_division,
                evaluate: |args| divide(args, |dividend, divisor| dividend / divisor),
                build: |args| args[0].real_div(&args[1]),
            },
            Operator::Floor => &Definition {
                name: "to_int",
                params: &[Sort::Real],
                result: Sort::Int,
                features: |_| Features::NOT_AFFINE,
                evaluate: |args| Some(Value::Num(args[0].as_num()?.floor())),
                build: |args| args[0].floor(),
            },
        }
    }
}

fn features_of_division(args: &[Term]) -> Features {
    match args[1].as_num() {
        Some(divisor) if !divisor.is_zero() => Features::NOT_AFFINE,
        _ => Features::NOT_AFFINE | Features::NONLINEAR | Features::PARTIAL,
    }
}

fn divide(args: &[Value], division: fn(&Num, &Num) -> Num) -> Option<Value> {
    let (dividend, divisor) = (args[0].as_num()?, args[1].as_num()?);
    (!divisor.is_zero()).then(|| Value::Num(division(dividend, divisor)))
}

impl Term {
    /// The operator applied to the arguments, in normal form.
    pub fn apply(operator: Operator, args: &[Term]) -> Term {
        let definition = operator.definition();
        assert_eq!(args.len(), definition.params.len(), "the arity of {}", definition.name);
        (definition.build)(args)
    }

    /// For patterns such as `Some((Operator::Div, [dividend, divisor]))`.
    pub fn as_application(&self) -> Option<(Operator, &[Term])> {
        match self.kind() {
            Kind::Apply(operator, args) => Some((*operator, args)),
            _ => None,
        }
    }
}
