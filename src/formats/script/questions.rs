//! Commands that ask something, and the problem that each stands for.

use super::Context;
use crate::formats::horn::{self, HornClause};
use crate::formats::monotone::find_negative_cycle;
use crate::formats::terms::{Symbol, call};
use crate::formats::{Asked, Question};
use crate::kernel::{Equation, Map, Pred, Problem, Quantifier, Term};
use crate::syntax::{Error, Sexpr, Span};
use std::borrow::Cow;

/// An assertion's place and its clauses.
type Asserted<'a> = (Span, Cow<'a, [HornClause]>);

impl Context {
    fn question(&self, problem: Problem, asked: Asked) -> Question {
        Question { lacks_assertion: self.lacks_assertion, ..Question::new(problem, asked) }
    }

    fn horn_question<'a>(&self, clauses: impl IntoIterator<Item = &'a HornClause>, asked: Asked) -> Question {
        self.question(Problem { vocabulary: self.env.vocabulary(), ..horn::problem(&self.relations, clauses) }, asked)
    }

    pub fn check_valid(&self, expr: &Sexpr) -> Result<Question, Error> {
        let goal = self.env.scope().formula(expr)?;
        Ok(self.question(self.problem(goal, expr.span)?, Asked::Validity))
    }

    pub(super) fn find_bounds(&self, name: &Sexpr) -> Result<Question, Error> {
        let (pred, sorts) = self.predicate(name)?;
        let vars: Vec<Term> = sorts.iter().map(|&sort| Term::var("x", sort)).collect();
        let problem = Problem { goal: Term::bool(true), ..self.problem(call(pred, &vars), name.span)? };
        Ok(self.question(problem, Asked::Bounds(pred)))
    }

    /// Leaves out the equations that still wait for another, unless the query needs them.
    pub fn problem(&self, goal: Term, span: Span) -> Result<Problem, Error> {
        let assumptions: Vec<Term> = self.assertions.iter().map(|assertion| assertion.formula.clone()).collect();
        let waiting = self.waiting();
        for literal in assumptions.iter().chain([&goal]).flat_map(|formula| formula.literals(true)) {
            let undefined = Some(&literal.pred).filter(|pred| !self.equations.contains_key(*pred));
            if let Some(&pred) = undefined.or(waiting.get(&literal.pred)) {
                let hint = if self.relations.contains_key(&pred) { "; Horn clauses need check-sat" } else { "" };
                let name = self.env.name_of(pred);
                let error = span.error(format!("{name} is used but has no equation{hint}"));
                return Err(Error { lacking_sort: self.env.lacking_sort(name), ..error });
            }
        }
        let complete = self.equations.iter().filter(|(pred, _)| !waiting.contains_key(*pred));
        let equations: Map<Pred, Equation> = complete.map(|(&pred, equation)| (pred, equation.clone())).collect();
        if let Some((_, message)) = find_negative_cycle(&equations) {
            return Err(span.error(message));
        }
        let constants = self.env.symbols().filter_map(|(_, symbol)| match symbol {
            Symbol::Constant(constant) => Some(constant.clone()),
            _ => None,
        });
        Ok(Problem { equations, constants: constants.collect(), assumptions, goal, vocabulary: self.env.vocabulary() })
    }

    /// Each predicate that leads to one without an equation, with that one.
    fn waiting(&self) -> Map<Pred, Pred> {
        let mut callers: Map<Pred, Vec<Pred>> = Map::default();
        for (&caller, equation) in &self.equations {
            for callee in equation.body.literals(true) {
                callers.entry(callee.pred).or_default().push(caller);
            }
        }
        let undefined = callers.keys().filter(|pred| !self.equations.contains_key(*pred));
        let mut waiting: Map<Pred, Pred> = undefined.map(|&pred| (pred, pred)).collect();
        let mut next = 0;
        while let Some((&pred, &cause)) = waiting.get_index(next) {
            for &caller in callers.get(&pred).into_iter().flatten() {
                waiting.entry(caller).or_insert(cause);
            }
            next += 1;
        }
        waiting
    }

    fn asserted_clauses(&self) -> Result<Vec<Asserted<'_>>, Error> {
        let each = self.assertions.iter().map(|assertion| match &assertion.clauses {
            Some(clauses) => Ok((assertion.span, clauses.into())),
            None => Ok((assertion.span, self.clauses(&assertion.formula, assertion.span)?.into())),
        });
        each.collect()
    }

    pub(super) fn check_sat(&self) -> Result<Question, Error> {
        let asserted = self.asserted_clauses()?;
        Ok(self.horn_question(asserted.iter().flat_map(|(_, clauses)| clauses.iter()), Asked::Satisfiability))
    }

    pub(super) fn query(&self, expr: &Sexpr) -> Result<Question, Error> {
        let (vars, wanted) = match expr.symbol().and_then(|name| self.env.get(name)) {
            Some(Symbol::Predicate(pred, sorts)) => {
                let vars: Vec<Term> = sorts.iter().map(|&sort| Term::var("x", sort)).collect();
                (vars.clone(), call(*pred, &vars))
            }
            _ => {
                let mut scope = self.env.scope();
                scope.allows_rule_variables = true;
                let wanted = scope.formula(expr)?;
                (scope.implicit.into_iter().collect(), wanted)
            }
        };
        let goal = self.clauses(&Term::bind(Quantifier::Exists, vars, wanted).negation(), expr.span)?;
        if goal.iter().any(|clause| clause.head.is_some()) {
            return Err(expr.error("a query cannot negate a predicate"));
        }
        let asserted = self.asserted_clauses()?;
        if let Some((span, _)) = asserted.iter().find(|(_, clauses)| clauses.iter().any(|c| c.head.is_none())) {
            return Err(span.error("this assertion is no rule, so query cannot use it; check-sat can"));
        }
        let clauses = asserted.iter().flat_map(|(_, clauses)| clauses.iter()).chain(&goal);
        Ok(self.horn_question(clauses, Asked::Derivability))
    }
}
