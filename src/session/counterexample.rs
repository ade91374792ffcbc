//! The values that falsify an invalid query.

use super::{Answer, Failure, Session, printed_values};
use crate::base::Stop;
use crate::formats::Question;
use crate::kernel::{Problem, Term};
use crate::logic::{Model, Value, lower};
use crate::portfolio::{Settings, Solver};

impl Session {
    /// If the last answer is `invalid` and its values are found in time: each name, with its value in SMT-LIB.
    pub fn printed_counterexample(&self) -> Option<Vec<(String, String)>> {
        let answer = self.last_answer().filter(|answer| answer.is_valid() == Some(false))?;
        self.counterexample(answer).ok().map(|model| printed_values(&model))
    }
}

impl Answer {
    /// After `invalid`: a value for each constant, then for each variable of the leading `forall`s.
    ///
    /// A witness holds for all values of a constant that it leaves open, but only for some value of
    /// such a variable. Those are found by asking again with the variables as constants.
    pub fn counterexample(&self, solver: &Solver, settings: &Settings, stop: &Stop) -> Result<Model, Failure> {
        let verdict = self.verdict.as_ref().map_err(Failure::clone)?;
        let (problem, mut values) = (verdict.problem(), verdict.witness().values.clone());
        let (variables, matrix) = problem.leading_foralls();
        let inputs: Vec<Term> = problem.constants.iter().chain(&variables).cloned().collect();
        let used = Term::free_vars([&matrix]);
        if variables.iter().any(|var| used.contains(var) && !values.contains_key(var)) {
            let opened = Problem { constants: inputs.clone(), goal: matrix, ..Problem::clone(problem) };
            let suggestions = self.question.suggestions.clone();
            let question = Question { suggestions, ..Question::new(opened, self.question.asked) };
            let verdict = Answer::find(question, solver, settings, stop).verdict?;
            assert!(!verdict.is_valid(), "the kernel accepted witnesses for both verdicts");
            values = verdict.witness().values.clone();
        }
        let value = |var: &Term| match values.get(var) {
            Some(value) => lower(value).as_value_or_closed_form().expect("the search gives plain values"),
            None => Value::default_of(var.sort()),
        };
        Ok(inputs.iter().map(|var| (lower(var), value(var))).collect())
    }
}
