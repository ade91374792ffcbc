//! The commands about systems: their states, actions, views and invariants, and the checks on them.

use super::Context;
use super::updates::updates;
use crate::formats::temporal::{
    Action, Fairness, Induction, Invariant, Operators, Prenex, Runs, SCRIPT_OPERATORS, System, prenex,
};
use crate::formats::terms::{Definition, Scope, conjunction, is_countable};
use crate::formats::{Asked, Question};
use crate::kernel::{Claim, Literal, Pred, Problem, Set, Term};
use crate::syntax::{Error, Sexpr, Span};
use std::sync::Arc;

/// An abbreviation that may read a system's state.
pub(super) struct View {
    pub name: Arc<str>,
    definition: Definition,
}

/// The entries that belong to a system.
fn owned_by<'a, T>(entries: &'a [(Arc<str>, T)], system: &'a System) -> impl Iterator<Item = &'a T> {
    entries.iter().filter(|(owner, _)| *owner == system.name).map(|(_, entry)| entry)
}

/// Adds the entry, or writes it over an earlier one.
fn put<T>(entries: &mut Vec<(Arc<str>, T)>, earlier: Option<usize>, entry: (Arc<str>, T)) {
    match earlier {
        Some(position) => entries[position] = entry,
        None => entries.push(entry),
    }
}

