//! What a verdict means, and what stood in the way of one.

use super::phrases::{assignments, introduced};
use crate::formats::{Asked, Question};
use crate::kernel::Term;
use crate::logic::{Fixpoint, Model, Pred, lower};
use crate::syntax::quote_symbol;

const MOST_NAMES: usize = 8;

/// `values` are a counterexample, or an example for the leading `exists`.
pub fn conclusion(asked: Asked, valid: bool, values: &Model) -> String {
    let with = |words: &str| introduced(words, &assignments(&values.0));
    match (asked, valid) {
        (Asked::Validity, true) => format!("The query holds{}.", with("for")),
        (Asked::Validity, false) => format!("The query fails{}.", with("for")),
        (Asked::Inductiveness, true) => "The invariants hold at the start, and every action keeps them.".into(),
        (Asked::Inductiveness, false) => "The invariants are not inductive.".into(),
        (Asked::Bounds(_), _) => "The bounds hold.".into(),
        (Asked::Satisfiability, true) => "The clauses have a model: they derive no contradiction.".into(),
        (Asked::Satisfiability, false) => "The clauses derive a contradiction.".into(),
        (Asked::Consistency, true) => "No values of the constants satisfy the assertions.".into(),
        (Asked::Consistency, false) => format!("The assertions are satisfied{}.", with("by")),
        (Asked::Derivability, true) => "The rules do not derive the query.".into(),
        (Asked::Derivability, false) => "The rules derive the query.".into(),
        (Asked::Realizability, true) => {
            "The system wins from every start. --controller writes a program that does.".into()
        }
        (Asked::Realizability, false) => format!("The environment wins{}.", with("from the start with")),
        (Asked::Termination(_), true) => "Every run ends.".into(),
        (Asked::Termination(_), false) => format!("Some run{} never ends.", with("that starts with")),
    }
}

/// The same for a property of a system, whose initial state the run shows.
pub fn property_conclusion(valid: bool, constants: &Model) -> String {
    match valid {
        true => "The property holds on every fair run.".into(),
        false => format!("The property fails{}.", introduced("for", &assignments(&constants.0))),
    }
}

/// The values that the constants have in a run.
pub fn constants(values: &Model) -> String {
    format!("The run is for {}.", assignments(&values.0))
}

/// A note on the constants of Horn clauses, which their author may have taken for variables.
pub fn chosen_constants(question: &Question) -> Option<String> {
    if question.asked != Asked::Consistency || question.clauses.is_empty() {
        return None;
    }
    let mentioned = Term::free_vars(question.problem.formulas());
    let constants = question.problem.constants.iter().filter(|constant| mentioned.contains(*constant));
    let names = Vec::from_iter(constants.map(|constant| quote_symbol(constant.name())));
    let subject = match &names[..] {
        [] => return None,
        [name] => format!("the constant {name} is"),
        _ => format!("the constants {} are", names.join(", ")),
    };
    Some(format!(
        "Note: {subject} chosen, not quantified: sat says only that the clauses have a model for some value. \
         To mean every value, bind it with forall in each clause."
    ))
}

pub fn dead_end(location: &str, state: &Model) -> String {
    format!("the system has no move at {location}{}, whatever the inputs", introduced("with", &assignments(&state.0)))
}

/// Names the component that a search left open, and what to try on it.
pub fn resistance(question: &Question, resisting: &[Pred]) -> Vec<String> {
    let equations: Vec<_> = resisting.iter().filter_map(|pred| question.problem.equations.get(pred)).collect();
    let Some(first) = equations.first() else { return Vec::new() };
    if let Some(translation) = &question.translation {
        return vec![call_for_suggestion(&quote_symbol(&translation.system.name))];
    }
    let mut names: Vec<String> = equations.iter().take(MOST_NAMES).map(|e| quote_symbol(&e.name).into()).collect();
    if equations.len() > MOST_NAMES {
        names.push(format!("and {} more", equations.len() - MOST_NAMES));
    }
    let has = |fixpoint| equations.iter().any(|equation| equation.fixpoint == fixpoint);
    let kind = match (has(Fixpoint::Least), has(Fixpoint::Greatest)) {
        (true, true) => "which alternates between mu and nu",
        (true, false) => "a least fixed point",
        (false, _) => "a greatest fixed point",
    };
    let mut lines = vec![format!("What resisted is the component of {}, {kind}.", names.join(", "))];
    if equations.iter().any(|equation| lower(&equation.body).is_nonlinear()) {
        lines.push("Its arithmetic is nonlinear; a linear abstraction of it may go through.".into());
    }
    let name = quote_symbol(&first.name);
    lines.push(match question.asked {
        Asked::Validity | Asked::Bounds(_) => {
            format!("Try (find-bounds {name}) to see where it is decided, a narrower query, or another --seed.")
        }
        _ => format!("Try another --seed, or `munu convert` and then (find-bounds {name}) to see where it is decided."),
    });
    lines.push(call_for_suggestion(&name));
    lines
}

fn call_for_suggestion(name: &str) -> String {
    format!("If you know an invariant or a ranking, offer it with (suggest {name} ...).")
}
