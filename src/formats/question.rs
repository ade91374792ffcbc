//! A problem together with the way in which it was asked.

use super::horn::NumberedClause;
use super::reactive::Game;
use super::temporal::{Induction, Operators, Prenex, Translation, translate};
use crate::kernel::{Claim, Pred, Problem, Quantifier, Set, Term};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Question {
    pub problem: Arc<Problem>,
    pub asked: Asked,
    /// Whether an assertion in scope was refused, so that this is not the problem that was sent.
    pub lacks_assertion: bool,
    /// If it was asked of Horn clauses, those.
    pub clauses: Vec<NumberedClause>,
    /// If it is a property of a system, the way back to that.
    pub translation: Option<Arc<Translation>>,
    /// If it is about a system of a script or a `.pyv` file, that with the invariants which the user has written.
    pub induction: Option<Arc<Induction>>,
    /// If it asks that a formula about the state always holds, that formula.
    pub safety: Option<Term>,
    pub notation: Notation,
    /// The way back if it is about a reactive game.
    pub game: Option<Arc<Game>>,
    /// Claims that the user offers, over the equations' own parameters.
    pub suggestions: Vec<Claim>,
    /// The same for what earlier checks have proved of the system.
    pub inherited: Vec<Claim>,
    /// Whether a `query` asks for the invariant, and for the derivation, to follow its answer.
    pub prints_invariant: bool,
    pub prints_derivation: bool,
}

/// How invariants are written for it.
#[derive(Clone, Debug)]
pub enum Notation {
    Script,
    /// With the names that the file declares.
    Pyv(Arc<Set<String>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Asked {
    Validity,
    /// Whether a system's invariants are inductive.
    Inductiveness,
    /// Whether Horn clauses have a model.
    Satisfiability,
    /// Whether some values of the constants meet the assumptions, or give the clauses a model. The problem is valid
    /// if none do.
    Consistency,
    /// Whether a Horn query follows from the rules.
    Derivability,
    /// Whether every run from this location ends.
    Termination(Pred),
    /// Whether the system wins a game.
    Realizability,
    /// Where this predicate holds. The problem's goal is `true`.
    Bounds(Pred),
}

impl Question {
    pub fn new(problem: impl Into<Arc<Problem>>, asked: Asked) -> Question {
        Question {
            problem: problem.into(),
            asked,
            lacks_assertion: false,
            clauses: Vec::new(),
            translation: None,
            induction: None,
            safety: None,
            notation: Notation::Script,
            game: None,
            inherited: Vec::new(),
            suggestions: Vec::new(),
            prints_invariant: false,
            prints_derivation: false,
        }
    }

    /// Whether every fair run of the system has the property.
    pub fn about_property(induction: Induction, Prenex { variables, property, operators }: Prenex) -> Question {
        let safety =
            operators.always_asked(&property).map(|holds| Term::bind(Quantifier::Forall, variables.clone(), holds));
        let base =
            Problem { constants: [induction.base.constants.clone(), variables].concat(), ..induction.base.clone() };
        let (problem, translation) = translate(induction.system.clone(), &property, operators, base);
        let (translation, induction) = (Some(Arc::new(translation)), Some(Arc::new(induction)));
        Question { translation, induction, safety, ..Question::new(problem, Asked::Validity) }
    }

    /// Whether the formula holds in every reachable state.
    pub fn about_invariant(induction: Induction, formula: Term) -> Question {
        let mut operators = Operators::default();
        let property = operators.always(formula);
        Question::about_property(induction, Prenex { variables: Vec::new(), property, operators })
    }

    /// The user's invariants, as claims about the equations of a property.
    pub fn invariant_claims(&self) -> Vec<Claim> {
        match (&self.translation, &self.induction) {
            (Some(translation), Some(own)) if !own.invariants.is_empty() => {
                translation.region_claims(own.conjunction(), &self.problem)
            }
            _ => Vec::new(),
        }
    }

    /// Whether one of its rules negates a predicate. Then it has no derivation, and no model in the sense of Horn.
    pub fn negates_relation(&self) -> bool {
        self.clauses.iter().any(|numbered| numbered.clause.negates())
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
            Asked::Inductiveness => ("inductive", "not-inductive", "unknown"),
            Asked::Satisfiability => ("sat", "unsat", "unknown"),
            Asked::Derivability | Asked::Consistency => ("unsat", "sat", "unknown"),
            Asked::Realizability => ("Realizable", "Unrealizable", "Unknown"),
            Asked::Termination(_) => ("YES", "NO", "MAYBE"),
        };
        valid.map_or(unsolved, |valid| if valid { yes } else { no })
    }
}
