//! The commands that state problems: declarations, assertions, scopes and checks.
//!
//! A [`Context`] neither solves nor prints, so running, converting and checking
//! a script all see the same problems. A command that fails changes nothing.

mod assertions;
mod commands;
mod declarations;
mod label;
mod lacking;
mod questions;
mod refusals;
mod satisfiability;
mod scopes;
mod suggestions;
mod systems;
mod updates;
mod vmt;

pub use commands::{COMMANDS, command, is_command, is_unsupported, misused, unknown_command};
pub use label::Label;

pub use vmt::{Properties, asks_nothing, read_vmt};

use super::horn::Relation;
use super::temporal::{Action, Invariant, System};
use super::{Asked, Question};
use crate::formats::terms::Env;
use crate::kernel::{Claim, Equation, Literal, Map, Pred, Problem, Set, Term};
use crate::syntax::{Error, Reader, Sexpr, Span};
use assertions::Assertion;
use refusals::Refusals;
use scopes::Frame;
use std::sync::Arc;
use systems::View;

/// What a command did.
pub enum Step {
    /// Earlier answers still stand.
    Declared,
    /// Earlier answers are out of date.
    Changed,
    Asks(Box<Question>),
    /// It needs a sort that munu lacks, or is of a foreign language, as an earlier error has said.
    Skipped,
    /// It is not about the problem.
    Other,
}

#[derive(Default)]
pub struct Context {
    env: Env,
    equations: Map<Pred, Equation>,
    /// What each of those calls, in the same order. Every check asks for it.
    callees: Map<Pred, Set<Literal>>,
    relations: Map<Pred, Relation>,
    /// The Boolean constants, each with the relation that it is in Horn clauses.
    flags: Map<Term, Pred>,
    assertions: Vec<Assertion>,
    /// What the last `check-sat-assuming` added to those.
    assumed: Vec<Assertion>,
    suggestions: Vec<Claim>,
    /// Without their actions, which may be added in later scopes.
    systems: Map<Arc<str>, System>,
    /// Each with the name of its system.
    actions: Vec<(Arc<str>, Action)>,
    views: Vec<(Arc<str>, View)>,
    invariants: Vec<(Arc<str>, Invariant)>,
    system_suggestions: Vec<(Arc<str>, Claim)>,
    refusals: Refusals,
    vmt: vmt::Marks,
    /// Those of [`Context::closing_questions`] that [`Context::next_question`] has yet to give.
    closing: Option<Properties>,
    frames: Vec<Frame>,
    is_horn_logic: bool,
    /// A person at a terminal sees that an assertion was refused, and may go on without it.
    pub forgives_refusals: bool,
    /// Such a person may also write an equation or an action again, to mend it.
    pub allows_replacing: bool,
    has_global_declarations: bool,
}

impl Context {
    pub fn env(&self) -> &Env {
        &self.env
    }

    pub fn execute(&mut self, command: &Sexpr) -> Result<Step, Error> {
        self.vmt.observe(command);
        let step = self.dispatch_with_lists(command).and_then(|step| self.vmt.admit(step, command));
        let step = step.inspect(|step| self.note_success(command, step));
        step.or_else(|error| {
            let error = self.note_failure(command, error);
            self.after_failure(command, error)
        })
    }

    /// A command that lacks only z3's built-in lists is tried again with them.
    fn dispatch_with_lists(&mut self, command: &Sexpr) -> Result<Step, Error> {
        let mark = self.env.mark();
        match self.dispatch(command) {
            Err(error) if self.env.supply_list(&error) => {
                self.dispatch(command).inspect_err(|_| self.env.restore(mark))
            }
            outcome => outcome,
        }
    }

