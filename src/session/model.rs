//! `get-model` and `get-value`.

use super::horn_model::horn_model;
use super::{Answer, Failure, Response, Session};
use crate::formats::script::Context;
use crate::logic::read::{Symbol, Typed};
use crate::logic::{Map, Model, Names, Pred, Problem, Set, Sort, Term, Value, deep};
use crate::syntax::{Error, Sexpr, quote_symbol};
use std::time::Instant;

enum Found {
    Values(Model),
    Predicates(Map<Pred, Term>),
}

fn value_text(value: &Value, sort: Sort) -> String {
    let mut text = String::new();
    value.to_term().write(sort, &mut Names::default(), &mut text);
    text
}

/// Each value under a name of its own: a variable gets a suffix if an earlier one has its name.
fn named_values(model: &Model) -> Vec<(String, Sort, &Value)> {
    let (mut seen, mut last_suffix) = (Set::default(), 0);
    let name = |var: &Term| {
        let mut name = var.name().to_owned();
        while !seen.insert(name.clone()) {
            last_suffix += 1;
            name = format!("{}_{last_suffix}", var.name());
        }
        name
    };
    let names: Vec<String> = model.0.keys().map(name).collect();
    names.into_iter().zip(&model.0).map(|(name, (var, value))| (name, var.sort(), value)).collect()
}

/// Each variable's name, without bars, and its value in SMT-LIB.
pub fn printed_values(model: &Model) -> Vec<(String, String)> {
    named_values(model).into_iter().map(|(name, sort, value)| (name, value_text(value, sort))).collect()
}

fn list(items: impl Iterator<Item = String>) -> Vec<Response> {
    vec![Response::Expression(format!("({})", items.collect::<Vec<_>>().join(" ")))]
}

impl Session {
    pub(super) fn counterexample(&self, answer: &Answer) -> Result<Model, Failure> {
        self.supervised(Instant::now(), |stop| answer.counterexample(&self.solver, &self.options.settings, stop))
    }

    fn find_model(&self, command: &Sexpr) -> Result<(&Problem, Found), Error> {
        let answer = self.current_answer(command)?;
        let (problem, asked) = (&answer.question.problem, answer.question.asked);
        let found = match &answer.verdict {
            Ok(verdict) if asked.is_horn() && verdict.is_valid() => {
                let missing = || command.error("there is no model: the proof rests on the equations alone");
                let find = |stop: &_| horn_model(problem, verdict.witness(), self.solver.solvers(), stop);
                Found::Predicates(self.supervised(Instant::now(), find).ok_or_else(missing)?)
            }
            Ok(verdict) if !asked.is_horn() && !verdict.is_valid() => {
                let missing = |failure| command.error(format!("the values were not found: {failure}"));
                Found::Values(self.counterexample(answer).map_err(missing)?)
            }
            _ => return Err(command.error(format!("there is no model after {}", asked.word(answer.is_valid())))),
        };
        Ok((problem, found))
    }

    pub(super) fn model(&self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        Ok(match self.find_model(command)? {
            (_, Found::Values(model)) => list(named_values(&model).into_iter().map(|(name, sort, value)| {
                format!("(define-fun {} () {sort} {})", quote_symbol(&name), value_text(value, sort))
            })),
            (problem, Found::Predicates(meanings)) => {
                let mut names = Names::of(problem);
                list(meanings.iter().map(|(pred, meaning)| {
                    let equation = &problem.equations[pred];
                    names.with_bound(&equation.params, |names, params| {
                        let meaning = meaning.to_smtlib(names);
                        format!("(define-fun {} {params} Bool {meaning})", quote_symbol(&equation.name))
                    })
                }))
            }
        })
    }

    pub(super) fn values(&self, terms: &Sexpr, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let exprs = terms.list().filter(|exprs| !exprs.is_empty()).ok_or_else(|| terms.expected("a list of terms"))?;
        let (problem, found) = self.find_model(command)?;
        let (model, meanings) = match found {
            Found::Values(model) => (model, Map::default()),
            Found::Predicates(meanings) => (flag_values(problem, &meanings, &self.context), meanings),
        };
        let named = named_values(&model);
        let mut scope = self.context.env().scope();
        for (name, sort, value) in &named {
            scope.define(name, Typed { term: value.to_term(), sort: *sort });
        }
        let mut pairs = Vec::new();
        for expr in exprs {
            let Typed { term, sort } = scope.term(expr)?;
            let why = "it rests on a predicate, a quantifier, a division by zero or a later declaration";
            let value = model.value(&expand(&term, problem, &meanings));
            let value = value.ok_or_else(|| expr.error(format!("{} has no value: {why}", expr.excerpt())))?;
            pairs.push(format!("({expr} {})", value_text(&value, sort)));
        }
        Ok(list(pairs.into_iter()))
    }
}

/// The values of the Boolean constants, which Horn clauses use as predicates.
fn flag_values(problem: &Problem, meanings: &Map<Pred, Term>, context: &Context) -> Model {
    let value = |(pred, meaning): (&Pred, &Term)| match context.env().get(&problem.equations[pred].name)? {
        Symbol::Constant(flag) => Some((flag.clone(), expand(meaning, problem, meanings).as_value()?)),
        _ => None,
    };
    meanings.iter().filter_map(value).collect()
}

fn expand(term: &Term, problem: &Problem, meanings: &Map<Pred, Term>) -> Term {
    term.map_calls(|pred, args| match meanings.get(&pred) {
        Some(meaning) => {
            deep(|| expand(&meaning.substitute(&problem.equations[&pred].params, args), problem, meanings))
        }
        None => Term::call(pred, args.to_vec()),
    })
}
