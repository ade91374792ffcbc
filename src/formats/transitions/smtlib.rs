//! The older format, in which SMT-LIB functions give the start and the transitions.

use super::System;
use crate::formats::Question;
use crate::formats::terms::{Env, Scope};
use crate::kernel::{Set, Sort, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};

pub fn read(text: &str) -> Result<Question, Error> {
    let mut system = System::default();
    let mut distinct = Set::default();
    let (mut init, mut next) = (None, None);
    let mut defined = Set::default();
    let items: Vec<Sexpr> = Reader::new(text.as_bytes()).collect::<Result<_, _>>()?;
    for item in &items {
        match item.application() {
            Some(("declare-sort", [name, arity])) if (name.symbol(), arity.numeral()) == (Some("Loc"), Some(0)) => {}
            Some(("declare-const", [name, sort])) if sort.symbol() == Some("Loc") => {
                system.declare(name, Vec::new())?
            }
            Some(("assert", [formula])) => match formula.application() {
                Some(("distinct", names)) if distinct.is_empty() => {
                    for name in names {
                        if !distinct.insert(system.find(name)?) {
                            return Err(name.error(format!("{name} is listed twice")));
                        }
                    }
                }
                _ => return Err(formula.expected("only one assertion, that the locations are distinct")),
            },
            Some(("define-fun", [name, params, sort, body])) if sort.symbol() == Some("Bool") => {
                match name.expect_symbol("a name")? {
                    text if !defined.insert(text) => return Err(name.error(format!("{name} is already defined"))),
                    "cfg_init" => check_helper(name, params, body, 1)?,
                    "cfg_trans2" => check_helper(name, params, body, 2)?,
                    "cfg_trans3" => {}
                    "init_main" => init = Some((params, body)),
                    "next_main" => next = Some((params, body)),
                    _ => return Err(name.error(format!("{name} is not supported; munu reads the one procedure main"))),
                }
            }
            Some(("set-info" | "set-logic" | "exit", _)) => {}
            _ => return Err(item.error(format!("{} is not supported in a transition system", item.excerpt()))),
        }
    }
    let missing = |name: &str| Span::START.error(format!("the transition system does not define {name}"));
    if let Some(name) = ["cfg_init", "cfg_trans2"].into_iter().find(|name| !defined.contains(name)) {
        return Err(missing(name));
    }
    if system.locations.len() > distinct.len().max(1) {
        return Err(Span::START.error("the transition system does not assert that all its locations are distinct"));
    }
    let (init, next) = (init.ok_or_else(|| missing("init_main"))?, next.ok_or_else(|| missing("next_main"))?);
    let arity = add_transitions(&mut system, next.0, next.1)?;
    let (start, initial) = start(&mut system, arity, init.0, init.1)?;
    Ok(system.into_question(start, &initial))
}

/// Names and sorts. The names differ.
fn parameters(list: &Sexpr) -> Result<Vec<(&str, &Sexpr)>, Error> {
    let mut seen = Set::default();
    let entries = list.expect_list("a list of (name Sort)")?.iter();
    let parameters = entries.map(|entry| match entry.application() {
        Some((name, [sort])) if seen.insert(name) => Ok((name, sort)),
        Some((name, [_])) => Err(entry.error(format!("{name} is bound twice"))),
        _ => Err(entry.expected("(name Sort)")),
    });
    parameters.collect()
}

/// The helpers are not expanded, so each must say that its pairs are equal and its last argument holds.
fn check_helper(name: &Sexpr, params: &Sexpr, body: &Sexpr, pairs: usize) -> Result<(), Error> {
    let (names, sorts): (Vec<&str>, Vec<&Sexpr>) = parameters(params)?.into_iter().unzip();
    let usual_sorts = std::iter::repeat_n("Loc", 2 * pairs).chain(["Bool"]).map(Some);
    let equates = |(part, pair): (&Sexpr, &[&str])| match part.application() {
        Some(("=", [left, right])) => [left.symbol(), right.symbol()] == [Some(pair[0]), Some(pair[1])],
        _ => false,
    };
    match body.application() {
        Some(("and", [equalities @ .., last]))
            if equalities.len() == pairs
                && sorts.iter().map(|sort| sort.symbol()).eq(usual_sorts)
                && equalities.iter().zip(names.chunks(2)).all(equates)
                && last.symbol() == names.last().copied() =>
        {
            Ok(())
        }
        _ => Err(name.error(format!("{name} does not have its standard definition, which alone is supported"))),
    }
}

