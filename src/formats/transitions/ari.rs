//! The ARI format: declared locations, and rules over undeclared variables.

use super::System;
use crate::formats::Question;
use crate::formats::terms::{Env, wrong_count};
use crate::kernel::{Op, Sort, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};

pub fn read(text: &str) -> Result<Question, Error> {
    let (mut system, mut start) = (System::default(), None);
    for item in Reader::new(text.as_bytes()) {
        let item = item?;
        match item.application() {
            Some(("format", [name, ..])) => only(name, "LCTRS", "format")?,
            Some(("theory", [name])) => only(name, "Ints", "theory")?,
            Some(("fun", [name, sort])) => system.declare(name, arity(sort)?)?,
            Some(("entrypoint", [_])) if start.is_some() => return Err(item.error("there is an entrypoint already")),
            Some(("entrypoint", [name])) => start = Some(system.find(name)?),
            Some(("rule", [left, right, attributes @ ..])) => add_rule(&mut system, left, right, guard(attributes)?)?,
            Some((head @ ("format" | "theory" | "fun" | "entrypoint" | "rule"), _)) => {
                return Err(item.error(format!("{head} has the wrong number of arguments")));
            }
            Some((head, _)) => return Err(item.error(format!("{head} is not supported in a transition system"))),
            None => return Err(item.expected("(fun ...), (entrypoint ...) or (rule ...)")),
        }
    }
    let start = start.ok_or_else(|| Span::START.error("the transition system has no entrypoint"))?;
    Ok(system.into_question(start, &Term::bool(true)))
}

fn only(expr: &Sexpr, supported: &str, what: &str) -> Result<(), Error> {
    match expr.symbol() == Some(supported) {
        true => Ok(()),
        false => Err(expr.error(format!("the {what} {} is not supported; munu reads {supported}", expr.excerpt()))),
    }
}

/// The last sort is the result, not a parameter.
fn arity(sort: &Sexpr) -> Result<usize, Error> {
    let sorts = match sort.application() {
        Some(("->", sorts @ [_, ..])) => sorts,
        _ => std::slice::from_ref(sort),
    };
    sorts.iter().try_for_each(|sort| only(sort, "Int", "sort"))?;
    Ok(sorts.len() - 1)
}

fn guard(attributes: &[Sexpr]) -> Result<Option<&Sexpr>, Error> {
    match attributes {
        [] => Ok(None),
        [key, guard] if key.keyword() == Some(":guard") => Ok(Some(guard)),
        [first, ..] => Err(match attributes.iter().find(|key| key.keyword().is_some_and(|key| key != ":guard")) {
            Some(other) => other.error(format!("the attribute {other} is not supported")),
            None => first.expected("one :guard and its formula"),
        }),
    }
}

/// One side of a rule: a location and its arguments.
fn state<'a>(system: &System, expr: &'a Sexpr) -> Result<(usize, &'a [Sexpr]), Error> {
    let (head, args) = expr.list().and_then(<[_]>::split_first).unwrap_or((expr, &[]));
    let location = system.find(head)?;
    match system.locations[location].arity {
        arity if arity == args.len() => Ok((location, args)),
        arity => Err(head.error(wrong_count(&head.to_string(), arity, args.len()))),
    }
}

fn add_rule(system: &mut System, left: &Sexpr, right: &Sexpr, guard: Option<&Sexpr>) -> Result<(), Error> {
    let ((source, patterns), (target, args)) = (state(system, left)?, state(system, right)?);
    let params = system.params(source, |index| patterns[index].symbol());
    let env = Env::default();
    let mut scope = env.scope();
    scope.allows_undeclared = true;
    // A variable met for the first time names the parameter. Any other pattern constrains it.
    let mut constrained = Vec::new();
    for (pattern, param) in patterns.iter().zip(&params) {
        match pattern.symbol().filter(|&name| !scope.is_local(name) && !matches!(name, "true" | "false")) {
            Some(name) => scope.define(name, param.clone()),
            None => constrained.push((pattern, param)),
        }
    }
    let mut conditions = Vec::new();
    for (pattern, param) in constrained {
        conditions.push(Term::of(Op::Equal, [param.clone(), scope.term_of(pattern, Sort::Int)?]));
    }
    let args = args.iter().map(|arg| scope.term_of(arg, Sort::Int)).collect::<Result<_, _>>()?;
    conditions.extend(guard.map(|guard| scope.formula(guard)).transpose()?);
    let mut variables = patterns.iter().filter_map(Sexpr::symbol).chain(scope.implicit.iter().map(Term::name));
    if let Some(name) = variables.find(|&name| system.locations.get(name).is_some_and(|found| found.arity == 0)) {
        return Err(left.error(format!("the location {name} stands inside a term, which is not supported")));
    }
    system.add_rule(source, scope.implicit.into_iter().collect(), &Term::of(Op::And, conditions), target, args);
    Ok(())
}
