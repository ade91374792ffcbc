//! Normalising constructors for arrays, datatypes and bit-vectors.
//!
//! They compute with values, and so are the evaluator too. Each value has one normal form.

mod arrays;
mod conversions;
mod datatypes;
mod expand;
mod ranges;
#[cfg(test)]
mod tests;
mod values;
mod vectors;

pub use arrays::MOST_TABLED;
pub use datatypes::{is_enumeration, is_record, is_recursive, only_constructor};
pub use expand::Expander;
pub use ranges::Interval;
pub use values::{all_values, default_value};

use super::{Kind, Op, Operator, Term};

impl Term {
    /// An operator of the theories, applied to arguments that fit it.
    pub fn theory(op: Op, args: Vec<Term>) -> Term {
        let normalised = match op {
            Op::Select => Some(arrays::select(&args[0], &args[1])),
            Op::Store => arrays::store(&args[0], &args[1], &args[2]),
            Op::Lambda(closure) => arrays::table(closure, &args),
            Op::Sum => arrays::sum(&args[0], &args[1..]),
            Op::Constant(_) | Op::Construct(_) => None,
            Op::Test(constructor) => datatypes::test(constructor, &args[0]),
            Op::Field(constructor, field) => datatypes::field(constructor, field, &args[0]),
            Op::Fold(fold) => datatypes::unfolded(fold, &args),
            _ => vectors::evaluate(op, &args).or_else(|| conversions::as_arithmetic(op, &args)),
        };
        normalised.unwrap_or_else(|| as_it_is(op, args))
    }

    /// For patterns such as `Some((Op::Select, [array, index]))`.
    pub fn as_theory(&self) -> Option<(Op, &[Term])> {
        match self.kind() {
            Kind::Apply(Operator::Theory(op), args) => Some((*op, args)),
            _ => None,
        }
    }
}

fn as_it_is(op: Op, args: Vec<Term>) -> Term {
    Term::new(Kind::Apply(Operator::Theory(op), args))
}
