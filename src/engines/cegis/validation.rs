//! Looks for instances of a clause that a candidate violates.

use super::examples::Instance;
use crate::logic::{Num, Set, Sort, Term};
use crate::smt::{Halt, Smt};
use crate::transform::{Constraints, Role, Solution};

/// Each attempt at a glaring violation asks for this many times less than the one before.
const SLACK_RATIO: i64 = 6;

#[derive(Default)]
pub(super) struct Validation {
    /// Violations that are known to be impossible.
    refuted: Set<Term>,
}

/// When the clause fails even though measures and counters are given some slack.
fn violation(constraints: &Constraints, solution: &Solution, clause: usize, slack: &Term) -> Term {
    let clause = &constraints.clauses[clause];
    let values = clause.values.iter().map(|(var, function)| match constraints.unknowns[*function].role {
        Role::Counter { .. } => var.equals(&(&solution.0[*function][0] + slack)),
        _ => var.equals(&solution.0[*function][0]),
    });
    let fails = Term::and([clause.hypothesis.clone(), !&clause.body]);
    Term::and([constraints.expand(&fails, solution, slack)].into_iter().chain(values))
}

impl Validation {
    /// Empty just if the clause holds.
    ///
    /// A near miss would only nudge a measure's constant by one, round after round. So the miss that
    /// is returned is as glaring as it can be, up to `reach`.
    pub fn counterexamples(
        &mut self,
        smt: &mut Smt,
        constraints: &Constraints,
        (solution, clause): (&Solution, usize),
        reach: &Num,
    ) -> Result<Vec<Instance>, Halt> {
        let exact = violation(constraints, solution, clause, &Term::int(0));
        if self.refuted.contains(&exact) {
            return Ok(Vec::new());
        }
        let vars = constraints.clauses[clause].variables();
        let Some(near) = smt.decide(&exact, &vars)? else {
            self.refuted.insert(exact);
            return Ok(Vec::new());
        };
        let mut found = vec![Instance { clause, values: near }];
        let slack = Term::var("slack", Sort::Int);
        let glaring = violation(constraints, solution, clause, &slack);
        if glaring.mentions(&slack) && !glaring.is_nonlinear() && !glaring.has_quantifiers() {
            smt.push();
            smt.assert(&glaring);
            let mut amount = Num::from(SLACK_RATIO);
            let mut far = None;
            let outcome = loop {
                match smt.check_assuming(&[slack.equals(&Term::num(amount.clone()))]) {
                    Ok(true) => far = smt.model(&vars).ok(),
                    other => break other,
                }
                if amount > *reach {
                    break Ok(true);
                }
                amount = amount * Num::from(SLACK_RATIO);
            };
            smt.pop();
            outcome?;
            found.extend(far.map(|values| Instance { clause, values }));
        }
        Ok(found)
    }
}
