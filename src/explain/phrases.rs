//! Calls, values and lists, as parts of sentences.

use super::infix::infix;
use crate::evidence::Call;
use crate::kernel::Problem;
use crate::logic::{Literal, Names, Term, Value};
use crate::syntax::quote_symbol;

pub(super) fn name_of(problem: &Problem, literal: Literal) -> String {
    quote_symbol(&problem.equation(literal).name).into()
}

/// Without its sign.
pub(super) fn call_text(problem: &Problem, literal: Literal, args: &[Term], names: &mut Names) -> String {
    let name = name_of(problem, literal);
    if args.is_empty() { name } else { format!("{name}({})", listed(args, names)) }
}

pub(super) fn ground_call(problem: &Problem, call: &Call) -> String {
    call_text(problem, call.literal, &call.args, &mut Names::default())
}

pub(super) fn value_text(value: &Term) -> String {
    infix(value, &mut Names::default())
}

/// Such as `x = 1, y = 2`.
pub(super) fn assignments<'a>(values: impl IntoIterator<Item = (&'a Term, &'a Value)>) -> String {
    let assignment =
        |(var, value): (&Term, &Value)| format!("{} = {}", quote_symbol(var.name()), value_text(&value.to_term()));
    Vec::from_iter(values.into_iter().map(assignment)).join(", ")
}

/// The text after a space and these words, unless it is empty.
pub(super) fn introduced(words: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(" {words} {text}") }
}

/// Such as ` with x > 0`, for the region within which a run stays.
pub(super) fn confinement(region: &Term) -> String {
    if region.is_true() { String::new() } else { format!(" with {}", infix(region, &mut Names::default())) }
}

pub(super) fn listed(terms: &[Term], names: &mut Names) -> String {
    Vec::from_iter(terms.iter().map(|term| infix(term, names))).join(", ")
}

pub(super) fn tuple(terms: &[Term], names: &mut Names) -> String {
    if terms.len() == 1 { listed(terms, names) } else { format!("({}), in lexicographic order", listed(terms, names)) }
}

/// Of more than `most` items, the first and the last, with `gap` in place of the others.
pub(super) fn abridged<T>(mut items: Vec<T>, most: usize, gap: impl FnOnce(usize) -> T) -> Vec<T> {
    if items.len() > most {
        let left_out = items.len() - most + 1;
        items.splice(most / 2..most / 2 + left_out, [gap(left_out)]);
    }
    items
}