    fn dispatch(&mut self, expr: &Sexpr) -> Result<Step, Error> {
        let declared = |()| Step::Declared;
        let changed = |()| Step::Changed;
        let asks = |question| Step::Asks(Box::new(question));
        match expr.application().ok_or_else(|| misused(expr))? {
            ("declare-pred", [name, sorts]) => self.declare_pred(name, sorts).map(declared),
            ("declare-const", [name, sort]) => self.declare_const(name, sort).map(declared),
            ("declare-fun", [name, sorts, sort]) => self.declare_fun(name, sorts, sort).map(declared),
            ("declare-rel", [name, sorts, ..]) => self.declare_rel(name, sorts).map(|_| Step::Declared),
            ("declare-var", [name, sort]) => self.declare_var(name, sort).map(declared),
            ("define-fun", [name, params, sort, body]) => self.define(name, Some(params), sort, body).map(declared),
            ("define-const", [name, sort, body]) => self.define(name, None, sort, body).map(declared),
            ("define-sort", [name, params, body]) => self.env.define_sort(name, params, body).map(declared),
            ("declare-sort", [name, arity @ ..]) if arity.len() <= 1 => {
                self.env.declare_sort(name, arity.first(), false).map(declared)
            }
            ("declare-finite-sort", [name]) => self.env.declare_sort(name, None, true).map(declared),
            ("declare-sort-parameter", [name]) => self.env.declare_sort_parameter(name).map(declared),
            ("declare-datatype", [name, body]) => self.env.declare_datatype(name, body).map(declared),
            ("declare-datatypes", [names, bodies]) => self.env.declare_datatypes(names, bodies).map(declared),
            ("define-fun-rec", [name, params, sort, body]) => {
                self.env.define_recursive(&[[name, params, sort, body]]).map(declared)
            }
            ("define-funs-rec", [signatures, bodies]) => self.define_group(signatures, bodies).map(declared),
            ("set-logic", [name]) => self.set_logic(name).map(declared),
            ("assert-equation", [kind, name, params, body]) => self.add_equation(kind, name, params, body).map(changed),
            ("assert", [formula]) => self.assert(formula, false, None).map(changed),
            ("rule", [formula, name @ ..]) if name.len() <= 1 || is_bounded(name) => {
                self.assert(formula, true, name.first()).map(changed)
            }
            ("suggest", [literal, params, region, attributes @ ..]) => {
                self.suggest(literal, params, region, attributes).map(declared)
            }
            ("declare-system", [name, variables, initial]) => {
                self.declare_system(name, variables, initial).map(declared)
            }
            ("define-action", [system, name, params, guard, updates, attributes @ ..]) => {
                self.define_action([system, name, params, guard, updates], attributes).map(changed)
            }
            ("define-view", [system, name, params, sort, body]) => {
                self.define_view([system, name, params, sort, body]).map(declared)
            }
            ("define-invariant", [system, name, formula]) => self.define_invariant(system, name, formula).map(changed),
            ("suggest-ranking", [system, binders, components @ ..]) if !components.is_empty() => {
                self.suggest_ranking(system, binders, components).map(declared)
            }
            ("check-inductive", [system]) => self.check_inductive(system).map(asks),
            ("check-property", [system, property, label @ ..]) => {
                Label::read(label).and_then(|_| self.check_property(system, property)).map(asks)
            }
            ("push", count @ ([] | [_])) => self.push(count.first()).map(declared),
            ("pop", count @ ([] | [_])) => self.pop(count.first(), expr).map(changed),
            (name @ ("reset" | "reset-assertions"), []) => {
                self.is_horn_logic &= name != "reset";
                self.has_global_declarations &= name != "reset";
                self.clear();
                if !self.has_global_declarations {
                    self.vmt = vmt::Marks::default();
                }
                Ok(Step::Changed)
            }
            ("check-valid", [formula, label @ ..]) => {
                Label::read(label).and_then(|_| self.check_valid(formula)).map(asks)
            }
            // A tactic says how to search, and not what is asked.
            ("check-sat", []) | ("check-sat-using", [_, ..]) => self.check_sat_assuming(&[]).map(asks),
            ("check-sat-assuming", [terms]) => {
                self.check_sat_assuming(terms.expect_list("a list of formulas")?).map(asks)
            }
            ("set-option", [key, value]) if key.keyword() == Some(":global-declarations") => {
                let flag = value.symbol().and_then(|word| word.parse().ok());
                self.has_global_declarations = flag.unwrap_or(self.has_global_declarations);
                Ok(Step::Other)
            }
            ("query", [goal, attributes @ ..]) if attributes.first().is_none_or(|key| key.keyword().is_some()) => {
                self.query(goal, attributes).map(asks)
            }
            ("find-bounds", [name]) => self.find_bounds(name).map(asks),
            (name, _) if is_unsupported(name) || is_for_session(name) => Ok(Step::Other),
            _ => Err(misused(expr)),
        }
    }

