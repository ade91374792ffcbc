//! Witnesses, their text, and the checker.
//!
//! Trusted. `protocol-spec.md` states the rules: `shape` and `structure` are those that need no
//! solver, `obligations` turns the rest into formulas, and `validity` decides these.

mod check;
mod export;
mod obligations;
mod pieces;
mod print;
mod progress;
mod read;
mod shape;
mod structure;
#[cfg(test)]
mod tests;
mod validity;

pub use check::{Refusal, Verdict, check};
pub use export::export;

use crate::logic::{Literal, Map, Term, Value};

/// The literal holds wherever some ghost values make the region true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim {
    pub literal: Literal,
    /// Distinct variables, one for each of the equation's parameters; often the equation's own.
    pub params: Vec<Term>,
    pub ghosts: Vec<Term>,
    pub region: Term,
    /// Levels, each a tuple of components.
    pub measure: Vec<Vec<Term>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness {
    pub valid: bool,
    pub method: Method,
    pub claims: Vec<Claim>,
    pub priorities: Map<Literal, usize>,
    /// Keyed by a constant, or by a variable of `Problem::leading_foralls`.
    pub values: Map<Term, Value>,
}

/// The rules by which a witness is checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Calls make progress by the claims' measures.
    #[default]
    Parity,
    /// Calls make progress by summaries of paths, each inside a union of well-founded relations.
    /// In a component that no summary starts from, they make it by the measures.
    Disjunctive { since: Vec<Since>, rankings: Vec<Ranking> },
    /// The query follows from the equations as equivalences, unfolded this many times.
    Equational { unfold: usize },
}

/// Holds if a call of this odd priority left `from(history)`, and the path came to `to(params)`
/// through no lower priority.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Since {
    pub priority: usize,
    pub from: Literal,
    pub to: Literal,
    pub history: Vec<Term>,
    pub params: Vec<Term>,
    pub relation: Term,
}

/// One lexicographic measure of a literal's arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranking {
    pub literal: Literal,
    pub params: Vec<Term>,
    pub components: Vec<Term>,
}
