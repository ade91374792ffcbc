//! A derivation, with a line for each fact.

use super::phrases::{abridged, assignments, ground_call, introduced, value_text};
use super::table::aligned;
use crate::evidence::{Derivation, Repeated};
use crate::formats::Question;
use crate::syntax::quote_symbol;

const MOST_FACTS: usize = 32;

pub fn derivation(derivation: &Derivation, question: &Question) -> Vec<String> {
    let mut grid = Vec::new();
    for ((item, sources), number) in derivation.0.iter().zip(derivation.sources()).zip(1..) {
        let (step, from) = (item.closing(), Vec::from_iter(sources.iter().map(|source| (source + 1).to_string())));
        let clause = &question.clauses[step.branch];
        let fact = match (&step.inference.conclusion, clause.number) {
            (Some(call), _) => ground_call(&question.problem, call),
            (None, Some(_)) => "false".into(),
            (None, None) => format!("the query{}", introduced("for", &assignments(&step.picks.0))),
        };
        let reason = match (item, &clause.name, clause.number) {
            (Repeated::Stretch { count, .. }, ..) => format!("by {} turns of a loop", value_text(count)),
            (_, Some(name), _) => format!("by {}", quote_symbol(name)),
            (_, None, Some(number)) => format!("by clause {number}"),
            (_, None, None) => "follows".into(),
        };
        grid.push(vec![number.to_string(), fact, reason + &introduced("from", &from.join(", "))]);
    }
    aligned(&abridged(grid, MOST_FACTS, |_| vec!["...".into()]))
}
