//! Values for the leading `exists` of a valid query.

use super::oracle::{Oracle, values_in};
use super::play::{Node, Playbook, Reading};
use super::{Means, lacking, raised_to};
use crate::base::Halt;
use crate::certify;
use crate::kernel::{Problem, Quantifier, Subject, Verdict};
use crate::logic::{Model, Term, lower};
use std::sync::Arc;

/// The kernel has accepted the witness for the query with these values put in.
pub fn example(verdict: &Verdict, means: Means) -> Result<Model, Halt> {
    let verdict = means.playable(verdict)?;
    let (problem, mut oracle) = (verdict.problem(), Oracle::new(means.solvers, means.stop)?);
    let (vars, matrix) = problem.goal.leading(Quantifier::Exists);
    let mut book = Playbook::new(problem, verdict.witness())?;
    let (round, constants) = (book.round(None), book.constants());
    let picks = round.nodes.iter().flat_map(|node| match node {
        Node::Exists(place, picks) if place.owner.is_none() && place.written == problem.goal && place.positive => {
            &picks[..]
        }
        _ => &[],
    });
    for pick in picks {
        let wins = constants.substitution().apply(&round.formula(pick.then, Reading::Checked));
        let Some(mut model) = oracle.satisfy(&wins, &pick.unknown)? else { continue };
        model.0.extend(constants.0.clone());
        let values = values_in(&model, &pick.terms)?;
        let terms = Vec::from_iter(values.iter().zip(&vars).map(|(value, var)| raised_to(value, var.sort())));
        let instance = Arc::new(Problem { goal: matrix.substitute(&vars, &terms), ..Problem::clone(problem) });
        let mut witness = verdict.witness().clone();
        witness.choices.shift_remove(&Subject::Query);
        if certify::check(&instance, witness, means.solvers, means.stop).is_ok() {
            return Ok(vars.iter().map(lower).zip(values.iter().filter_map(Term::as_value_or_closed_form)).collect());
        }
    }
    means.stop.check()?;
    Err(lacking("they depend on the constants; (get-strategy) has terms for them"))
}
