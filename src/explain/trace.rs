//! A trace of equations, as a table and a sentence on how it ends.

use super::infix::infix;
use super::phrases::{assignments, confinement, ground_call, introduced, name_of, value_text};
use super::table::{Row, table};
use crate::evidence::{Ending, Repeated, Step, Trace};
use crate::formats::Asked;
use crate::logic::{Map, Names, Set, Term, lower};
use crate::syntax::quote_symbol;

pub fn trace(trace: &Trace, asked: Asked) -> Vec<String> {
    let literals = Set::from_iter(trace.steps.iter().map(|item| Trace::reached(item).literal));
    // A parameter must not share the predicates' column.
    let mut all_params = literals.iter().flat_map(|&literal| &trace.problem.equation(literal).params);
    let heading = if all_params.any(|param| param.name() == "in") { "(in)" } else { "in" };
    let row = |(number, item): (usize, &Repeated<Step>)| {
        let call = Trace::reached(item);
        let place = (literals.len() > 1).then(|| (heading.to_owned(), name_of(&trace.problem, call.literal)));
        let params = trace.problem.equation(call.literal).params.iter();
        let values = params.zip(&call.args).map(|(param, arg)| (quote_symbol(param.name()).into(), value_text(arg)));
        Row {
            step: if number == 0 { "start".into() } else { step_text(item) },
            values: Map::from_iter(place.into_iter().chain(values)),
        }
    };
    let loop_start = if let Ending::Loop { to, .. } = trace.ending { Some(to) } else { None };
    let mut lines = table(trace.steps.iter().enumerate().map(row).collect(), loop_start);
    lines.push(ending(trace, asked));
    lines
}

fn step_text(item: &Repeated<Step>) -> String {
    match item {
        Repeated::Once(step) => format!("branch {}", step.branch + 1),
        Repeated::Stretch { count, body, .. } if body.len() == 1 && matches!(body[0], Repeated::Once(_)) => {
            format!("{} times {}", value_text(count), step_text(&body[0]))
        }
        Repeated::Stretch { count, .. } => format!("{} turns of a loop", value_text(count)),
    }
}

fn ending(trace: &Trace, asked: Asked) -> String {
    let number = trace.steps.len() - 1;
    let last = Trace::reached(&trace.steps[number]);
    let (name, call) = (name_of(&trace.problem, last.literal), ground_call(&trace.problem, &last));
    let outcome = if last.literal.positive { "holds" } else { "fails" };
    match &trace.ending {
        Ending::Fails { reasons, picks } => {
            let reason = Some(Term::and(reasons.iter().cloned())).filter(|reason| !reason.is_true());
            let reason = reason.map_or(String::new(), |reason| infix(&reason, &mut Names::default()));
            format!(
                "At step {number}, {call} {outcome}{}{}.",
                introduced("since", &reason),
                introduced("for", &assignments(&picks.0))
            )
        }
        Ending::Forks => format!("At step {number}, {call} {outcome}, whichever way the run goes on."),
        Ending::Loop { to, idle } => {
            let params =
                trace.problem.equation(last.literal).params.iter().filter(|param| idle.contains(&lower(param)));
            let idle = Vec::from_iter(params.map(|param| quote_symbol(param.name()))).join(", ");
            let exception = if idle.is_empty() { idle } else { format!(", but for {idle}, on which nothing depends") };
            format!("Step {number} is back at step {to}{exception}. The loop repeats for ever.")
        }
        Ending::Forever { from, region } => {
            let place = if matches!(asked, Asked::Termination(_)) { "at" } else { "in" };
            format!("From step {from} it goes on for ever {place} {name}{}.", confinement(region))
        }
    }
}
