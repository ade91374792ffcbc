//! The ARI format: declared locations, and rules over variables that need no declaration.

use super::System;
use super::booleans::boolean_symbols;
use crate::formats::Question;
use crate::formats::terms::{Env, Scope, is_built_in_function, wrong_count};
use crate::kernel::{Map, Op, Set, Sort, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};

const ITEMS: [&str; 7] = ["format", "theory", "sort", "fun", "define-fun", "entrypoint", "rule"];

#[derive(Default)]
struct File {
    system: System,
    /// It has the functions from `define-fun`.
    env: Env,
    /// The file's own, which only a location's result may have.
    sorts: Set<String>,
}

pub fn read(text: &str) -> Result<Question, Error> {
    let (mut file, mut start) = (File::default(), None);
    for item in Reader::new(text.as_bytes()) {
        let item = item?;
        match item.application() {
            Some(("format", [name, ..])) => only(name, "LCTRS", "format")?,
            Some(("theory", [name])) => only(name, "Ints", "theory")?,
            Some(("meta-info", _)) => {}
            Some(("sort", [name])) => drop(file.sorts.insert(name.expect_symbol("the name of a sort")?.into())),
            Some(("fun", [name, sort])) => file.system.declare(name, file.parameter_sorts(sort)?)?,
            Some(("define-fun", [name, params, sort, body])) => file.define(name, params, sort, body)?,
            Some(("entrypoint", [_])) if start.is_some() => return Err(item.error("there is an entrypoint already")),
            Some(("entrypoint", [name])) => start = Some(file.system.find(name)?),
            Some(("rule", [left, right, attributes @ ..])) => file.add_rule(left, right, attributes)?,
            Some((head, _)) if ITEMS.contains(&head) => {
                return Err(item.error(format!("{head} has the wrong number of arguments")));
            }
            Some((head, _)) => return Err(item.error(format!("{head} is not supported in a transition system"))),
            None => return Err(item.expected("(fun ...), (entrypoint ...) or (rule ...)")),
        }
    }
    let start = start.ok_or_else(|| Span::START.error("the transition system has no entrypoint"))?;
    Ok(file.system.into_question(start, &Term::bool(true)))
}

fn only(expr: &Sexpr, supported: &str, what: &str) -> Result<(), Error> {
    match expr.symbol() == Some(supported) {
        true => Ok(()),
        false => Err(expr.error(format!("the {what} {} is not supported; munu reads {supported}", expr.excerpt()))),
    }
}

fn value_sort(expr: &Sexpr) -> Result<Sort, Error> {
    match expr.symbol() {
        Some("Int") => Ok(Sort::Int),
        Some("Bool") => Ok(Sort::Bool),
        _ => Err(expr.error(format!("the sort {} is not supported; munu reads Int and Bool", expr.excerpt()))),
    }
}

/// The values of `:guard` and of `:var`.
fn guard_and_variables(attributes: &[Sexpr]) -> Result<[Option<&Sexpr>; 2], Error> {
    let mut found = [None; 2];
    for attribute in attributes.chunks(2) {
        let key = attribute[0].keyword().ok_or_else(|| attribute[0].expected("one :guard and its formula"))?;
        let unknown = || attribute[0].error(format!("the attribute {key} is not supported"));
        let position = [":guard", ":var"].iter().position(|known| *known == key).ok_or_else(unknown)?;
        if attribute.len() == 1 || found[position].replace(&attribute[1]).is_some() {
            return Err(attribute[0].expected(&format!("one {key} and its value")));
        }
    }
    Ok(found)
}

impl File {
    /// The last sort is the result, not a parameter.
    fn parameter_sorts(&self, sort: &Sexpr) -> Result<Vec<Sort>, Error> {
        let (params, result) = match sort.application() {
            Some(("->", [params @ .., result])) => (params, result),
            _ => (&[][..], sort),
        };
        if !result.symbol().is_some_and(|name| self.sorts.contains(name)) {
            value_sort(result)?;
        }
        params.iter().map(value_sort).collect()
    }

    fn define(&mut self, name: &Sexpr, params: &Sexpr, sort: &Sexpr, body: &Sexpr) -> Result<(), Error> {
        value_sort(sort)?;
        self.env.define(name, Some(params), sort, body)
    }

