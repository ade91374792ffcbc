//! Witnesses, their text, and the checker.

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
    pub claims: Vec<Claim>,
    pub priorities: Map<Literal, usize>,
    /// Keyed by a constant, or by a variable of `Problem::leading_foralls`.
    pub values: Map<Term, Value>,
}
