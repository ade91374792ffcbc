//! `declare-system`, `define-action` and `check-property`.

use super::Context;
use crate::formats::temporal::{Action, Fairness, Operators, Runs, SCRIPT_OPERATORS, System, translate};
use crate::formats::terms::{Scope, conjunction};
use crate::formats::{Asked, Question};
use crate::kernel::{Set, Term};
use crate::syntax::{Error, Sexpr};
use std::sync::Arc;

impl Context {
    /// The names of the systems, and of their variables.
    pub fn system_names(&self) -> impl Iterator<Item = &str> {
        self.systems.values().flat_map(|system| system.variables.iter().map(Term::name).chain([&*system.name]))
    }

    /// As it was declared, without its actions.
    pub(super) fn system(&self, name: &Sexpr) -> Result<&System, Error> {
        let symbol = name.expect_symbol("the name of a system")?;
        self.systems.get(symbol).ok_or_else(|| {
            let error = name.error(format!("unknown system {name}; declare it with declare-system"));
            let error = Error { lacking_sort: self.env.lacking_sort(symbol), ..error };
            error.suggest(symbol, self.systems.keys().map(|known| &**known))
        })
    }

    fn actions_of<'a>(&'a self, system: &'a System) -> impl Iterator<Item = &'a Action> {
        self.actions.iter().filter(|(owner, _)| *owner == system.name).map(|(_, action)| action)
    }

    fn scope_of<'a>(&'a self, system: &'a System) -> Scope<'a> {
        let mut scope = self.env.scope();
        system.variables.iter().for_each(|var| scope.define(var.name(), var.clone()));
        scope
    }

    pub(super) fn declare_system(&mut self, name: &Sexpr, binders: &Sexpr, initial: &Sexpr) -> Result<(), Error> {
        let symbol: Arc<str> = name.expect_symbol("the name of a system")?.into();
        if self.systems.contains_key(&symbol) {
            return Err(name.error(format!("{name} is already declared")));
        }
        let mut scope = self.env.scope();
        let (variables, initial) = (scope.bind(binders)?, scope.formula(initial)?);
        let (inputs, actions) = (Vec::new(), Vec::new());
        self.systems.insert(
            symbol.clone(),
            System { name: symbol, variables, initial, inputs, actions, runs: Runs::Stuttering },
        );
        Ok(())
    }

    pub(super) fn define_action(&mut self, parts: [&Sexpr; 5], attributes: &[Sexpr]) -> Result<(), Error> {
        let [owner, name, binders, guard, assignments] = parts;
        let (system, symbol) = (self.system(owner)?, name.expect_symbol("the name of an action")?);
        if symbol == Action::DEADLOCK {
            return Err(name.error("deadlock names the step of a state without an enabled action"));
        }
        let earlier = self.actions.iter().position(|(owner, action)| *owner == system.name && *action.name == *symbol);
        if earlier.is_some_and(|position| !self.may_replace(position, |frame| frame.actions)) {
            return Err(name.error(format!("{owner} has an action {name} already")));
        }
        let mut scope = self.scope_of(system);
        let (params, guard) = (scope.bind(binders)?, scope.formula(guard)?);
        let updates = updates(system, assignments, &mut scope)?;
        let action = Action { name: symbol.into(), params, guard, updates, fairness: fairness(attributes)? };
        match earlier {
            Some(position) => self.actions[position].1 = action,
            None => self.actions.push((system.name.clone(), action)),
        }
        Ok(())
    }

    pub(super) fn check_property(&self, name: &Sexpr, expr: &Sexpr) -> Result<Question, Error> {
        let system = self.system(name)?;
        let mut scope = self.scope_of(system);
        scope.operators = Operators::new(SCRIPT_OPERATORS);
        let property = scope.property(expr)?;
        let system = System { actions: self.actions_of(system).cloned().collect(), ..system.clone() };
        let (operators, span) = (scope.operators, expr.span);
        let guards = system.actions.iter().map(|action| &action.guard);
        let mentioned = conjunction(guards.chain([&system.initial, &property]).chain(operators.arguments()));
        let base = self.problem(mentioned, span)?;
        let (problem, translation) = translate(Arc::new(system), &property, operators, base);
        let mut question = self.question(problem, Asked::Validity);
        let own = self.system_suggestions.iter().filter(|(owner, _)| *owner == translation.system.name);
        question.suggestions.extend(own.flat_map(|(_, claim)| translation.claims(claim, &question.problem)));
        Ok(Question { translation: Some(Arc::new(translation)), ..question })
    }
}

fn updates<'a>(system: &System, assignments: &'a Sexpr, scope: &mut Scope<'a>) -> Result<Vec<Term>, Error> {
    let (mut updates, mut assigned) = (system.variables.clone(), Set::default());
    for entry in assignments.expect_list("a list of (variable term)")? {
        let Some((name, [value])) = entry.application() else { return Err(entry.expected("(variable term)")) };
        let Some(position) = system.variables.iter().position(|var| var.name() == name) else {
            let error = entry.error(format!("{name} is no variable of {}", system.name));
            return Err(error.suggest(name, system.variables.iter().map(Term::name)));
        };
        if !assigned.insert(position) {
            return Err(entry.error(format!("{name} is updated twice")));
        }
        updates[position] = scope.term_of(value, system.variables[position].sort())?;
        if updates[position].has_calls() {
            return Err(
                value.error("an update cannot call a predicate; give the action a parameter, and test it in the guard")
            );
        }
    }
    Ok(updates)
}

fn fairness(attributes: &[Sexpr]) -> Result<Option<Fairness>, Error> {
    match attributes {
        [] => Ok(None),
        [key, kind] if key.keyword() == Some(":fair") => match kind.symbol() {
            Some("weak") => Ok(Some(Fairness::Weak)),
            Some("strong") => Ok(Some(Fairness::Strong)),
            _ => Err(kind.expected("weak or strong")),
        },
        [first, ..] => Err(first.expected(":fair weak or :fair strong")),
    }
}
