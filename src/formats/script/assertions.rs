//! Commands that add equations, assumptions and clauses.

use super::Context;
use crate::formats::horn::{self, HornClause};
use crate::formats::monotone::find_negative_cycle;
use crate::formats::terms::{Scope, Symbol, call, calls, embedded_variables, variables};
use crate::kernel::{Equation, Fixpoint, Map, Pred, Quantifier, Set, Sort, Spelling, Term};
use crate::syntax::{Error, Sexpr, Span};
use std::sync::Arc;

/// How much of the older equations is searched for a negative cycle when one is added. Searching
/// them all would be quadratic; a longer cycle is found by the check that would use it.
const MOST_SEARCHED_NODES: usize = 400;

pub(super) struct Assertion {
    pub formula: Term,
    pub text: String,
    pub span: Span,
    pub name: Option<Arc<str>>,
    /// Present if the formula could be nothing but Horn clauses.
    pub clauses: Option<Vec<HornClause>>,
}

impl Assertion {
    pub fn new(expr: &Sexpr, formula: Term) -> Assertion {
        Assertion { formula, text: expr.to_string(), span: expr.span, name: None, clauses: None }
    }
}

/// What follows the keyword.
pub(super) fn attribute<'e>(attributes: &'e [Sexpr], keyword: &str) -> Option<&'e Sexpr> {
    attributes.iter().skip_while(|key| key.keyword() != Some(keyword)).nth(1)
}

pub(super) fn expect_sorts(params: &[Term], sorts: &[Sort], name: &Sexpr, binders: &Sexpr) -> Result<(), Error> {
    if params.iter().map(Term::sort).eq(sorts.iter().copied()) {
        return Ok(());
    }
    let sorts = Sort::list(sorts.iter().copied(), Spelling::User);
    Err(binders.error(format!("{name} was declared with the sorts ({sorts})")))
}

impl Context {
    /// A predicate that is for equations, with the sorts of its parameters.
    pub(super) fn predicate(&self, expr: &Sexpr) -> Result<(Pred, &[Sort]), Error> {
        let name = expr.expect_symbol("the name of a predicate")?;
        match self.env.get(name) {
            Some(Symbol::Predicate(pred, sorts)) if !self.relations.contains_key(pred) => Ok((*pred, sorts)),
            Some(_) => Err(expr.error(format!("{expr} was not declared with declare-pred"))),
            None => {
                let error = expr.error(format!("unknown predicate {expr}; declare it with declare-pred"));
                let error = Error { lacking_sort: self.env.lacking_sort(name), ..error };
                Err(error.suggest(name, self.env.symbols().map(|(name, _)| name)))
            }
        }
    }

    /// The same, or a predicate of Horn clauses.
    pub(super) fn predicate_or_relation(&self, expr: &Sexpr) -> Result<(Pred, &[Sort]), Error> {
        match expr.symbol().and_then(|name| self.env.get(name)) {
            Some(Symbol::Predicate(pred, sorts)) => Ok((*pred, sorts)),
            Some(Symbol::Constant(flag)) if self.flags.contains_key(flag) => Ok((self.flags[flag], &[])),
            _ => self.predicate(expr),
        }
    }

    pub(super) fn add_equation(
        &mut self,
        kind: &Sexpr,
        name: &Sexpr,
        binders: &Sexpr,
        body: &Sexpr,
    ) -> Result<(), Error> {
        let fixpoint = match kind.symbol() {
            Some("mu") => Fixpoint::Least,
            Some("nu") => Fixpoint::Greatest,
            _ => return Err(kind.expected("mu or nu")),
        };
        let (pred, sorts) = self.predicate(name)?;
        if self
            .equations
            .get_index_of(&pred)
            .is_some_and(|position| !self.may_replace(position, |frame| frame.equations))
        {
            return Err(name.error(format!("{name} has an equation already")));
        }
        let mut scope = self.env.scope();
        let params = scope.bind(binders)?;
        expect_sorts(&params, sorts, name, binders)?;
        let equation = Equation { name: self.env.name_of(pred).clone(), fixpoint, params, body: scope.formula(body)? };
        if let Some((_, message)) = find_negative_cycle(&self.neighbourhood(pred, &equation)) {
            return Err(name.error(message));
        }
        self.callees.insert(pred, equation.body.literals(true));
        self.equations.insert(pred, equation);
        Ok(())
    }

