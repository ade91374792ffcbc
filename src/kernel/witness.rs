//! Witnesses. The search drafts them with terms of its own for `T`.

use super::{Fold, Lemma, Literal, Map, Term};

/// The literal holds wherever some ghost values make the region true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim<T = Term> {
    pub literal: Literal,
    /// Distinct variables, one for each of the equation's parameters; often the equation's own.
    pub params: Vec<T>,
    pub ghosts: Vec<T>,
    pub region: T,
    /// Levels, each a tuple of components.
    pub measure: Vec<Vec<T>>,
}

#[derive(Clone, Debug)]
pub struct Witness<T = Term> {
    pub valid: bool,
    pub method: Method<T>,
    pub claims: Vec<Claim<T>>,
    pub priorities: Map<Literal, usize>,
    /// Keyed by a constant, or by a variable of `Problem::leading_foralls`.
    pub values: Map<T, T>,
    pub ranges: Vec<Range>,
    pub lemmas: Vec<Lemma>,
    /// Hints. An obligation that has none goes to the solver with its quantifiers.
    pub choices: Map<Subject, Vec<Choice>>,
    /// Whether the choices are beyond guessing, so that it is never printed without them. No check uses it.
    pub needs_choices: bool,
}

/// Every value of the fold makes the formula true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub fold: Fold,
    /// The formula's one variable.
    pub value: Term,
    pub formula: Term,
}

/// What an obligation is about. Entries are given by their index among those of their kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    Presupposition,
    Query,
    Claim(usize),
    /// A summary that returns to its literal.
    Return(usize),
    Range(usize),
    Lemma(usize),
}

/// One way for the prover to go on at a choice point of an obligation: see [`super::Obligation`].
///
/// In text, with all numbers from 0, a subject's choices are one entry:
/// `(choices query|(claim n)|(since n)|(lemma n) ((name Sort number)*) (point [:claim n] term*)*)`.
/// Its list names the [numbered](Term::numbered) variables that the terms mention.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub point: usize,
    /// At a call, the claim that it enters.
    pub claim: Option<usize>,
    /// For the variables of an `exists`, or for the claim's ghosts.
    pub terms: Vec<Term>,
}

/// The rules by which a witness is checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Method<T = Term> {
    /// Calls make progress by the claims' measures.
    Parity,
    /// Calls make progress by summaries of paths, each inside a union of well-founded relations.
    /// In a component that no summary starts from, they make it by the measures.
    Disjunctive { since: Vec<Since<T>>, rankings: Vec<Ranking<T>> },
    /// The query follows from the equations as equivalences, unfolded this many times.
    Equational { unfold: usize },
}

/// Holds if a call of this odd priority left `from(history)`, and the path came to `to(params)`
/// through no lower priority.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Since<T = Term> {
    pub priority: usize,
    pub from: Literal,
    pub to: Literal,
    pub history: Vec<T>,
    pub params: Vec<T>,
    pub relation: T,
}

/// One lexicographic measure of a literal's arguments.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ranking<T = Term> {
    pub literal: Literal,
    pub params: Vec<T>,
    pub components: Vec<T>,
}