    /// One side of a rule: a location and its arguments.
    fn state<'a>(&self, expr: &'a Sexpr) -> Result<(usize, &'a [Sexpr]), Error> {
        let (head, args) = expr.list().and_then(<[_]>::split_first).unwrap_or((expr, &[]));
        let location = self.system.find(head)?;
        match self.system.locations[location].sorts.len() {
            arity if arity == args.len() => Ok((location, args)),
            arity => Err(head.error(wrong_count(&head.to_string(), arity, args.len()))),
        }
    }

    /// A location with the name and the arity of a function would be taken for that function inside a term.
    fn refuse_inner_location(&self, term: &Sexpr) -> Result<(), Error> {
        for (part, (name, args)) in term.parts().filter_map(|part| Some((part, part.application()?))) {
            let is_location = self.system.locations.get(name).is_some_and(|found| found.sorts.len() == args.len());
            if is_location && (is_built_in_function(name) || self.env.get(name).is_some()) {
                return Err(part.error(format!("the location {name} stands inside a term, which is not supported")));
            }
        }
        Ok(())
    }

    fn add_rule(&mut self, left: &Sexpr, right: &Sexpr, attributes: &[Sexpr]) -> Result<(), Error> {
        let ((source, patterns), (target, args)) = (self.state(left)?, self.state(right)?);
        let [guard, declarations] = guard_and_variables(attributes)?;
        patterns.iter().chain(args).try_for_each(|term| self.refuse_inner_location(term))?;
        let params = self.system.params(source, |index| patterns[index].symbol());
        let (sorts, mut scope) = (self.system.locations[target].sorts.clone(), self.env.scope());
        scope.allows_undeclared = true;
        let is_new = |name: &str, scope: &Scope| {
            !scope.is_local(name) && !matches!(name, "true" | "false") && self.env.get(name).is_none()
        };

        // A variable met for the first time names the parameter. Any other pattern constrains it.
        let (mut named, mut constrained) = (Map::default(), Vec::new());
        for (pattern, param) in patterns.iter().zip(&params) {
            match pattern.symbol().filter(|name| is_new(name, &scope)) {
                Some(name) => scope.define(name, named.entry(name).or_insert(param.clone()).clone()),
                None => constrained.push((pattern, param)),
            }
        }
        let mut others = Vec::new();
        for entry in declarations.map_or(Ok(&[][..]), |list| list.expect_list("a list of (name Sort)"))? {
            let Some((name, [sort])) = entry.application() else { return Err(entry.expected("(name Sort)")) };
            if self.env.get(name).is_some() {
                return Err(entry.error(format!("{name} is defined already, so it cannot be a variable")));
            }
            if named.get(name).is_some_and(|param| Ok(param.sort()) != value_sort(sort)) {
                return Err(sort.error(format!("the location gives {name} another sort")));
            }
            others.push((name, value_sort(sort)?));
        }
        // Any further variable is an integer, unless its uses make it a formula.
        let flags = args.iter().zip(&sorts).filter(|(_, sort)| **sort == Sort::Bool).map(|(arg, _)| arg);
        let boolean_patterns = patterns.iter().zip(&params).filter(|(_, param)| param.sort() == Sort::Bool);
        let formulas = boolean_patterns.map(|(pattern, _)| pattern).chain(flags).chain(guard).collect();
        let declared = others.iter().filter(|(_, sort)| *sort == Sort::Bool).map(|(name, _)| *name).collect();
        let booleans = boolean_symbols(patterns.iter().chain(args).chain(guard), formulas, declared, &self.env);
        others.extend(booleans.into_iter().map(|name| (name, Sort::Bool)));
        for (name, sort) in others {
            if is_new(name, &scope) {
                let var = Term::var(name, sort);
                scope.implicit.insert(var.clone());
                scope.define(name, var);
            }
        }

        let mut conditions = Vec::new();
        for (pattern, param) in constrained {
            conditions.push(Term::of(Op::Equal, [param.clone(), scope.term_of(pattern, param.sort())?]));
        }
        let args = args.iter().zip(sorts).map(|(arg, sort)| scope.term_of(arg, sort)).collect::<Result<_, _>>()?;
        conditions.extend(guard.map(|guard| scope.formula(guard)).transpose()?);
        let mut variables = patterns.iter().filter_map(Sexpr::symbol).chain(scope.implicit.iter().map(Term::name));
        if let Some(name) =
            variables.find(|&name| self.system.locations.get(name).is_some_and(|found| found.sorts.is_empty()))
        {
            return Err(left.error(format!("the location {name} stands inside a term, which is not supported")));
        }
        self.system.add_rule(
            source,
            scope.implicit.into_iter().collect(),
            &Term::of(Op::And, conditions),
            target,
            args,
        );
        Ok(())
    }
}
