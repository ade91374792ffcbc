//! The kernel's rules and the search for choices, tested together on witnesses in text.

mod choices;
mod lemmas;
mod proposals;
mod released;
mod rules;
mod solver_text;
mod sorts;
mod sums;
mod theories;

use super::check;
use crate::base::Stop;
use crate::formats::{witness, written};
use crate::kernel::{self, Problem, Refusal, Witness};
use crate::solve::Solvers;
use crate::solve::tests::solvers;
use crate::syntax::parse;
use std::sync::Arc;
use std::time::Duration;

const ACCEPTED: &str = "accepted";
const DRAIN: &str = "(declare-pred Drain (Int))
    (assert-equation mu Drain ((level Int)) (or (= level 0) (Drain (- level 2))))";
const EVEN_LEVELS: &str = "(claim Drain ((l Int)) (and (>= l 0) (= (mod l 2) 0)) :measure ((l)))";

fn read(problem: &Problem, text: &str) -> Result<Witness, String> {
    witness::read(&parse(&format!("(witness {text})")).unwrap(), problem).map_err(|error| error.message)
}

fn judge(problem: &Arc<Problem>, witness: &Witness, solvers: &Solvers) -> String {
    let stop = Stop::never().within(Duration::from_secs(120));
    check(problem, witness.clone(), solvers, &stop).map_or_else(|refusal| refusal.to_string(), |_| ACCEPTED.into())
}

/// The verdict on a witness that must be accepted.
#[track_caller]
fn verdict_on(problem: &Arc<Problem>, text: &str) -> kernel::Verdict {
    check(problem, read(problem, text).unwrap(), &solvers(), &Stop::never()).unwrap()
}

/// Each witness, written without `(witness` and `)`, must get an answer that ends as given.
#[track_caller]
fn expect(script: &str, cases: &[(&str, &str)]) {
    let (problem, solvers) = (written(script), solvers());
    for (text, expected) in cases {
        let answer = read(&problem, text).map_or_else(|why| why, |witness| judge(&problem, &witness, &solvers));
        assert!(answer.ends_with(expected) && !answer.starts_with("undecided"), "{text}\ngives: {answer}");
    }
}
