//! The values that falsify an invalid query.

use super::{Answer, Failure};
use crate::base::Stop;
use crate::formats::Question;
use crate::logic::{Model, Problem, Term, Value};
use crate::portfolio::{Settings, Solver};

impl Answer {
    /// After `invalid`: a value for each constant, then for each variable of the leading `forall`s.
    ///
    /// A witness holds for all values of a constant that it leaves open, but only for some value of
    /// such a variable. Those are found by asking again with the variables as constants.
    pub fn counterexample(&self, solver: &Solver, settings: &Settings, stop: &Stop) -> Result<Model, Failure> {
        let problem = &self.question.problem;
        let mut values = Model(self.verdict.as_ref().map_err(Failure::clone)?.witness().values.clone());
        let (variables, matrix) = problem.leading_foralls();
        let used = matrix.free_vars();
        if variables.iter().any(|var| used.contains(var) && values.get(var).is_none()) {
            let constants = problem.constants.iter().chain(&variables).cloned().collect();
            let opened = Problem { constants, goal: matrix, ..problem.clone() };
            let verdict = Answer::find(Question::new(opened, self.question.asked), solver, settings, stop).verdict?;
            assert!(!verdict.is_valid(), "the checker accepted witnesses for both verdicts");
            values = Model(verdict.witness().values.clone());
        }
        let shown = problem.constants.iter().chain(&variables).chain(&self.question.idle_variables);
        let value = |var: &Term| values.get(var).cloned().unwrap_or_else(|| Value::default_of(var.sort()));
        Ok(shown.map(|var| (var.clone(), value(var))).collect())
    }
}
