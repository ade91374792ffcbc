//! Integer transition systems as equations.
//!
//! A location becomes the least predicate "every run from here ends":
//! `L(x) =mu AND over L's rules: forall y. guard => M(y)`.

pub mod ari;
mod booleans;
pub mod smtlib;

use super::names::is_built_in;
use super::terms::{call, conjunction};
use super::{Asked, Question};
use crate::kernel::{Equation, Fixpoint, Kind, Map, Op, Pred, Problem, Quantifier, Set, Sort, Term};
use crate::syntax::{Error, Sexpr};
use std::sync::Arc;

struct Location {
    sorts: Vec<Sort>,
    /// Made when they are first needed, so that they can take their names from a rule.
    params: Option<Vec<Term>>,
    steps: Vec<Term>,
}

#[derive(Default)]
struct System {
    locations: Map<Arc<str>, Location>,
}

fn guarded(guard: &Term, call: Term) -> Term {
    if matches!(guard.kind(), Kind::Bool(true)) { call } else { guard.implies(&call) }
}

/// The variables of the `exists` among a guard's conjuncts, and the guard with those free.
fn without_existentials(guard: &Term) -> (Set<Term>, Term) {
    let (mut vars, mut conjuncts): (Set<Term>, Vec<Term>) = Default::default();
    let (mut pending, mut seen) = (vec![guard.clone()], Set::default());
    while let Some(part) = pending.pop() {
        match part.kind() {
            _ if !seen.insert(part.clone()) => {}
            Kind::Apply(Op::And, inner) => pending.extend(inner.iter().rev().cloned()),
            Kind::Bind(Quantifier::Exists, written, body) => {
                // Two uses of an abbreviation bind the same variable, and each needs a value of its own.
                let unused = |var: &Term| if vars.contains(var) { var.fresh_copy() } else { var.clone() };
                let own = Vec::from_iter(written.iter().map(unused));
                pending.push(body.substitute(written, &own));
                vars.extend(own);
            }
            _ => conjuncts.push(part.clone()),
        }
    }
    (vars, conjunction(&conjuncts))
}

impl System {
    fn declare(&mut self, name: &Sexpr, sorts: Vec<Sort>) -> Result<(), Error> {
        let location = Location { sorts, params: None, steps: Vec::new() };
        match self.locations.insert(name.expect_symbol("the name of a location")?.into(), location) {
            Some(_) => Err(name.error(format!("the location {name} is already declared"))),
            None => Ok(()),
        }
    }

    /// A location's position among the declared ones.
    fn find(&self, expr: &Sexpr) -> Result<usize, Error> {
        let name = expr.expect_symbol("a location")?;
        let known = self.locations.keys().map(|name| &**name);
        let unknown = || expr.error(format!("the location {expr} is not declared")).suggest(name, known);
        self.locations.get_index_of(name).ok_or_else(unknown)
    }

    /// If the location has no parameters yet, `name_at` proposes a name for each.
    fn params<'a>(&mut self, location: usize, name_at: impl Fn(usize) -> Option<&'a str>) -> Vec<Term> {
        let Location { sorts, params, .. } = &mut self.locations[location];
        let new = |index| match name_at(index) {
            Some(name) => Term::var(name, sorts[index]),
            None => Term::var(format!("x{}", index + 1), sorts[index]),
        };
        params.get_or_insert_with(|| (0..sorts.len()).map(new).collect()).clone()
    }

    /// The guard and `args` are over the source's parameters and `locals`.
    fn add_rule(&mut self, source: usize, locals: Vec<Term>, guard: &Term, target: usize, args: Vec<Term>) {
        let (hidden, guard) = without_existentials(guard);
        let locals = locals.into_iter().chain(hidden).collect();
        let step = guarded(&guard, call(Pred(target as u64), &args));
        self.locations[source].steps.push(Term::bind(Quantifier::Forall, locals, step));
    }

    /// Asks whether every run ends that starts where `initial` holds of the start's parameters.
    fn into_question(mut self, start: usize, initial: &Term) -> Question {
        let params = self.params(start, |_| None);
        let state = self.start_state(&params);
        let start = Pred(start as u64);
        let goal = guarded(&initial.substitute(&params, &state), call(start, &state));
        let mut equations = Map::default();
        for index in 0..self.locations.len() {
            let (name, params) = (self.locations.keys()[index].clone(), self.params(index, |_| None));
            let body = Term::of(Op::And, std::mem::take(&mut self.locations[index].steps));
            equations.insert(Pred(index as u64), Equation { name, fixpoint: Fixpoint::Least, params, body });
        }
        let goal = Term::bind(Quantifier::Forall, state, goal);
        Question::new(Problem::closed(equations, goal), Asked::Termination(start))
    }

    /// A witness names these variables, so they get names that no printer has to change.
    fn start_state(&self, params: &[Term]) -> Vec<Term> {
        let mut taken = Set::default();
        let rename = |(index, param): (usize, &Term)| {
            let mut name = param.name().to_owned();
            while is_built_in(&name) || self.locations.contains_key(name.as_str()) || !taken.insert(name.clone()) {
                name = format!("{name}_{}", index + 1);
            }
            Term::var(name, param.sort())
        };
        params.iter().enumerate().map(rename).collect()
    }
}