/// The names of the program counter and of the integer variables.
struct State<'a> {
    counter: &'a str,
    variables: Vec<&'a str>,
}

impl<'a> State<'a> {
    fn new(params: &[(&'a str, &Sexpr)], list: &Sexpr) -> Result<State<'a>, Error> {
        let Some(((counter, _), rest)) = params.split_first().filter(|((_, sort), _)| sort.symbol() == Some("Loc"))
        else {
            return Err(list.error("each state must start with a parameter of sort Loc"));
        };
        if let Some((_, sort)) = rest.iter().find(|(_, sort)| sort.symbol() != Some("Int")) {
            return Err(sort.error(format!("the sort {} is not supported here; variables are Int", sort.excerpt())));
        }
        Ok(State { counter, variables: rest.iter().map(|(name, _)| *name).collect() })
    }

    /// The location that `counter` is compared with.
    fn location(&self, system: &System, counter: &Sexpr, location: &Sexpr) -> Result<usize, Error> {
        if counter.symbol() != Some(self.counter) {
            return Err(counter.expected(self.counter));
        }
        system.find(location)
    }

    fn bind(&self, scope: &mut Scope<'a>, values: &[Term]) {
        self.variables.iter().zip(values).for_each(|(name, value)| scope.define(name, value.clone()));
    }
}

fn check_counter_hides_nothing(system: &System, state: &State, list: &Sexpr) -> Result<(), Error> {
    match system.locations.contains_key(state.counter) {
        true => Err(list.error(format!("the parameter {} hides a location", state.counter))),
        false => Ok(()),
    }
}

/// Gives the number of variables. Old and new ones are paired by position, whatever their names.
fn add_transitions(system: &mut System, list: &Sexpr, body: &Sexpr) -> Result<usize, Error> {
    let params = parameters(list)?;
    if params.len() % 2 == 1 {
        return Err(list.error("next_main must take an old state and a new one of the same size"));
    }
    let (old, new) = params.split_at(params.len() / 2);
    let (old, new) = (State::new(old, list)?, State::new(new, list)?);
    [&old, &new].into_iter().try_for_each(|state| check_counter_hides_nothing(system, state, list))?;
    for index in 0..system.locations.len() {
        system.locations[index].sorts = vec![Sort::Int; old.variables.len()];
        system.params(index, |position| Some(old.variables[position]));
    }
    let transitions = match body.application() {
        Some(("or", transitions)) => transitions,
        _ => std::slice::from_ref(body),
    };
    let env = Env::default();
    for transition in transitions {
        let [counter, source, new_counter, target, guard] = match transition.application() {
            Some(("cfg_trans2", [a, b, c, d, e])) => [a, b, c, d, e],
            Some(("cfg_trans3", _)) => return Err(transition.error("cfg_trans3, a procedure call, is not supported")),
            _ => return Err(transition.expected("(cfg_trans2 pc source pc' target guard)")),
        };
        let (source, target) = (old.location(system, counter, source)?, new.location(system, new_counter, target)?);
        let values: Vec<Term> = new.variables.iter().map(|&name| Term::var(name, Sort::Int)).collect();
        let mut scope = env.scope();
        old.bind(&mut scope, &system.params(source, |_| None));
        new.bind(&mut scope, &values);
        system.add_rule(source, values.clone(), &scope.formula(guard)?, target, values);
    }
    Ok(old.variables.len())
}

/// The start location, and the condition on its parameters.
fn start(system: &mut System, arity: usize, list: &Sexpr, body: &Sexpr) -> Result<(usize, Term), Error> {
    let state = State::new(&parameters(list)?, list)?;
    check_counter_hides_nothing(system, &state, list)?;
    if state.variables.len() != arity {
        return Err(list.error("init_main and next_main differ in their number of variables"));
    }
    let Some(("cfg_init", [counter, location, condition])) = body.application() else {
        return Err(body.expected("(cfg_init pc start condition)"));
    };
    let start = state.location(system, counter, location)?;
    let env = Env::default();
    let mut scope = env.scope();
    state.bind(&mut scope, &system.params(start, |_| None));
    Ok((start, scope.formula(condition)?))
}
