//! Commands that ask something, and the problem that each stands for.

use super::Context;
use super::assertions::{Assertion, attribute};
use crate::formats::horn::{self, NumberedClause};
use crate::formats::monotone::find_negative_cycle;
use crate::formats::terms::{Symbol, call};
use crate::formats::{Asked, Question};
use crate::kernel::{Map, Pred, Problem, Quantifier, Term};
use crate::syntax::{Error, Sexpr, Span};

impl Context {
    pub(super) fn question(&self, problem: Problem, asked: Asked) -> Question {
        let suggestions = self.suggestions_for(&problem);
        Question { lacks_assertion: self.refusals.withholds_verdicts(), suggestions, ..Question::new(problem, asked) }
    }

    pub(super) fn horn_question(&self, clauses: Vec<NumberedClause>, asked: Asked) -> Question {
        let problem = horn::problem(&self.relations, clauses.iter().map(|numbered| &numbered.clause));
        Question { clauses, ..self.question(Problem { vocabulary: self.env.vocabulary(), ..problem }, asked) }
    }

    pub fn check_valid(&self, expr: &Sexpr) -> Result<Question, Error> {
        let goal = self.env.scope().formula(expr)?;
        Ok(self.question(self.problem(goal, expr.span)?, Asked::Validity))
    }

    pub(super) fn find_bounds(&self, name: &Sexpr) -> Result<Question, Error> {
        let (pred, sorts) = self.predicate_or_relation(name)?;
        if self.relations.contains_key(&pred) {
            let mut rules = self.rules()?;
            rules.retain(|numbered| numbered.clause.head.is_some());
            return stratified(self.horn_question(rules, Asked::Bounds(pred)), name.span);
        }
        let vars: Vec<Term> = sorts.iter().map(|&sort| Term::var("x", sort)).collect();
        let problem = Problem { goal: Term::bool(true), ..self.problem(call(pred, &vars), name.span)? };
        Ok(self.question(problem, Asked::Bounds(pred)))
    }

    pub fn problem(&self, goal: Term, span: Span) -> Result<Problem, Error> {
        self.problem_under(self.assertions.iter().map(|assertion| assertion.formula.clone()).collect(), goal, span)
    }

    /// Leaves out the equations that still wait for another, unless the query needs them.
    pub fn problem_under(&self, assumptions: Vec<Term>, goal: Term, span: Span) -> Result<Problem, Error> {
        let assumptions = Vec::from_iter(assumptions.iter().map(|assumption| self.env.with_functions(assumption)));
        let (goal, waiting) = (self.env.with_functions(&goal), self.waiting());
        for literal in assumptions.iter().chain([&goal]).flat_map(|formula| formula.literals(true)) {
            let undefined = Some(&literal.pred).filter(|pred| !self.equations.contains_key(*pred));
            if let Some(&pred) = undefined.or(waiting.get(&literal.pred)) {
                let hint = if self.relations.contains_key(&pred) { "; Horn clauses need check-sat" } else { "" };
                let name = self.env.name_of(pred);
                let error = span.error(format!("{name} is used but has no equation{hint}"));
                return Err(Error { lacking_sort: self.env.lacking_sort(name), ..error });
            }
        }
        let mut equations = self.equations.clone();
        equations.retain(|pred, _| !waiting.contains_key(pred));
        let has_negation = self.callees.values().flatten().any(|callee| !callee.positive);
        if let Some((_, message)) = has_negation.then(|| find_negative_cycle(&equations)).flatten() {
            return Err(span.error(message));
        }
        let mut problem = Problem {
            equations,
            constants: self.constants().collect(),
            assumptions,
            goal,
            presupposition: None,
            vocabulary: self.env.vocabulary(),
        };
        problem.add_functions(self.env.relation_functions_in(problem.formulas()));
        Ok(problem)
    }

    pub fn constants(&self) -> impl Iterator<Item = Term> {
        self.env.symbols().filter_map(|(_, symbol)| match symbol {
            Symbol::Constant(constant) | Symbol::Function(constant, _) => Some(constant.clone()),
            _ => None,
        })
    }

