//! Questions about formulas that are nearly ground. Evaluation answers most, and the SMT solver the rest.

use super::{NO_MOVE, lacking};
use crate::base::{Halt, Stop, Work};
use crate::logic::{Expander, Kind, Model, Rewrite, Set, Sort, Term, Value, solve_by_matching};
use crate::model::evaluator::Evaluator;
use crate::solve::{Smt, Solvers};

/// About what a query to the solver costs.
const EVALUATION: Work = Work(1);

pub(super) struct Oracle(pub Smt);

impl Oracle {
    pub fn new(solvers: &Solvers, stop: &Stop) -> Result<Oracle, Halt> {
        solvers.lease(stop).map(Oracle)
    }

    pub fn stop(&self) -> &Stop {
        self.0.stop()
    }

    /// Whether it holds for all values of its free variables, and whatever the unspecified values are.
    pub fn is_valid(&mut self, formula: &Term) -> Result<bool, Halt> {
        let denial = cell_by_cell(&formula.negated().with_fewer_quantifiers());
        Ok(!denial.is_true() && self.0.decide(&denial, &[])?.is_none())
    }

    /// The same, with the model's values put in.
    pub fn holds(&mut self, formula: &Term, model: &Model) -> Result<bool, Halt> {
        match model.truth(formula) {
            Some(truth) => Ok(truth),
            None => self.is_valid(&model.substitution().apply(formula)),
        }
    }

    /// Values of the variables under which the formula [holds](Oracle::holds). It has no other free variable.
    pub fn satisfy(&mut self, formula: &Term, vars: &[Term]) -> Result<Option<Model>, Halt> {
        if formula.is_false() {
            return Ok(None);
        }
        let unknowns: Set<Term> = vars.iter().cloned().collect();
        let (definitions, rest) = solve_by_matching(&unknowns, formula.nnf().conjuncts());
        let rest = Term::and(rest);
        let open = Vec::from_iter(vars.iter().filter(|var| !definitions.contains_key(*var)).cloned());
        let mut model: Model = open.iter().map(|var| (var.clone(), Value::default_of(var.sort()))).collect();
        if model.truth(&rest) != Some(true) {
            model = self.evaluated(&rest, &open).unwrap_or(model);
        }
        if model.truth(&rest) != Some(true) {
            let Some(found) = self.0.decide(&rest, &open)? else { return Ok(None) };
            model = found;
        }
        let defined = Vec::from_iter(definitions.values().map(|term| model.value(term)));
        for (var, value) in definitions.into_keys().zip(defined) {
            model.insert(var.clone(), value.unwrap_or_else(|| Value::default_of(var.sort())));
        }
        match self.holds(formula, &model)? {
            true => Ok(Some(model)),
            false => Err(unspecified()),
        }
    }

    /// What the compiled evaluator proposes, which spares the solver a step that is a choice among assignments.
    fn evaluated(&self, formula: &Term, vars: &[Term]) -> Option<Model> {
        let is_discrete = !formula.has_quantifiers() && vars.iter().all(|var| var.sort() != Sort::Real);
        let values =
            is_discrete.then(|| Evaluator::solution(formula, vars, &self.stop().with_budget(EVALUATION)))?.ok()??;
        vars.iter().zip(values).map(|(var, value)| Some((var.clone(), value.as_value()?))).collect()
    }

    /// Gives the variables new values in the model under which the formula holds, if there are such.
    pub fn extend(&mut self, model: &mut Model, formula: &Term, vars: &[Term]) -> Result<bool, Halt> {
        vars.iter().for_each(|var| drop(model.0.shift_remove(var)));
        let found = self.satisfy(&model.substitution().apply(formula), vars)?;
        Ok(found.map(|found| model.0.extend(found.0)).is_some())
    }

    /// The position of the first formula that holds for some values of its unknowns, which join the model.
    /// One is known to hold, so the last needs no test.
    pub fn first_winning(&mut self, options: Vec<(Term, &[Term])>, model: &mut Model) -> Result<usize, Halt> {
        for (index, (formula, unknown)) in options.iter().enumerate() {
            let wins = match unknown {
                [] => index + 1 == options.len() || self.holds(formula, model)?,
                _ => self.extend(model, formula, unknown)?,
            };
            if wins {
                return Ok(index);
            }
        }
        Err(lacking(NO_MOVE))
    }
}

/// With each equality of a closed form as one of elements, so that no `lambda` reaches the solver.
fn cell_by_cell(formula: &Term) -> Term {
    let restated = formula.rewrite(Term::has_theory, |part, go| match part.kind() {
        Kind::Eq(left, right) if left.has_lambda_root() || right.has_lambda_root() => {
            let index = Term::var("index", left.sort().arguments()[0]);
            Term::forall(
                vec![index.clone()],
                Expander::default().rewrite(&left.select(&index).equals(&right.select(&index))),
            )
        }
        _ => part.map_children(go),
    });
    if restated == *formula { restated } else { Expander::default().rewrite(&restated).nnf() }
}

pub(super) fn unspecified() -> Halt {
    lacking("it rests on a division by zero, or on a selector on the wrong constructor")
}

/// The terms' values in the model.
pub(super) fn values_in(model: &Model, terms: &[Term]) -> Result<Vec<Term>, Halt> {
    let mut evaluator = model.evaluator();
    terms.iter().map(|term| evaluator.value(term).map(|value| value.to_term()).ok_or_else(unspecified)).collect()
}

/// The values that the model has for these variables.
pub(super) fn restricted(values: &Model, vars: &[Term]) -> Model {
    vars.iter().filter_map(|var| Some((var.clone(), values.get(var)?.clone()))).collect()
}
