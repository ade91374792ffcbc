//! A run of a system, as a table and a sentence on how it ends.

use super::phrases::{assignments, confinement, value_text};
use super::table::{Row, table};
use crate::evidence::{End, Run, Transition};
use crate::logic::Term;
use crate::syntax::quote_symbol;

pub fn run(run: &Run) -> Vec<String> {
    let row = |step: String, state: &[Term]| {
        let values =
            run.variables.iter().zip(state).map(|(var, value)| (quote_symbol(var.name()).into(), value_text(value)));
        Row { step, values: values.collect() }
    };
    let steps = run.steps.iter().map(|(transition, state)| row(step_text(transition), state));
    let rows = [row("start".into(), &run.start)].into_iter().chain(steps).collect();
    let mut lines = table(rows, if let End::Loop(to) = run.end { Some(to) } else { None });
    let last = run.steps.len();
    lines.push(match &run.end {
        End::Refutes => format!("By step {last} the property has failed, however the run goes on."),
        End::Inputs(inputs) => {
            format!("At step {last} the property fails for {}, with which no step follows.", assignments(&inputs.0))
        }
        End::Part(None) => format!("At step {last} the property fails, and no one run shows why."),
        End::Part(Some(part)) => format!("At step {last}, {} decides it, and no one run shows why.", balanced(part)),
        End::Loop(to) => format!("Step {last} is back at step {to}. The loop repeats for ever, and is fair."),
        End::Forever(from, region) => format!("From step {from} a fair run goes on for ever{}.", confinement(region)),
    });
    lines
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
