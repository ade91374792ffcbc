//! Games whose variables stand for terms about the user's own, and the way back.

use super::Game;
use crate::logic::{Map, Term};
use std::fmt;
use std::sync::Arc;

/// Restates what is said about a pass's new variables in terms of those that they replaced.
pub trait WayBack: Send + Sync {
    fn term(&self, term: &Term) -> Term;

    /// For the components that measures have in one place. It must keep their order.
    fn measures(&self, components: &[Term]) -> Vec<Term> {
        components.iter().map(|component| self.term(component)).collect()
    }

    /// Whether integers become bit-vectors again.
    fn leads_to_words(&self) -> bool {
        false
    }
}

/// Each new variable, with the term that it stands for.
impl WayBack for Map<Term, Term> {
    fn term(&self, term: &Term) -> Term {
        term.substitute_from(self)
    }
}

/// What one pass has replaced.
#[derive(Clone)]
pub struct Encoding {
    way_back: Arc<dyn WayBack>,
    /// The game's inputs before it.
    inputs: Vec<Term>,
    is_exact: bool,
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Encoding").field("inputs", &self.inputs).field("is_exact", &self.is_exact).finish()
    }
}

impl Game {
    /// Notes that a pass has replaced variables, and gives the game its new inputs and the query under them.
    pub fn encode(&mut self, way_back: impl WayBack + 'static, is_exact: bool, inputs: Vec<Term>, query: Term) {
        debug_assert!(self.side.is_primal(), "encode before taking the dual");
        self.query = Term::forall(inputs.clone(), query);
        let inputs = std::mem::replace(&mut self.inputs, inputs);
        Arc::make_mut(&mut self.origin).encodings.push(Encoding { way_back: Arc::new(way_back), inputs, is_exact });
    }

    /// Whether it has a sort that is not basic.
    pub fn has_theory(&self) -> bool {
        self.terms().any(Term::has_theory)
    }

    pub fn is_encoded(&self) -> bool {
        !self.origin.encodings.is_empty()
    }

    /// Whether some of its integers stand for bit-vectors, so that a proof is checked bit by bit.
    pub fn stands_for_words(&self) -> bool {
        self.origin.encodings.iter().any(|encoding| encoding.way_back.leads_to_words())
    }

    /// Whether every proof about it is one about the problem.
    pub fn is_exact(&self) -> bool {
        self.origin.encodings.iter().all(|encoding| encoding.is_exact)
    }

    /// The problem's constants and the variables of its leading `forall`s.
    pub fn original_inputs(&self) -> &[Term] {
        self.origin.encodings.first().map_or(&self.inputs, |first| &first.inputs)
    }

    /// A term about the game's variables, as one about the problem's.
    pub fn decoded(&self, term: &Term) -> Term {
        self.origin.encodings.iter().rfold(term.clone(), |term, encoding| encoding.way_back.term(&term))
    }

    /// The same for [measures](WayBack::measures).
    pub fn decoded_measures(&self, components: Vec<Term>) -> Vec<Term> {
        self.origin.encodings.iter().rfold(components, |components, encoding| encoding.way_back.measures(&components))
    }
}
