//! A problem of the kernel, with its formulas in normal form.

use super::{Literal, Lowering, Map, Pred, Term};
use crate::kernel;
use std::sync::Arc;

pub type Equation = kernel::Equation<Term>;

/// Normal forms may have lost calls, but the rules for witnesses count every call that was written.
/// So whatever concerns the graph of calls is asked of the source, to which this type dereferences.
#[derive(Clone, Debug)]
pub struct Problem {
    pub source: Arc<kernel::Problem>,
    pub equations: Map<Pred, Equation>,
    pub constants: Vec<Term>,
    pub assumptions: Vec<Term>,
    /// The variables of the query's leading `forall`s.
    pub leading: Vec<Term>,
    /// The formula under them.
    pub goal: Term,
    /// Claims that the user has offered, over the equations' own parameters. They may be false.
    pub suggestions: Vec<kernel::Claim<Term>>,
}

impl From<Arc<kernel::Problem>> for Problem {
    fn from(source: Arc<kernel::Problem>) -> Problem {
        let mut lowering = Lowering::default();
        let constants = lowering.terms(&source.constants);
        let mut equations = Map::default();
        for (&pred, kernel::Equation { name, fixpoint, params, body }) in &source.equations {
            let (params, body) = (lowering.terms(params), lowering.term(body));
            equations.insert(pred, Equation { name: name.clone(), fixpoint: *fixpoint, params, body });
        }
        let assumptions = lowering.terms(&source.assumptions);
        let (leading, goal) = source.leading_foralls();
        let (leading, goal) = (lowering.terms(&leading), lowering.term(&goal));
        Problem { source, equations, constants, assumptions, leading, goal, suggestions: Vec::new() }
    }
}

impl std::ops::Deref for Problem {
    type Target = kernel::Problem;
    fn deref(&self) -> &kernel::Problem {
        &self.source
    }
}

impl Problem {
    pub fn with_suggestions(self, suggestions: &[kernel::Claim]) -> Problem {
        let mut lowering = Lowering::default();
        Problem { suggestions: suggestions.iter().map(|claim| lowering.claim(claim)).collect(), ..self }
    }

    pub fn equation(&self, literal: Literal) -> &Equation {
        &self.equations[&literal.pred]
    }
}
