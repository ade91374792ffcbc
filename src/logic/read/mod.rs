//! From s-expressions to sort-checked terms.
//!
//! Trusted. An [`Env`] holds the declared names, and a [`Scope`] reads terms
//! under local variables. Formulas keep every call that was written.

mod env;
mod operators;
mod scope;
#[cfg(test)]
mod tests;

pub use env::{Definition, Env, Mark, Symbol, wrong_count};
pub use operators::OPERATORS;
pub use scope::Scope;

use super::{Sort, Term};

/// A term with the sort it was written at, which for `2.0` is wider than the term's own.
#[derive(Clone, Debug)]
pub struct Typed {
    pub term: Term,
    pub sort: Sort,
}

impl Typed {
    /// Whether it may stand where `wanted` is needed.
    pub fn fits(&self, wanted: Sort) -> bool {
        self.sort == wanted || (self.sort, wanted) == (Sort::Int, Sort::Real)
    }
}

impl From<Term> for Typed {
    fn from(term: Term) -> Typed {
        Typed { sort: term.sort(), term }
    }
}
