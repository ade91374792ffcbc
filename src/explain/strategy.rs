//! A strategy as instructions.

use super::infix::{infix, written};
use super::phrases::{abridged, call_text, name_of};
use crate::evidence::{Decision, Options, Strategy};
use crate::formats;
use crate::kernel::{self, Problem};
use crate::logic::{Literal, Names, Term, lower};
use crate::syntax::quote_symbol;

const MOST_LINES: usize = 40;
/// A longer branch is named by its calls.
const LONGEST_BRANCH: usize = 100;

pub fn strategy(strategy: &Strategy) -> Vec<String> {
    let mut lines = Vec::new();
    for decisions in strategy.decisions.chunk_by(|one, other| one.owner == other.owner) {
        lines.push(heading(&strategy.problem, decisions[0].owner));
        lines.extend(decisions.iter().flat_map(|decision| instructions(&strategy.problem, decision)));
    }
    abridged(lines, MOST_LINES, |count| format!("  ... and {count} more lines, which (get-strategy) has"))
}

fn heading(problem: &Problem, owner: Option<Literal>) -> String {
    let place = owner.map_or("the query".into(), |owner| {
        let params = Vec::from_iter(problem.equation(owner).params.iter().map(lower));
        call_text(problem, owner, &params, &mut Names::default())
    });
    let aim = if owner.is_some_and(|owner| !owner.positive) { "To refute" } else { "In" };
    format!("{aim} {place}:")
}

fn instructions(problem: &Problem, decision: &Decision) -> Vec<String> {
    let (names, mut lines) = (&mut Names::default(), Vec::new());
    for (index, (condition, terms)) in decision.cases.iter().enumerate() {
        let action = action(problem, &decision.options, terms, names);
        lines.push(match index {
            _ if !condition.is_true() => format!("  if {}, {action}", infix(condition, names)),
            0 => format!("  {action}"),
            _ => format!("  otherwise {action}"),
        });
    }
    lines
}

fn action(problem: &Problem, options: &Options, terms: &[Term], names: &mut Names) -> String {
    match options {
        Options::Variables(vars) => {
            let pick = |(var, term): (&Term, &Term)| format!("{} = {}", quote_symbol(var.name()), infix(term, names));
            format!("pick {}", Vec::from_iter(vars.iter().zip(terms).map(pick)).join(", "))
        }
        Options::Branches(parts) => {
            let number = terms[0].as_num().and_then(|number| number.to_i64()).expect("a branch's number");
            format!("take branch {number}: {}", branch_text(problem, &parts[number as usize - 1].0))
        }
    }
}

fn branch_text(problem: &Problem, branch: &kernel::Term) -> String {
    let whole = written(branch, &mut formats::Names::of(problem));
    if whole.len() <= LONGEST_BRANCH {
        return whole;
    }
    let callees = branch.literals(true).into_iter().map(|literal| name_of(problem, literal));
    format!("the one that calls {}", Vec::from_iter(callees).join(", "))
}
