//! A play against the winner: what has happened, and what the person may do next.

use super::phrases::{assignments, ground_call, introduced, value_text};
use super::table::{Row, table};
use crate::evidence::{Call, Event, Prompt};
use crate::formats::Question;
use crate::formats::reactive::Game;
use crate::logic::{Model, Term, lower};
use crate::syntax::quote_symbol;

/// Of a sample play that does not end.
const MOST_SHOWN_ROUNDS: usize = 10;

/// Says which side the person has.
pub fn sides(question: &Question, is_valid: bool) -> &'static str {
    match (question.game.is_some(), is_valid) {
        (true, true) => "You are the environment, and munu is the system.",
        (true, false) => "You are the system, and munu is the environment.",
        (false, true) => "munu defends the query. You pick at each and, and at each forall.",
        (false, false) => "You defend the query, and pick at each or and each exists.",
    }
}

pub fn moves(question: &Question, events: &[Event], prompt: &Prompt) -> Vec<String> {
    let told = |event: &Event| match event {
        Event::WinnerPicked(values) if values.0.is_empty() => None,
        Event::WinnerPicked(values) => Some(format!("munu picks {}.", assignments(&values.0))),
        Event::Reached(call)
            if question.game.as_ref().is_some_and(|game| game.location(call.literal.pred).is_none()) =>
        {
            None
        }
        Event::Reached(call) => Some(format!("The play is at {}.", place(question, call))),
    };
    let mut lines = Vec::from_iter(events.iter().filter_map(told));
    match prompt {
        Prompt::Over => lines.push("You have lost: no move is left that keeps the play going.".into()),
        Prompt::Values(vars) => {
            let names = Vec::from_iter(vars.iter().map(|var| quote_symbol(var.name())));
            lines.push(format!("Pick values with (move {}).", names.join(" ")));
        }
        Prompt::Branch(branches) if branches.len() == 1 => {
            lines.push("You have had no choice. (move 1) goes on.".into())
        }
        Prompt::Branch(branches) => {
            lines.push("Pick a branch with (move n):".into());
            let outlook =
                |calls: &Vec<Call>| Vec::from_iter(calls.iter().map(|call| place(question, call))).join(" or ");
            lines.extend(branches.iter().zip(1..).map(|(calls, number)| format!("  {number}: to {}", outlook(calls))));
        }
    }
    lines
}

fn place(question: &Question, call: &Call) -> String {
    let Some(game) = &question.game else { return ground_call(&question.problem, call) };
    let value =
        |(var, arg): (&crate::kernel::Term, &Term)| format!("{} = {}", quote_symbol(var.name()), value_text(arg));
    let values = Vec::from_iter(game.variables.iter().zip(&call.args).map(value)).join(", ");
    format!("{}{}", quote_symbol(&game.target(call.literal.pred).name), introduced("with", &values))
}

/// A play that the environment wins, as a table and a sentence.
pub fn sample_play(game: &Game, events: &[Event], prompt: &Prompt) -> Vec<String> {
    let (mut rows, mut visited, mut picks) = (Vec::new(), Vec::new(), Model::default());
    for event in events {
        match event {
            Event::WinnerPicked(values) => picks.0.extend(values.0.clone()),
            Event::Reached(call) => {
                let Some(location) = game.location(call.literal.pred) else { continue };
                let values = game
                    .variables
                    .iter()
                    .zip(&call.args)
                    .map(|(var, arg)| (quote_symbol(var.name()).into(), value_text(arg)));
                let inputs = game.inputs.iter().map(lower).filter_map(|input| picks.0.get_key_value(&input));
                let step = if rows.is_empty() { "start".into() } else { assignments(inputs) };
                let place = ("(location)".to_owned(), quote_symbol(&location.name).into());
                rows.push(Row { step, values: [place].into_iter().chain(values).collect() });
                picks = Model::default();
                visited.push(call);
            }
        }
    }
    if !matches!(prompt, Prompt::Over) {
        rows.truncate(MOST_SHOWN_ROUNDS);
    }
    let Some(last) = rows.len().checked_sub(1) else { return Vec::new() };
    let mut lines = vec!["Here is one play, with the environment's inputs:".to_owned()];
    lines.extend(table(rows, None));
    lines.push(match prompt {
        Prompt::Over if game.target(visited[last].literal.pred).verdict == Some(false) => {
            format!("At step {last} the system has lost.")
        }
        Prompt::Over => format!(
            "After step {last}{}, every move of the system breaks a safety condition.",
            introduced("and the inputs", &assignments(&picks.0))
        ),
        _ => "However the system goes on, it breaks a safety condition, or fails its objective in the long run.".into(),
    });
    lines
}
