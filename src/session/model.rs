//! `get-model` and `get-value`.

use super::{Answer, Failure, Response, Session};
use crate::certify::with_tidy_model;
use crate::evidence;
use crate::formats::terms::{Env, Symbol};
use crate::formats::{Names, define_folds, folds_in, horn};
use crate::kernel::{self, Map, Pred, Problem, Set, Sort, Verdict};
use crate::logic::{Model, Term, Value, deep, lower, raise};
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::time::Instant;

enum Found {
    Values(Model),
    Predicates(Map<Pred, kernel::Term>),
}

fn value_term(value: &Value, sort: Sort) -> kernel::Term {
    raise(&value.to_term()).fitted(sort).expect("a value of the sort")
}

fn text_of(value: &kernel::Term) -> String {
    value.to_smtlib(&mut Names::default())
}

/// Each value under a name of its own: a variable gets a suffix if an earlier one has its name.
/// No name that is made so `is_declared`.
fn named_values(model: &Model, is_declared: impl Fn(&str) -> bool) -> Vec<(String, kernel::Term)> {
    let written: Set<&str> = model.0.keys().map(Term::name).collect();
    let (mut given, mut last_suffix, mut named) = (Set::default(), 0, Vec::new());
    for (var, value) in &model.0 {
        let mut name = var.name().to_owned();
        if !given.insert(var.name()) {
            while written.contains(name.as_str()) || is_declared(&name) {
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
    named_values(model, |_| false).into_iter().map(|(name, value)| (name, text_of(&value))).collect()
}

fn list(items: impl Iterator<Item = String>) -> Vec<Response> {
    vec![Response::Expression(format!("({})", items.collect::<Vec<_>>().join(" ")))]
}

impl Session {
    pub(super) fn counterexample(&self, answer: &Answer) -> Result<Model, Failure> {
        self.supervised(Instant::now(), |stop| answer.counterexample(&self.solver, &self.options.settings, stop))
    }

    pub(super) fn horn_model(&self, verdict: &Verdict) -> Result<Map<Pred, kernel::Term>, String> {
        let by_claims = self.with_means(|means| means.playable(verdict))?;
        let tidy = self.supervised(Instant::now(), |stop| with_tidy_model(&by_claims, self.solver.solvers(), stop));
        Ok(horn::model(&tidy).expect("a model by claims"))
    }

    fn find_model(&self, command: &Sexpr) -> Result<(&Problem, Found), Error> {
        let answer = self.current_answer(command)?;
        let asked = answer.question.asked;
        let found = match &answer.verdict {
            Ok(verdict) if asked.is_horn() && verdict.is_valid() => Found::Predicates(
                self.horn_model(verdict).map_err(|why| command.error(format!("there is no model: {why}")))?,
            ),
            Ok(verdict) if answer.has_example() => {
                let example = self.with_means(|means| evidence::example(verdict, means));
                Found::Values(example.map_err(|why| command.error(format!("the values were not found: {why}")))?)
            }
            Ok(verdict) if !asked.is_horn() && !verdict.is_valid() => {
                let missing = |failure| command.error(format!("the values were not found: {failure}"));
                Found::Values(self.counterexample(answer).map_err(missing)?)
            }
            _ => return Err(command.error(format!("there is no model after {}", asked.word(answer.is_valid())))),
        };
        Ok((&answer.question.problem, found))
    }

    fn named_values(&self, model: &Model) -> Vec<(String, kernel::Term)> {
        named_values(model, |name| self.context.env().get(name).is_some())
    }

    pub(super) fn model(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        Ok(match self.find_model(command)? {
            (_, Found::Values(model)) => list(self.named_values(&model).into_iter().map(|(name, value)| {
                format!("(define-fun {} () {} {})", quote_symbol(&name), value.sort(), text_of(&value))
            })),
            (problem, Found::Predicates(meanings)) => {
                let mut names = Names::of(problem);
                let mut folds = folds_in(meanings.values());
                folds.retain(|fold| !problem.vocabulary.folds.contains(fold));
                list(define_folds(&folds, &mut names).into_iter().chain(meanings.iter().map(|(pred, meaning)| {
                    let equation = &problem.equations[pred];
                    names.with_bound(&equation.params, |names, params| {
                        let meaning = meaning.to_smtlib(names);
                        format!("(define-fun {} {params} Bool {meaning})", quote_symbol(&equation.name))
                    })
                })))
            }
        })
    }

    pub(super) fn values(&self, terms: &Sexpr, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let exprs = terms.list().filter(|exprs| !exprs.is_empty()).ok_or_else(|| terms.expected("a list of terms"))?;
        let (problem, found) = self.find_model(command)?;
        let (model, meanings) = match found {
            Found::Values(model) => (model, Map::default()),
            Found::Predicates(meanings) => (flag_values(problem, &meanings, self.context.env()), meanings),
        };
        let named = self.named_values(&model);
        let mut scope = self.context.env().scope();
        for (name, value) in &named {
            scope.define(name, value.clone());
        }
        let mut pairs = Vec::new();
        for expr in exprs {
            let term = scope.term(expr)?;
            let why = "it rests on a predicate, a quantifier, a division by zero, a selector on the wrong constructor or a later declaration";
            let value = model.value(&expanded(&lower(&term), problem, &meanings));
            let value = value.ok_or_else(|| expr.error(format!("{} has no value: {why}", expr.excerpt())))?;
            pairs.push(format!("({expr} {})", text_of(&value_term(&value, term.sort()))));
        }
        Ok(list(pairs.into_iter()))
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
