//! `get-model` and `get-value`.

use super::{Answer, Failure, Response, Session, list};
use crate::certify::with_tidy_model;
use crate::evidence;
use crate::formats::terms::{Env, Symbol};
use crate::formats::{Names, Question, define_folds, folds_in, horn};
use crate::kernel::{self, Map, Pred, Problem, Set, Sort, Verdict};
use crate::logic::{Model, Term, Value, deep, lower};
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::sync::Arc;
use std::time::Instant;

/// Values for constants and variables, and meanings for the predicates of Horn clauses.
#[derive(Default)]
pub(super) struct Found {
    values: Model,
    meanings: Map<Pred, kernel::Term>,
    /// For `get-value`: the values as terms, with those of the Boolean constants that are predicates.
    terms: Map<Term, Term>,
    /// The values of the variables that no declaration names, by the names that `get-model` gives them.
    undeclared: Map<String, kernel::Term>,
}

fn value_term(value: &Value, sort: Sort) -> kernel::Term {
    evidence::raised_to(&value.to_term(), sort)
}

fn text_of(value: &kernel::Term) -> String {
    value.to_smtlib(&mut Names::default())
}

/// Each value under a name of its own: a variable gets a suffix if an earlier one has its name, or if that
/// is declared to mean something else.
fn named_values(model: &Model, env: &Env) -> Vec<(String, kernel::Term)> {
    let is_taken = |var: &Term| match env.get(var.name()) {
        Some(Symbol::Constant(constant)) => lower(constant) != *var,
        Some(Symbol::RuleVariable(_)) | None => false,
        Some(_) => true,
    };
    let written: Set<&str> = model.0.keys().map(Term::name).collect();
    let (mut given, mut last_suffix, mut named) = (Set::default(), 0, Vec::new());
    for (var, value) in &model.0 {
        let mut name = var.name().to_owned();
        if is_taken(var) || !given.insert(var.name()) {
            while written.contains(name.as_str()) || env.get(&name).is_some() {
                last_suffix += 1;
                name = format!("{}_{last_suffix}", var.name());
            }
        }
        named.push((name, value_term(value, var.sort())));
    }
    named
}

/// Each variable's name, without bars, and its value in SMT-LIB.
pub fn printed_values(model: &Model) -> Vec<(String, String)> {
    named_values(model, &Env::default()).into_iter().map(|(name, value)| (name, text_of(&value))).collect()
}

impl Session {
    pub(super) fn counterexample(&self, answer: &Answer) -> Result<Model, Failure> {
        self.supervised(Instant::now(), |stop| answer.counterexample(&self.solver, &self.options.settings, stop))
    }

    pub(super) fn horn_model(&self, question: &Question, verdict: &Verdict) -> Result<Map<Pred, kernel::Term>, String> {
        if question.negates_relation() {
            return Err("a rule negates a predicate".into());
        }
        let by_claims = self.with_means(|means| means.playable(verdict))?;
        let tidy = self.supervised(Instant::now(), |stop| with_tidy_model(&by_claims, self.solver.solvers(), stop));
        Ok(horn::model(&tidy).expect("a model by claims"))
    }

    /// Clauses with constants have a model at these values, so they are solved again with those put in.
    fn horn_model_at(&self, question: &Question, values: &Model) -> Result<Map<Pred, kernel::Term>, String> {
        let Problem { constants, goal, .. } = &*question.problem;
        let terms =
            Vec::from_iter(constants.iter().map(|constant| value_term(&values.0[&lower(constant)], constant.sort())));
        let mut closed = Problem {
            constants: Vec::new(),
            goal: goal.negation().substitute(constants, &terms),
            ..Problem::clone(&question.problem)
        };
        closed.equations.values_mut().for_each(|equation| equation.body = equation.body.substitute(constants, &terms));
        self.horn_model(question, &self.with_means(|means| means.solve(&Arc::new(closed).into()))?)
    }

    /// A client may ask for each of many values in turn, so the model is found only once.
    fn current_model(&self, command: &Sexpr) -> Result<(&Problem, &Found), Error> {
        let answer = self.current_answer(command)?;
        let found = match self.found.get() {
            Some(found) => found,
            None => {
                let found = self.find_model(answer, command)?;
                self.found.get_or_init(|| found)
            }
        };
        Ok((&answer.question.problem, found))
    }