    fn set_logic(&mut self, name: &Sexpr) -> Result<(), Error> {
        self.is_horn_logic = name.expect_symbol("the name of a logic")? == "HORN";
        Ok(())
    }

    /// Executes commands up to the next one that asks something. At the end, or at `exit`, come the closing questions.
    pub fn next_question(&mut self, commands: &mut Reader<&[u8]>) -> Option<Result<Question, Error>> {
        if self.closing.is_none() {
            if let Some(outcome) = self.next_check(commands) {
                return Some(outcome);
            }
            let closing = self.closing_questions();
            self.closing = Some(Properties::default());
            match closing {
                Ok(properties) => self.closing = Some(properties),
                Err(error) => return Some(Err(error)),
            }
        }
        self.closing.as_mut()?.next().map(Ok)
    }

    fn next_check(&mut self, commands: &mut Reader<&[u8]>) -> Option<Result<Question, Error>> {
        loop {
            let command = match commands.next()? {
                Ok(command) => command,
                Err(error) => {
                    self.note_refusal(commands.broken_head());
                    return Some(Err(error));
                }
            };
            match self.execute(&command) {
                Ok(Step::Asks(question)) => return Some(Ok(*question)),
                Ok(_) if matches!(command.application(), Some(("exit", []))) => return None,
                Ok(_) => {}
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

/// z3 takes a bound after a rule's name, and ignores it.
fn is_bounded(rest: &[Sexpr]) -> bool {
    matches!(rest, [_, bound] if bound.numeral::<u64>().is_some())
}

fn is_for_session(name: &str) -> bool {
    command(name).is_some()
        && (name.starts_with("get-")
            || matches!(
                name,
                "set-option"
                    | "set-info"
                    | "echo"
                    | "help"
                    | "exit"
                    | "play"
                    | "move"
                    | "simulate"
                    | "explore"
                    | "check-goals"
            ))
}

/// The first check of a script that has no error before it, or else its closing questions. There is at least one.
pub fn first_questions(text: &str) -> Result<impl Iterator<Item = Question> + use<>, Error> {
    let (mut context, mut commands) = (Context::default(), Reader::new(text.as_bytes()));
    while let Some(question) = context.next_question(&mut commands).transpose()? {
        if question.lacks_assertion {
            return Err(Span::START.error("the first check rests on a command that is not supported"));
        }
        if !matches!(question.asked, Asked::Bounds(_)) {
            return Ok([question].into_iter().chain(context.closing.unwrap_or_default()));
        }
    }
    Err(Span::START.error("the script has no check-valid, check-sat, check-property or query"))
}

/// The problem of a script's first question or, if it asks nothing, its equations alone.
pub fn first_problem(text: &str) -> Result<Arc<Problem>, Error> {
    let (mut context, mut commands) = (Context::default(), Reader::new(text.as_bytes()));
    match context.next_question(&mut commands).transpose()? {
        Some(question) => Ok(question.problem),
        None => context.problem(Term::bool(true), Span::START).map(Arc::new),
    }
}