impl Context {
    /// The names of the systems, and of their variables and views.
    pub fn system_names(&self) -> impl Iterator<Item = &str> {
        let own =
            self.systems.values().flat_map(|system| system.variables.iter().map(Term::name).chain([&*system.name]));
        own.chain(self.views.iter().map(|(_, view)| &*view.name))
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

    fn scope_of<'a>(&'a self, system: &'a System) -> Scope<'a> {
        let mut scope = self.env.scope();
        system.variables.iter().for_each(|var| scope.define(var.name(), var.clone()));
        scope.views = owned_by(&self.views, system).map(|view| (&*view.name, &view.definition)).collect();
        scope
    }

    /// The same, where `enabled` may stand too.
    fn scope_with_actions<'a>(&'a self, system: &'a System) -> Scope<'a> {
        let mut scope = self.scope_of(system);
        scope.actions = Some(owned_by(&self.actions, system).collect());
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
        let updates = updates(system, &guard, assignments, &mut scope)?;
        let (fairness, fair_for) = fairness(attributes, &params)?;
        let action = Action { fairness, fair_for, ..Action::new(symbol, params, guard, updates) };
        let owner = system.name.clone();
        put(&mut self.actions, earlier, (owner, action));
        Ok(())
    }

    pub(super) fn define_view(&mut self, [owner, name, binders, sort, body]: [&Sexpr; 5]) -> Result<(), Error> {
        let (system, symbol) = (self.system(owner)?, self.env.new_name(name)?);
        let mut scope = self.scope_of(system);
        if scope.is_local(symbol) || scope.views.contains_key(symbol) {
            return Err(name.error(format!("{owner} has a variable or a view {name} already")));
        }
        let params = scope.bind(binders)?;
        let definition = Definition::new(params, scope.term_of(body, self.env.sort(sort)?)?);
        self.views.push((system.name.clone(), View { name: symbol.into(), definition }));
        Ok(())
    }

    pub(super) fn define_invariant(&mut self, owner: &Sexpr, name: &Sexpr, expr: &Sexpr) -> Result<(), Error> {
        let (system, symbol) = (self.system(owner)?, name.expect_symbol("the name of an invariant")?);
        let earlier = self.invariants.iter().position(|(owner, own)| *owner == system.name && *own.name == *symbol);
        if earlier.is_some_and(|position| !self.may_replace(position, |frame| frame.invariants)) {
            return Err(name.error(format!("{owner} has an invariant {name} already")));
        }
        let formula = self.scope_with_actions(system).formula(expr)?;
        if formula.has_calls() {
            return Err(expr.error("an invariant cannot mention a predicate"));
        }
        let owner = system.name.clone();
        put(&mut self.invariants, earlier, (owner, Invariant { name: symbol.into(), formula }));
        Ok(())
    }

    /// Nothing rests on it. It is offered with each constant of the right sort in place of a variable.
    pub(super) fn suggest_ranking(
        &mut self,
        owner: &Sexpr,
        binders: &Sexpr,
        components: &[Sexpr],
    ) -> Result<(), Error> {
        let system = self.system(owner)?;
        let mut scope = self.scope_with_actions(system);
        let ghosts = scope.bind(binders)?;
        let components = components.iter().map(|expr| scope.number(expr)).collect::<Result<_, _>>()?;
        let (literal, params) = (Literal { pred: Pred(u64::MAX), positive: true }, system.variables.clone());
        let claim = Claim { literal, params, ghosts, region: Term::bool(true), measure: vec![components] };
        self.system_suggestions.push((system.name.clone(), claim));
        Ok(())
    }

    /// The system with its actions and invariants, and all else that these or the further formulas rest on.
    fn induction(&self, system: &System, further: &[&Term], span: Span) -> Result<Induction, Error> {
        let invariants = Vec::from_iter(owned_by(&self.invariants, system).cloned());
        let system = System { actions: owned_by(&self.actions, system).cloned().collect(), ..system.clone() };
        let guards = system.actions.iter().map(|action| &action.guard);
        let formulas = guards.chain([&system.initial]).chain(further.iter().copied());
        let mut base = self.problem(conjunction(formulas), span)?;
        let updates = system.actions.iter().flat_map(|action| &action.updates);
        let others = updates.chain(invariants.iter().map(|invariant| &invariant.formula));
        base.add_functions(self.env.relation_functions_in(others));
        Ok(Induction { system: Arc::new(system), base, invariants })
    }

    pub fn system_to_run(&self, name: &Sexpr) -> Result<Induction, Error> {
        let system = self.system(name)?;
        if self.refusals.withholds_verdicts() {
            return Err(name.error("there is no run, since a command in scope was refused"));
        }
        self.induction(system, &[], name.span)
    }

    pub(super) fn check_inductive(&self, name: &Sexpr) -> Result<Question, Error> {
        let induction = self.induction(self.system(name)?, &[], name.span)?;
        let question =
            self.question(induction.problem_keeping(&induction.conjunction(), &Term::bool(true)), Asked::Inductiveness);
        Ok(Question { induction: Some(Arc::new(induction)), ..question })
    }

    pub(super) fn check_property(&self, name: &Sexpr, expr: &Sexpr) -> Result<Question, Error> {
        let system = self.system(name)?;
        let asked = self.property(system, expr)?;
        let mentioned = Vec::from_iter(asked.operators.arguments().chain([&asked.property]));
        let induction = self.induction(system, &mentioned, expr.span)?;
        let mut question = Question::about_property(induction, asked);
        let translation = question.translation.clone().expect("it is about a system");
        let offered =
            owned_by(&self.system_suggestions, system).flat_map(|claim| claim.at_constants(&question.problem));
        let own = offered.flat_map(|claim| translation.claims(&claim, &question.problem));
        let suggestions = Vec::from_iter(self.suggestions_for(&question.problem).into_iter().chain(own));
        (question.suggestions, question.lacks_assertion) = (suggestions, self.refusals.withholds_verdicts());
        Ok(question)
    }

    fn property(&self, system: &System, expr: &Sexpr) -> Result<Prenex, Error> {
        let mut scope = self.scope_with_actions(system);
        scope.operators = Operators::new(SCRIPT_OPERATORS);
        let property = scope.property(expr)?;
        // The variables become constants, so each needs a name of its own.
        let mut taken = Set::from_iter(system.variables.iter().map(|var| var.name().to_owned()));
        let mut rename = |written: &str| {
            let mut names = [written.to_owned()].into_iter().chain((2..).map(|number| format!("{written}_{number}")));
            names.find(|name| self.env.get(name).is_none() && taken.insert(name.clone())).expect("an unused name")
        };
        prenex(property, scope.operators, &mut rename).map_err(|operator| {
            expr.error(format!("{operator} stands under a quantifier that cannot be moved to the front as a forall"))
        })
    }
}

impl Problem {
    /// Makes constants of those that are none yet.
    pub(super) fn add_functions(&mut self, functions: impl IntoIterator<Item = (Term, usize)>) {
        for (function, arity) in functions {
            if self.vocabulary.functions.insert(function.clone(), arity).is_none() {
                self.constants.push(function);
            }
        }
    }
}

/// With the parameters after `:for`.
fn fairness(attributes: &[Sexpr], params: &[Term]) -> Result<(Option<Fairness>, Vec<Term>), Error> {
    let (mut fairness, mut fair_for) = (None, None);
    for attribute in attributes.chunks(2) {
        match (attribute[0].keyword(), attribute) {
            (Some(":fair"), [_, kind]) if fairness.is_none() => {
                fairness = Some(match kind.symbol() {
                    Some("weak") => Fairness::Weak,
                    Some("strong") => Fairness::Strong,
                    _ => return Err(kind.expected("weak or strong")),
                })
            }
            (Some(":for"), [_, names]) if fair_for.is_none() => fair_for = Some(named_params(names, params)?),
            _ if fairness.is_some() && fair_for.is_none() => {
                return Err(attribute[0].expected(":for and a list of parameters"));
            }
            _ => return Err(attribute[0].expected(":fair weak or :fair strong")),
        }
    }
    if fairness.is_none() && fair_for.is_some() {
        return Err(attributes[0].error(":for needs :fair weak or :fair strong"));
    }
    Ok((fairness, fair_for.unwrap_or_default()))
}

fn named_params(names: &Sexpr, params: &[Term]) -> Result<Vec<Term>, Error> {
    let mut named = Set::default();
    for name in names.list().filter(|names| !names.is_empty()).ok_or_else(|| names.expected("a list of parameters"))? {
        let symbol = name.expect_symbol("the name of a parameter")?;
        let Some(param) = params.iter().find(|param| param.name() == symbol) else {
            return Err(name
                .error(format!("{name} is no parameter of this action"))
                .suggest(symbol, params.iter().map(Term::name)));
        };
        if !is_countable(param.sort()) {
            return Err(
                name.error(format!("no run can be fair to each of the uncountably many values of {}", param.sort()))
            );
        }
        if !named.insert(param.clone()) {
            return Err(name.error(format!("{name} is named twice")));
        }
    }
    Ok(Vec::from_iter(named))
}