    fn find_model(&self, answer: &Answer, command: &Sexpr) -> Result<Found, Error> {
        let (question, mut found) = (&answer.question, Found::default());
        let no_model = |why: String| command.error(format!("there is no model: {why}"));
        let no_values = |why: String| command.error(format!("the values were not found: {why}"));
        match &answer.verdict {
            Ok(verdict) if question.asked.is_horn() && verdict.is_valid() => {
                found.meanings = self.horn_model(question, verdict).map_err(no_model)?;
                let unused = self.context.constants().filter(|constant| constant.sort() != Sort::Bool);
                found.values = unused.map(|constant| (lower(&constant), Value::default_of(constant.sort()))).collect();
            }
            Ok(verdict) if answer.has_example() => {
                found.values = self.with_means(|means| evidence::example(verdict, means)).map_err(no_values)?;
            }
            Ok(verdict) if !question.asked.is_horn() && !verdict.is_valid() => {
                found.values = self.counterexample(answer).map_err(|failure| no_values(failure.to_string()))?;
                if !question.clauses.is_empty() {
                    found.meanings = self.horn_model_at(question, &found.values).map_err(no_model)?;
                }
            }
            _ => {
                return Err(
                    command.error(format!("there is no model after {}", question.asked.word(answer.is_valid())))
                );
            }
        }
        let (env, mut all) = (self.context.env(), found.values.clone());
        all.0.extend(flag_values(&question.problem, &found.meanings, env).0);
        found.terms = all.0.iter().map(|(var, value)| (var.clone(), value.to_term())).collect();
        let is_constant = |name: &str| matches!(env.get(name), Some(Symbol::Constant(_)));
        found.undeclared = named_values(&all, env).into_iter().filter(|(name, _)| !is_constant(name)).collect();
        Ok(found)
    }

    pub(super) fn model(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (problem, Found { values, meanings, .. }) = self.current_model(command)?;
        let constant = |(name, value): (String, kernel::Term)| {
            format!("(define-fun {} () {} {})", quote_symbol(&name), value.sort(), text_of(&value))
        };
        let mut definitions = Vec::from_iter(named_values(values, self.context.env()).into_iter().map(constant));
        let (mut names, mut folds) = (Names::as_declared(problem), folds_in(meanings.values()));
        folds.retain(|fold| !problem.vocabulary.folds.contains(fold));
        definitions.extend(define_folds(&folds, &mut names));
        for (pred, meaning) in meanings {
            let equation = &problem.equations[pred];
            definitions.push(names.with_bound(&equation.params, |names, params| {
                format!("(define-fun {} {params} Bool {})", quote_symbol(&equation.name), meaning.to_smtlib(names))
            }));
        }
        Ok(list(definitions.into_iter()))
    }

    pub(super) fn values(&self, terms: &Sexpr, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let exprs = terms.list().filter(|exprs| !exprs.is_empty()).ok_or_else(|| terms.expected("a list of terms"))?;
        let (problem, found) = self.current_model(command)?;
        let mut scope = self.context.env().scope();
        for (name, value) in terms.parts().filter_map(|part| found.undeclared.get_key_value(part.symbol()?)) {
            scope.define(name, value.clone());
        }
        let mut pairs = Vec::new();
        for expr in exprs {
            let term = scope.term(expr)?;
            let why = "it rests on an undecided formula, a division by zero, a selector on the wrong constructor or a later declaration";
            let known = expanded(&lower(&term).substitute_from(&found.terms), problem, &found.meanings);
            let value = found.values.value(&known).or_else(|| self.truth_by_search(&term, &found.terms, expr));
            let value = value.ok_or_else(|| expr.error(format!("{} has no value: {why}", expr.excerpt())))?;
            pairs.push(format!("({expr} {})", text_of(&value_term(&value, term.sort()))));
        }
        Ok(list(pairs.into_iter()))
    }

    /// For a formula with calls or quantifiers. It counts as false only if its negation is proved.
    fn truth_by_search(&self, formula: &kernel::Term, values: &Map<Term, Term>, expr: &Sexpr) -> Option<Value> {
        let equality = |constant: kernel::Term| {
            let value = evidence::raised_to(values.get(&lower(&constant))?, constant.sort());
            Some(kernel::Term::of(kernel::Op::Equal, [constant, value]))
        };
        let fixed = Vec::from_iter(self.context.constants().filter_map(equality));
        let is_proved = |&holds: &bool| {
            let goal = if holds { formula.clone() } else { formula.negation() };
            let Ok(problem) = self.context.problem_under(fixed.clone(), goal, expr.span) else { return false };
            self.with_means(|means| means.solve(&Arc::new(problem).into())).is_ok_and(|verdict| verdict.is_valid())
        };
        let is_formula = formula.sort() == Sort::Bool && (formula.has_calls() || formula.has_quantifiers());
        [true, false].into_iter().filter(|_| is_formula).find(is_proved).map(Value::Bool)
    }
}

/// The values of the Boolean constants, which Horn clauses use as predicates.
fn flag_values(problem: &Problem, meanings: &Map<Pred, kernel::Term>, env: &Env) -> Model {
    let value = |(pred, meaning): (&Pred, &kernel::Term)| match env.get(&problem.equations[pred].name)? {
        Symbol::Constant(flag) => Some((lower(flag), expanded(&lower(meaning), problem, meanings).as_value()?)),
        _ => None,
    };
    meanings.iter().filter_map(value).collect()
}

fn expanded(term: &Term, problem: &Problem, meanings: &Map<Pred, kernel::Term>) -> Term {
    term.map_calls(|pred, args| match meanings.get(&pred) {
        Some(meaning) => {
            let params: Vec<Term> = problem.equations[&pred].params.iter().map(lower).collect();
            let instance = lower(meaning).substitute(&params, args).with_fewer_quantifiers();
            deep(|| expanded(&instance, problem, meanings))
        }
        None => Term::call(pred, args.to_vec()),
    })
}
