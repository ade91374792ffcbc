//! Controllers: programs that make the system's moves in a game that it wins.
//!
//! `compile` turns the checked choices of a witness into *phases*, each of which plays one round of the game.
//! `python` and `c` print those, with the terms from `expression`.

mod c;
mod compile;
mod expression;
mod python;

pub use compile::controller;

use crate::base::Halt;
use crate::logic::{Substitution, Term, deep};
use std::sync::Arc;

/// What a controller is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// With exact numbers.
    Python,
    /// C99, with `long long` and fractions of it. An overflow is an error.
    C,
}

pub struct Controller {
    inputs: Vec<Term>,
    variables: Vec<Term>,
    /// Picks the first phase, by the initial values.
    start: Code,
    phases: Vec<Phase>,
}

/// A location has one for each part of the proof.
struct Phase {
    location: Arc<str>,
    /// The earlier values that its choices rest on.
    memory: Vec<Term>,
    /// Over the variables, the inputs and the memory.
    code: Code,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Code {
    If(Term, Box<Code>, Box<Code>),
    Go {
        phase: usize,
        state: Vec<Term>,
        memory: Vec<Term>,
    },
    /// The game does not allow these inputs, or these initial values.
    Refuse,
}

impl Controller {
    pub fn text(&self, language: Language) -> Result<String, Halt> {
        match language {
            Language::Python => python::program(self),
            Language::C => c::program(self),
        }
    }
}

impl Code {
    fn choice(test: Term, yes: Code, no: Code) -> Code {
        match test.as_bool() {
            Some(false) => no,
            None if yes != no => Code::If(test, Box::new(yes), Box::new(no)),
            _ => yes,
        }
    }

    fn substituted(&self, values: &mut Substitution) -> Code {
        deep(|| match self {
            Code::If(test, yes, no) => {
                Code::choice(values.apply(test), yes.substituted(values), no.substituted(values))
            }
            Code::Go { phase, state, memory } => {
                Code::Go { phase: *phase, state: values.apply_all(state), memory: values.apply_all(memory) }
            }
            Code::Refuse => Code::Refuse,
        })
    }

    fn terms(&self) -> Vec<&Term> {
        deep(|| match self {
            Code::If(test, yes, no) => [vec![test], yes.terms(), no.terms()].concat(),
            Code::Go { state, memory, .. } => state.iter().chain(memory).collect(),
            Code::Refuse => Vec::new(),
        })
    }
}