    /// Those that Horn clauses cannot take for relations.
    pub(super) fn non_boolean_constants(&self) -> Vec<Term> {
        self.constants().filter(|constant| !self.flags.contains_key(constant)).collect()
    }

    /// Each predicate that leads to one without an equation, with that one.
    fn waiting(&self) -> Map<Pred, Pred> {
        if self.callees.values().flatten().all(|callee| self.equations.contains_key(&callee.pred)) {
            return Map::default();
        }
        let mut callers: Map<Pred, Vec<Pred>> = Map::default();
        for (&caller, callees) in &self.callees {
            for callee in callees {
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

    pub(super) fn numbered_clauses(&self, assertions: &[&Assertion]) -> Result<Vec<NumberedClause>, Error> {
        let mut all = Vec::new();
        for (assertion, number) in assertions.iter().zip(1..) {
            let clauses = match &assertion.clauses {
                Some(clauses) => clauses.clone(),
                None => self.clauses(&assertion.formula, assertion.span, false)?,
            };
            let numbered = |clause| NumberedClause { clause, number: Some(number), name: assertion.name.clone() };
            all.extend(clauses.into_iter().map(numbered));
        }
        Ok(all)
    }

    /// The assertions as clauses without constants.
    fn rules(&self) -> Result<Vec<NumberedClause>, Error> {
        let constants = self.non_boolean_constants();
        for assertion in self.assertions.iter().filter(|_| !constants.is_empty()) {
            if let Some(constant) = Term::free_vars([&assertion.formula]).iter().find(|var| constants.contains(var)) {
                return Err(assertion
                    .span
                    .error(format!("only check-sat can use the constant {} in a clause", constant.name())));
            }
        }
        self.numbered_clauses(&Vec::from_iter(&self.assertions))
    }

    pub(super) fn query(&self, expr: &Sexpr, attributes: &[Sexpr]) -> Result<Question, Error> {
        let (vars, wanted) = match expr.symbol().and_then(|name| self.env.get(name)) {
            Some(Symbol::Predicate(pred, sorts)) => {
                if self.env.overloads(self.env.name_of(*pred)).count() > 1 {
                    return Err(expr.error(format!("{expr} names several predicates; ask about a call of one")));
                }
                let vars: Vec<Term> = sorts.iter().map(|&sort| Term::var("x", sort)).collect();
                (vars.clone(), call(*pred, &vars))
            }
            _ => {
                let mut scope = self.env.horn_scope();
                scope.allows_rule_variables = true;
                let wanted = scope.formula(expr)?;
                (scope.implicit.into_iter().collect(), wanted)
            }
        };
        let goal = self.clauses(&Term::bind(Quantifier::Exists, vars, wanted).negation(), expr.span, true)?;
        if goal.iter().any(|clause| clause.head.is_some()) {
            return Err(expr.error("a query cannot negate a predicate"));
        }
        let mut clauses = self.rules()?;
        if let Some(number) = clauses.iter().find(|each| each.clause.head.is_none()).and_then(|each| each.number) {
            let span = self.assertions[number - 1].span;
            return Err(span.error("this assertion is no rule, so query cannot use it; check-sat can"));
        }
        clauses.extend(goal.into_iter().map(|clause| NumberedClause { clause, number: None, name: None }));
        let is_on = |keyword| attribute(attributes, keyword).and_then(Sexpr::symbol) == Some("true");
        let prints_invariant = is_on(":print-certificate");
        let prints_derivation = prints_invariant || is_on(":print-answer");
        stratified(
            Question { prints_invariant, prints_derivation, ..self.horn_question(clauses, Asked::Derivability) },
            expr.span,
        )
    }
}

/// Refuses rules by which a predicate depends on its own negation.
fn stratified(question: Question, span: Span) -> Result<Question, Error> {
    match question.negates_relation().then(|| find_negative_cycle(&question.problem.equations)).flatten() {
        Some((_, message)) => Err(span.error(message)),
        None => Ok(question),
    }
}
