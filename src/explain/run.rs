//! A run of a system, as a table and a sentence on how it ends.

use super::cells::columns;
use super::phrases::{assignments, confinement, value_text};
use super::table::{Row, table};
use super::{constants, sizes};
use crate::evidence::{End, Offer, Run, Transition};
use crate::kernel::Problem;
use crate::logic::{Set, Term, Value};
use crate::syntax::quote_symbol;

pub fn run(run: &Run) -> Vec<String> {
    let states = Vec::from_iter([&run.start].into_iter().chain(run.steps.iter().map(|(_, state)| state)));
    let mentioned = numbers_in(run, &states);
    let columns_of = |(position, var): (usize, &Term)| {
        columns(&quote_symbol(var.name()), states.iter().map(|state| state[position].clone()).collect(), &mentioned)
    };
    let columns = Vec::from_iter(run.variables.iter().enumerate().flat_map(columns_of));
    let row = |(number, step): (usize, String)| Row {
        step,
        values: columns.iter().map(|(name, values)| (name.clone(), value_text(&values[number]))).collect(),
    };
    let steps = run.steps.iter().map(|(transition, _)| step_text(transition));
    let rows = ["start".into()].into_iter().chain(steps).enumerate().map(row).collect();
    let mut lines = table(rows, if let End::Loop(to) = run.end { Some(to) } else { None });
    let last = run.steps.len();
    lines.push(match &run.end {
        End::Open => return lines,
        End::Refutes => format!("By step {last} the property has failed, however the run goes on."),
        End::Inputs(inputs) => {
            format!("At step {last} the property fails for {}, with which no step follows.", assignments(&inputs.0))
        }
        End::Breaks(name) if last == 0 => format!("This initial state breaks {}.", quote_symbol(name)),
        End::Breaks(name) => {
            format!("The first state has all the invariants, and the step breaks {}.", quote_symbol(name))
        }
        End::Part(None) => format!("At step {last} the property fails, and no one run shows why."),
        End::Part(Some(part)) => format!("At step {last}, {} decides it, and no one run shows why.", balanced(part)),
        End::Loop(to) => format!("Step {last} is back at step {to}. The loop repeats for ever, and is fair."),
        End::Forever(from, region) => format!("From step {from} a fair run goes on for ever{}.", confinement(region)),
    });
    lines
}

/// The same, after the sizes of the problem's sorts and the values of its constants.
pub fn run_in(shown: &Run, problem: &Problem) -> Vec<String> {
    let values = (!shown.constants.0.is_empty()).then(|| constants(&shown.constants));
    sizes(problem).into_iter().chain(values).chain(run(shown)).collect()
}

/// The steps that a person may take next, numbered.
pub fn offers(offers: &[Offer]) -> Vec<String> {
    let line = |(position, offer): (usize, &Offer)| {
        format!(
            "  (move {})  {}",
            position + 1,
            step_text(&Transition::Action(offer.name.clone(), offer.values.clone()))
        )
    };
    let heading = if offers.is_empty() { "No action is enabled." } else { "Among the steps from here are:" };
    [heading.to_owned()].into_iter().chain(offers.iter().enumerate().map(line)).collect()
}

/// The values that the run picks, or keeps outside arrays. Where it picks none, any cell may matter.
fn numbers_in(run: &Run, states: &[&Vec<Term>]) -> Set<Term> {
    let picks = run
        .steps
        .iter()
        .filter_map(|(transition, _)| if let Transition::Action(_, picks) = transition { Some(picks) } else { None });
    let mut numbers = Set::from_iter(picks.flat_map(|picks| picks.0.values().map(Value::to_term)));
    let looks_inside = numbers.is_empty();
    Term::walk_all(states.iter().copied().flatten(), |term| {
        numbers.insert(term.clone());
        looks_inside
    });
    numbers
}

fn step_text(transition: &Transition) -> String {
    match transition {
        Transition::Action(name, picks) if picks.0.is_empty() => quote_symbol(name).into(),
        Transition::Action(name, picks) => format!("{}({})", quote_symbol(name), assignments(&picks.0)),
        Transition::Stretch(count) => format!("{} turns of a loop", value_text(count)),
    }
}

/// An excerpt may have lost the end of a quoted name, and its closing parentheses.
fn balanced(excerpt: &str) -> String {
    let text = excerpt.replace('|', "");
    let open = text.matches('(').count().saturating_sub(text.matches(')').count());
    text + &")".repeat(open)
}
