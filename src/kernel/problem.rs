//! Equation systems and queries.

use super::{DeclaredSort, Family, Fold, Map, Quantifier, Set, Term};
use crate::syntax::quote_symbol;
use std::sync::Arc;

/// Identifies a predicate. Its number says nothing about the order of equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Pred(pub u64);

/// Which solution of its equation a predicate is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fixpoint {
    /// `mu`: the predicate holds only where its recursion ends.
    Least,
    /// `nu`: it also holds where its recursion goes on for ever.
    Greatest,
}

/// A predicate or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    pub pred: Pred,
    pub positive: bool,
}

impl Literal {
    pub fn complement(self) -> Literal {
        Literal { positive: !self.positive, ..self }
    }
}

/// The search uses it with terms of its own for `T`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation<T = Term> {
    pub name: Arc<str>,
    pub fixpoint: Fixpoint,
    /// Distinct variables.
    pub params: Vec<T>,
    pub body: T,
}

/// Do the assumptions imply the goal, for all values of the constants?
#[derive(Clone, Debug)]
pub struct Problem {
    /// Outermost first.
    pub equations: Map<Pred, Equation>,
    /// The variables that may occur free in bodies, assumptions and the goal.
    pub constants: Vec<Term>,
    pub assumptions: Vec<Term>,
    pub goal: Term,
    /// A closed formula without calls. Unless it is valid there is no verdict, neither `valid` nor `invalid`.
    pub presupposition: Option<Term>,
    pub vocabulary: Vocabulary,
}

/// What was declared beside the problem, so that witnesses can speak of it. The kernel needs none of it.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub sorts: Vec<DeclaredSort>,
    /// In an instance, the declared sorts that have become enumerations.
    pub sizes: Map<DeclaredSort, usize>,
    pub families: Vec<Family>,
    pub folds: Vec<Fold>,
    /// The constants that were declared as functions, each with its number of parameters.
    pub functions: Map<Term, usize>,
}

impl Problem {
    pub fn equation(&self, literal: Literal) -> &Equation {
        &self.equations[&literal.pred]
    }

    pub fn position(&self, literal: Literal) -> usize {
        self.equations.get_index_of(&literal.pred).expect("a predicate with an equation")
    }

    pub fn is_least(&self, literal: Literal) -> bool {
        (self.equation(literal).fixpoint == Fixpoint::Least) == literal.positive
    }

    /// The literals that this literal's body calls.
    pub fn callees(&self, literal: Literal) -> Set<Literal> {
        self.equation(literal).body.literals(literal.positive)
    }

    /// The literals called by "the assumptions imply the goal" if `valid`, else by its negation.
    pub fn asked(&self, valid: bool) -> Set<Literal> {
        let assumed = self.assumptions.iter().flat_map(|assumption| assumption.literals(!valid));
        assumed.chain(self.goal.literals(valid)).collect()
    }

    /// The variables of the goal's leading `forall`s, and the formula under them.
    pub fn leading_foralls(&self) -> (Vec<Term>, Term) {
        let (vars, matrix) = self.goal.leading(Quantifier::Forall);
        (vars, matrix.clone())
    }

    /// A literal as a witness writes it.
    pub fn literal_text(&self, literal: Literal) -> String {
        let name = quote_symbol(&self.equation(literal).name);
        if literal.positive { name.into_owned() } else { format!("(not {name})") }
    }
}
