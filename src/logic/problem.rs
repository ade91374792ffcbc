//! Equation systems and queries.

use super::{Kind, Map, Set, Term};
use rustc_hash::FxHashSet;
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

/// Calls stand only in formula positions: never in a number or an argument.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub name: Arc<str>,
    pub fixpoint: Fixpoint,
    /// Distinct variables.
    pub params: Vec<Term>,
    pub body: Term,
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
        let (mut vars, mut matrix) = (Vec::new(), &self.goal);
        while let Kind::Bind(super::Quantifier::Forall, bound, body) = matrix.kind() {
            vars.extend_from_slice(bound);
            matrix = body;
        }
        (vars, matrix.clone())
    }
}

impl Term {
    /// The literals called in the negation normal form of this formula, or of its negation.
    pub fn literals(&self, positive: bool) -> Set<Literal> {
        let mut found = Set::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(self, positive)];
        while let Some((term, positive)) = pending.pop() {
            if !term.has_calls() || !seen.insert((term.id(), positive)) {
                continue;
            }
            match term.kind() {
                Kind::Call(pred, _) => drop(found.insert(Literal { pred: *pred, positive })),
                Kind::Not(inner) => pending.push((inner, !positive)),
                Kind::Ite(test, yes, no) => {
                    pending.extend([(no, positive), (yes, positive), (test, false), (test, true)])
                }
                kind => {
                    let first = pending.len();
                    kind.for_each_child(|child| pending.push((child, positive)));
                    pending[first..].reverse();
                }
            }
        }
        found
    }
}