    /// A new equation, and the nearest of those that it leads to.
    fn neighbourhood(&self, pred: Pred, equation: &Equation) -> Map<Pred, Equation> {
        let mut near = Map::from_iter([(pred, equation.clone())]);
        let (mut next, mut budget) = (0, MOST_SEARCHED_NODES);
        while let Some((_, caller)) = near.get_index(next) {
            for callee in caller.body.literals(true) {
                if let Some(older) = self.equations.get(&callee.pred).filter(|_| !near.contains_key(&callee.pred))
                    && let Some(left) = budget.checked_sub(older.body.size())
                {
                    budget = left;
                    near.insert(callee.pred, older.clone());
                }
            }
            next += 1;
        }
        near
    }

    pub(super) fn assert(&mut self, expr: &Sexpr, is_rule: bool, name: Option<&Sexpr>) -> Result<(), Error> {
        let may_be_plain = !is_rule && !self.is_horn_logic && self.env.has_relation_functions();
        let as_clauses = self.read_assertion(self.env.horn_scope(), expr, is_rule, name);
        let (assertion, labels) = match as_clauses {
            Err(_) if may_be_plain => self.read_assertion(self.env.scope(), expr, is_rule, name)?,
            read => read?,
        };
        self.define_labels(labels);
        self.assertions.push(assertion);
        Ok(())
    }

    /// With the terms that it names.
    fn read_assertion<'a>(
        &self,
        mut scope: Scope<'a>,
        expr: &'a Sexpr,
        is_rule: bool,
        name: Option<&'a Sexpr>,
    ) -> Result<(Assertion, Vec<(String, Term)>), Error> {
        scope.allows_rule_variables = is_rule;
        let body = scope.formula(expr)?;
        let labels = if is_rule { Vec::new() } else { self.new_labels(&scope.named)? };
        let label = scope.named.iter().rfind(|(_, term)| *term == body).map(|&(label, _)| label);
        let name = name.or(label).and_then(Sexpr::symbol).map(Arc::from);
        let formula = Term::bind(Quantifier::Forall, scope.implicit.into_iter().collect(), body);
        let uses_relation = || calls(&formula).iter().any(|(pred, _)| self.relations.contains_key(pred));
        let is_horn = is_rule || self.is_horn_logic || uses_relation();
        let clauses = is_horn.then(|| self.clauses(&formula, expr.span, is_rule)).transpose()?;
        if is_rule && clauses.iter().flatten().any(|clause| clause.head.is_none()) {
            return Err(expr.error("the head of a rule must be a predicate"));
        }
        Ok((Assertion { name, clauses, ..Assertion::new(expr, formula) }, labels))
    }

    /// The formula as Horn clauses, in which Boolean constants are predicates. A rule may negate predicates in its
    /// body, and may use no other constant.
    pub(super) fn clauses(&self, formula: &Term, span: Span, is_rule: bool) -> Result<Vec<HornClause>, Error> {
        if let Some((pred, _)) = calls(formula).into_iter().find(|(pred, _)| !self.relations.contains_key(pred)) {
            let name = self.env.name_of(pred);
            return Err(span.error(format!("{name} is from declare-pred, so a Horn clause cannot use it")));
        }
        let (constants, others): (Set<Term>, Set<Term>) = variables([formula])
            .into_iter()
            .filter(|var| self.env.is_constant(var))
            .partition(|constant| self.flags.contains_key(constant));
        if let Some(name) = others.first().filter(|_| is_rule).map(Term::name) {
            return Err(span.error(format!("a rule or a query cannot use the constant {name}; use declare-var")));
        }
        let embedded = if constants.is_empty() { Default::default() } else { embedded_variables(formula) };
        if let Some(name) = constants.intersection(&embedded).next().map(Term::name) {
            return Err(span.error(format!("the predicate {name} stands inside a number or an argument")));
        }
        let as_calls: Vec<Term> = constants.iter().map(|flag| call(self.flags[flag], &[])).collect();
        let formula = formula.substitute(&Vec::from_iter(constants), &as_calls);
        // As a clause it might derive the very predicate that it negates.
        if is_rule && horn::negates_premise(&formula) {
            let why = "a rule that negates a predicate must be one implication, whose head is a predicate";
            return horn::rule_with_negation(&formula).map(|rule| vec![rule]).ok_or_else(|| span.error(why));
        }
        horn::clauses(&formula).map_err(|why| span.error(format!("this is not a Horn clause: {why}")))
    }
}
