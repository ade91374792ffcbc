//! A problem together with the way in which it was asked.

use crate::logic::{Pred, Problem, Term};

#[derive(Clone, Debug)]
pub struct Question {
    pub problem: Problem,
    pub asked: Asked,
    /// Variables of the query's leading `forall`s that vanished because its body is a constant.
    pub idle_variables: Vec<Term>,
    /// Whether an assertion in scope was refused, so that this is not the problem that was sent.
    pub lacks_assertion: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked {
    Validity,
    /// Whether Horn clauses have a model.
    Satisfiability,
    /// Whether a Horn query follows from the rules.
    Derivability,
    /// Whether every run from this location ends.
    Termination(Pred),
    /// Where this predicate holds. The problem's goal is `true`.
    Bounds(Pred),
}

impl Question {
    pub fn new(problem: Problem, asked: Asked) -> Question {
        Question { problem, asked, idle_variables: Vec::new(), lacks_assertion: false }
    }
}

impl Asked {
    pub fn is_horn(self) -> bool {
        matches!(self, Asked::Satisfiability | Asked::Derivability)
    }

    /// The answer when the problem is valid, invalid or unsolved.
    pub fn word(self, valid: Option<bool>) -> &'static str {
        let (yes, no, unsolved) = match self {
            Asked::Validity | Asked::Bounds(_) => ("valid", "invalid", "unknown"),
            Asked::Satisfiability => ("sat", "unsat", "unknown"),
            Asked::Derivability => ("unsat", "sat", "unknown"),
            Asked::Termination(_) => ("YES", "NO", "MAYBE"),
        };
        valid.map_or(unsolved, |valid| if valid { yes } else { no })
    }
}
