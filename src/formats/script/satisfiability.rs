//! `check-sat` and `check-sat-assuming`, and the same check on fewer premises, for unsat cores.

use super::Context;
use super::assertions::Assertion;
use crate::formats::terms::calls;
use crate::formats::{Asked, Question};
use crate::kernel::{Problem, Set, Term};
use crate::syntax::{Error, Sexpr, Span, quote_symbol};

impl Context {
    pub(super) fn check_sat_assuming(&mut self, terms: &[Sexpr]) -> Result<Question, Error> {
        let assumed = terms
            .iter()
            .map(|term| Ok(Assertion::new(term, self.env.relations_first(|mut scope| scope.formula(term))?)));
        let assumed = assumed.collect::<Result<Vec<_>, Error>>()?;
        let question = self.satisfiability(&Vec::from_iter(self.assertions.iter().chain(&assumed)))?;
        self.assumed = assumed;
        Ok(question)
    }

    /// The assertions in scope, as they were written.
    pub fn assertion_texts(&self) -> impl Iterator<Item = &str> {
        self.assertions.iter().map(|assertion| assertion.text.as_str())
    }

    /// The names of assertions, each with its position among the premises of the last `check-sat`.
    pub fn named_premises(&self) -> Vec<(usize, String)> {
        let name = |(position, assertion): (usize, &Assertion)| {
            Some((position, quote_symbol(assertion.name.as_ref()?).into()))
        };
        self.assertions.iter().enumerate().filter_map(name).collect()
    }

    /// The same for the named assertions that are clauses without a head; and the question about them all.
    pub fn named_goals(&self, command: &Sexpr) -> Result<(Vec<(usize, String)>, Question), Error> {
        let question = self.check_without(&Set::default())?;
        let numbers = |has_head: bool| {
            let clauses = question.clauses.iter().filter(|own| own.clause.head.is_some() == has_head);
            Set::from_iter(clauses.filter_map(|own| own.number))
        };
        let (goals, mut named) = (&numbers(false) - &numbers(true), self.named_premises());
        named.retain(|(position, _)| goals.contains(&(position + 1)));
        if named.is_empty() || question.asked != Asked::Satisfiability {
            return Err(
                command.error("check-goals needs Horn clauses without constants, and a named one that has no head")
            );
        }
        Ok((named, question))
    }

    /// The assumptions of the last `check-sat-assuming`, each with its position among the premises.
    pub fn assumed_premises(&self) -> Vec<(usize, String)> {
        (self.assertions.len()..).zip(self.assumed.iter().map(|assumption| assumption.text.clone())).collect()
    }

    /// `check-sat` without the assertions at these positions. It leaves the last check's assumptions alone.
    pub fn check_without(&self, dropped: &Set<usize>) -> Result<Question, Error> {
        let assumed = self.assumed_premises().into_iter().map(|(position, _)| position);
        self.last_check_without(&dropped.iter().copied().chain(assumed).collect())
    }

    pub fn last_check_without(&self, dropped: &Set<usize>) -> Result<Question, Error> {
        let premises = self.assertions.iter().chain(&self.assumed).enumerate();
        self.satisfiability(&Vec::from_iter(
            premises.filter(|(position, _)| !dropped.contains(position)).map(|(_, each)| each),
        ))
    }

    /// Premises that are Horn clauses are read as such, even if their only predicates are Boolean constants.
    fn satisfiability(&self, premises: &[&Assertion]) -> Result<Question, Error> {
        let is_relation = |(pred, _): &(_, &[Term])| self.relations.contains_key(pred);
        let is_horn =
            |premise: &&Assertion| premise.clauses.is_some() || calls(&premise.formula).iter().any(is_relation);
        let constants = self.non_boolean_constants();
        let formulas = Vec::from_iter(premises.iter().map(|premise| premise.formula.clone()));
        let has_sorts = !self.env.vocabulary().sorts.is_empty()
            && !Term::declared_sorts(formulas.iter().chain(&constants)).is_empty();
        let has_constants =
            has_sorts || !constants.is_empty() && Term::free_vars(&formulas).iter().any(|var| constants.contains(var));
        let are_no_clauses = || self.numbered_clauses(premises).is_err();
        let uses_functions = || {
            !self.env.relation_functions_in(&formulas).is_empty()
                || self.env.has_relation_functions() && are_no_clauses()
        };
        if !premises.iter().any(is_horn) && (has_constants || are_no_clauses())
            || !self.is_horn_logic && uses_functions()
        {
            let span = premises.last().map_or(Span::START, |last| last.span);
            return Ok(self.question(self.problem_under(formulas, Term::bool(false), span)?, Asked::Consistency));
        }
        if let Some(rule) =
            premises.iter().find(|premise| premise.clauses.iter().flatten().any(|clause| clause.negates()))
        {
            return Err(rule.span.error("this rule negates a predicate, so check-sat cannot use it; query can"));
        }
        let question = self.horn_question(self.numbered_clauses(premises)?, Asked::Satisfiability);
        if !has_constants {
            return Ok(question);
        }
        // They have a model for some values, unless they derive a contradiction for all.
        let problem =
            Problem { constants, goal: question.problem.goal.negation(), ..Problem::clone(&question.problem) };
        Ok(Question { problem: problem.into(), asked: Asked::Consistency, ..question })
    }
}
