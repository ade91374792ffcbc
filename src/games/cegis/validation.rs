//! Looks for instances of a clause that a candidate violates.

use super::examples::Counterexample;
use crate::base::Halt;
use crate::games::cegis::tuning::SPARE_DOUBLINGS;
use crate::games::transform::{Constraints, Role, Solution};
use crate::logic::{Model, Num, Set, Sort, Term};
use crate::solve::Smt;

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
    /// A near miss would only nudge a measure's constant by one, round after round. So it comes
    /// with another that is as far from holding as can be. `constant_bound` bounds the constants of the game.
    pub fn counterexamples(
        &mut self,
        smt: &mut Smt,
        constraints: &Constraints,
        (solution, clause): (&Solution, usize),
        constant_bound: &Num,
    ) -> Result<Vec<Counterexample>, Halt> {
        let exact = violation(constraints, solution, clause, &Term::int(0));
        if self.refuted.contains(&exact) {
            return Ok(Vec::new());
        }
        let vars = constraints.clauses[clause].variables();
        let Some(near) = smt.decide(&exact, &vars)? else {
            self.refuted.insert(exact);
            return Ok(Vec::new());
        };
        let mut found = vec![Counterexample { clause, values: near }];
        let slack = Term::var("slack", Sort::Int);
        let with_slack = violation(constraints, solution, clause, &slack);
        if with_slack.mentions(&slack) && !with_slack.is_nonlinear() && !with_slack.has_quantifiers() {
            let far = smt.scoped(|smt| {
                smt.assert(&with_slack);
                with_most_slack(smt, &slack, &vars, constant_bound)
            });
            found.extend(far?.map(|values| Counterexample { clause, values }));
        }
        Ok(found)
    }
}

/// Bisects the powers of two, after trying the least and the greatest, which settle most cases.
fn with_most_slack(smt: &mut Smt, slack: &Term, vars: &[Term], constant_bound: &Num) -> Result<Option<Model>, Halt> {
    let powers = || std::iter::successors(Some(Num::from(4)), |power| Some(power + power));
    let count = powers().take_while(|power| power < constant_bound).count() + SPARE_DOUBLINGS;
    let amounts = Vec::from_iter(powers().take(count));
    let (mut untried, mut best) = (0..amounts.len(), None);
    let mut first = [0, amounts.len() - 1].into_iter();
    while !untried.is_empty() {
        let at = first.next().unwrap_or(untried.start + untried.len() / 2);
        if smt.check_assuming(&[slack.equals(&Term::num(amounts[at].clone()))])? {
            (best, untried.start) = (Some(smt.model(vars)?), at + 1);
        } else {
            untried.end = at;
        }
    }
    Ok(best)
}
