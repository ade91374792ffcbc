//! Decides implications, with as little quantifier reasoning as it can.
//!
//! An implication is valid if its denial has no model. Predicates and division by zero are
//! arbitrary functions to the solver, so what it refutes fails whatever they mean.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::base::{Halt, Stop};
use crate::logic::{Kind, Pred, Quantifier, Set, Sort, Substitution, Term, deep, solve_equalities};
use crate::smt::{Smt, Solvers};

/// Splitting unshares a formula, so one implication is cut into about this many cases at most.
const MOST_CASES: usize = 256;

pub(super) struct Prover {
    smt: Smt,
    cases_left: usize,
}

impl Prover {
    pub fn new(solvers: &Solvers, stop: &Stop) -> Result<Prover, Halt> {
        Ok(Prover { smt: solvers.lease(stop)?, cases_left: 0 })
    }

    pub fn declare_predicate(&mut self, pred: Pred, sorts: Vec<Sort>) {
        self.smt.declare_predicate(pred, sorts);
    }

    /// Whether the premise implies the conclusion, for all values of the free variables.
    pub fn implies(&mut self, premise: &Term, conclusion: &Term, limit: Option<Duration>) -> Result<bool, Halt> {
        self.smt.set_limit(limit.map(|limit| crate::base::Work(limit.as_millis() as u64)));
        self.cases_left = MOST_CASES;
        let [premise, denial] = denial(premise, conclusion);
        self.refutes(&premise, &denial)
    }

    /// Whether the two have no common model. Takes apart the case, where that isolates what is hard.
    fn refutes(&mut self, context: &Term, case: &Term) -> Result<bool, Halt> {
        let (hard, easy): (Vec<Term>, Vec<Term>) = case.conjuncts().into_iter().partition(is_hard);
        if let [only] = &hard[..]
            && matches!(only.kind(), Kind::Or(_))
            && self.cases_left > 0
        {
            let context = Term::and(easy.into_iter().chain([context.clone()]));
            let (mut cases, easy): (Vec<Term>, Vec<Term>) = only.disjuncts().into_iter().partition(is_hard);
            self.cases_left = self.cases_left.saturating_sub(cases.len());
            cases.insert(0, Term::or(easy));
            for case in &cases {
                if !self.refutes(&context, case)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let whole = Term::and([context.clone(), case.clone()]);
        if !whole.has_quantifiers() {
            return Ok(!self.is_satisfiable(&whole)?);
        }
        if self.is_false_sentence(&Term::and(hard))? {
            return Ok(true);
        }
        let (_, rest) = solve_equalities(&whole.free_vars(), whole.conjuncts());
        let [simpler] = skolemised([Term::and(rest).with_fewer_quantifiers()]);
        Ok(!self.is_satisfiable(&simpler)?)
    }

    /// A universal sentence is false if the negation of its matrix has a model. That model could
    /// choose the meaning of a predicate or of a division by zero, so neither may occur.
    fn is_false_sentence(&mut self, formula: &Term) -> Result<bool, Halt> {
        if formula.may_divide_by_zero() || formula.has_calls() || !formula.free_vars().is_empty() {
            return Ok(false);
        }
        let [opposite] = skolemised([formula.negated()]);
        Ok(!opposite.has_quantifiers() && self.is_satisfiable(&opposite)?)
    }

    fn is_satisfiable(&mut self, formula: &Term) -> Result<bool, Halt> {
        match formula.as_bool() {
            Some(value) => Ok(value),
            None => Ok(self.smt.decide(formula, &[])?.is_some()),
        }
    }
}

fn is_hard(formula: &Term) -> bool {
    formula.has_quantifiers() || formula.is_nonlinear()
}

/// Two formulas that have a common model just if the implication fails.
pub(super) fn denial(premise: &Term, conclusion: &Term) -> [Term; 2] {
    skolemised([premise.nnf(), conclusion.negated()])
}

/// Frees the variables of each `exists` that only `and`, `or` and `exists` enclose.
fn skolemised<const N: usize>(formulas: [Term; N]) -> [Term; N] {
    fn go(formula: &Term, free: &mut Set<Term>, done: &mut FxHashMap<Term, Term>) -> Term {
        if !formula.has_quantifiers() {
            return formula.clone();
        }
        if let Some(known) = done.get(formula) {
            return known.clone();
        }
        let result = deep(|| match formula.kind() {
            Kind::And(_) | Kind::Or(_) => formula.map_children(|part| go(part, free, done)),
            Kind::Bind(Quantifier::Exists, vars, body) => {
                let taken = vars.iter().filter(|var| !free.insert((*var).clone()));
                let mut renaming: Substitution = taken.map(|var| (var.clone(), var.fresh_copy())).collect();
                go(&renaming.apply(body), free, done)
            }
            _ => formula.clone(),
        });
        done.insert(formula.clone(), result.clone());
        result
    }
    if !formulas.iter().any(Term::has_quantifiers) {
        return formulas;
    }
    let (mut free, mut done) = (Term::free_vars_of(&formulas), FxHashMap::default());
    formulas.map(|formula| go(&formula, &mut free, &mut done))
}
