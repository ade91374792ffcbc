//! A problem of the kernel, with its formulas in normal form.

use super::theory::MOST_TABLED;
use super::{Literal, Lowering, Map, Op, Pred, Term, all_values, deep};
use crate::kernel;
use std::sync::{Arc, OnceLock};

pub type Equation = kernel::Equation<Term>;

/// Normal forms may have lost calls, but the rules for witnesses count every call that was written.
/// So whatever concerns the graph of calls is asked of the source, to which this type dereferences.
#[derive(Clone, Debug)]
pub struct Problem {
    pub source: Arc<kernel::Problem>,
    /// Filled by [`Problem::equation`], so that an equation which the query does not need costs little.
    pub lowered: Arc<Map<Pred, OnceLock<Equation>>>,
    pub constants: Vec<Term>,
    pub assumptions: Vec<Term>,
    /// The variables of the query's leading `forall`s.
    pub leading: Vec<Term>,
    /// The formula under them.
    pub goal: Term,
    /// Claims that the user has offered, over the equations' own parameters. They may be false.
    pub suggestions: Vec<kernel::Claim<Term>>,
    /// Those as they were written, and then one for each of the system's invariants.
    pub hints: Vec<kernel::Claim>,
}

/// Whether it has a declared sort, or a `lambda` that is no short table. No game can be made of such a problem.
pub fn needs_instances(problem: &kernel::Problem) -> bool {
    let has_sorts = !problem.vocabulary.sorts.is_empty() && !kernel::Term::declared_sorts(problem.terms()).is_empty();
    has_sorts || problem.formulas().any(has_long_lambda)
}

fn has_long_lambda(formula: &kernel::Term) -> bool {
    let mut is_found = false;
    kernel::Term::walk([formula].into_iter().filter(|formula| formula.has_lambdas()), |term| {
        if let kernel::Kind::Apply(Op::Lambda(closure), _) = term.kind() {
            is_found |=
                all_values(closure.index.sort(), MOST_TABLED).is_none() || deep(|| has_long_lambda(&closure.body));
        }
        term.has_lambdas()
    });
    is_found
}

impl From<Arc<kernel::Problem>> for Problem {
    fn from(source: Arc<kernel::Problem>) -> Problem {
        let mut lowering = Lowering::default();
        let constants = lowering.terms(&source.constants);
        // The needed ones are lowered now, so that they share the work on common subterms.
        let callees = |pred| source.callees(Literal { pred, positive: true }).into_iter().map(|callee| callee.pred);
        let needed = kernel::graph::closure(source.asked(true).into_iter().map(|literal| literal.pred), callees);
        let entry = |(&pred, equation)| match needed.contains(&pred) {
            true => (pred, OnceLock::from(lower_equation(equation, &mut lowering))),
            false => (pred, OnceLock::new()),
        };
        let lowered = Arc::new(source.equations.iter().map(entry).collect());
        let assumptions = lowering.terms(&source.assumptions);
        let (leading, goal) = source.leading_foralls();
        let (leading, goal) = (lowering.terms(&leading), lowering.term(&goal));
        Problem { source, lowered, constants, assumptions, leading, goal, suggestions: Vec::new(), hints: Vec::new() }
    }
}

fn lower_equation(equation: &kernel::Equation, lowering: &mut Lowering) -> Equation {
    let (params, body) = (lowering.terms(&equation.params), lowering.term(&equation.body));
    Equation { name: equation.name.clone(), fixpoint: equation.fixpoint, params, body }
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
        let suits_games = |claim: &&kernel::Claim| !claim.terms().any(has_long_lambda);
        let lowered = suggestions.iter().filter(suits_games).map(|claim| lowering.claim(claim)).collect();
        Problem { suggestions: lowered, hints: suggestions.to_vec(), ..self }
    }

    pub fn has_invariants(&self) -> bool {
        self.hints.len() > self.suggestions.len()
    }

    pub fn equation(&self, literal: Literal) -> &Equation {
        let lower = || lower_equation(self.source.equation(literal), &mut Lowering::default());
        self.lowered[&literal.pred].get_or_init(lower)
    }

    /// All of them, outermost first.
    pub fn all_equations(&self) -> impl Iterator<Item = (&Pred, &Equation)> {
        self.lowered.keys().map(|pred| (pred, self.equation(Literal { pred: *pred, positive: true })))
    }
}
