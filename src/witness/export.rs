//! A witness's obligations as plain SMT-LIB, for those who would rather not trust munu's solver link.

use super::obligations::Obligations;
use super::validity::denial;
use super::{Refusal, Witness};
use crate::base::Stop;
use crate::logic::{Problem, Term};
use crate::smt::Script;

const PREAMBLE: &str = "; The witness holds if every check-sat below answers unsat.\n\
    ; Its graph, its priorities and the shape of its entries have been checked already.\n";

/// Fails if the witness breaks a rule that no formula expresses.
pub fn export(problem: &Problem, witness: &Witness) -> Result<String, Refusal> {
    let stop = Stop::never();
    let mut obligations = Obligations::new(problem, witness, &stop).map_err(Refusal::Rejected)?;
    let mut sections = Vec::new();
    for subject in obligations.subjects() {
        let goal = obligations.goal(subject, usize::MAX).map_err(|halt| Refusal::Undecided(halt.to_string()))?;
        let mut script = Script::default();
        for (pred, sorts) in obligations.uninterpreted() {
            script.declare_predicate(pred, sorts);
        }
        script.assert(&Term::and(denial(&goal.premise, &goal.conclusion)));
        // A quoted name may hold a line break, which would end the comment.
        let title = obligations.describe(subject).replace(char::is_control, " ");
        sections.push(format!("\n; {title}\n(set-logic ALL)\n{}(check-sat)\n", script.text()));
    }
    // After a `push`, z3 would stop eliminating quantifiers.
    Ok(PREAMBLE.to_owned() + &sections.join("(reset)\n"))
}
