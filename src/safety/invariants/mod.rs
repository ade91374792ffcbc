//! Inductive invariants of Horn clauses, by abstract interpretation with an SMT solver.
//!
//! Each relation's states are partitioned into cells, as in Rival and Mauborgne, "The Trace
//! Partitioning Abstract Domain" (2007), though by predicates on the state and not by its history.
//! A cell holds affine equalities, congruences and a template polyhedron, widened with thresholds.
//! There are no abstract transformers. The solver finds a state that a clause derives outside the
//! cells, and its cell grows to take it in, as in Reps, Sagiv and Yorsh, "Symbolic Implementation of
//! the Best Transformer" (2004). Bounds take in the state's whole path through the clause at once.
//!
//! Nothing is refined from counterexamples. A fixed list of ever finer domains is tried in turn.

mod cell;
mod domain;
mod hints;
mod iteration;
mod path;
pub(super) mod search;
mod segments;
mod shrink;
#[cfg(test)]
mod tests;
pub mod tuning;

use crate::base::{Halt, Stop, Work};
use crate::logic::Term;
use crate::model::clauses::{Clauses, PerRelation};
use crate::safety::invariants::tuning::{Partitioning, Precision};
use crate::solve::Solvers;
use domain::Domain;
pub use hints::ArrayParams;
use hints::Hints;
use iteration::Iteration;
use std::collections::VecDeque;

/// A formula over each relation's parameters. Together they are closed under all clauses that have a head.
pub struct Invariants {
    pub formulas: PerRelation<Term>,
    /// Whether they satisfy the goal's clauses too, and so are a solution.
    pub exclude_goal: bool,
}

/// The analyses of one set of clauses that have not ended yet. They take turns.
pub struct Analyses {
    queue: VecDeque<Analysis>,
}

/// The search for a fixed point in one domain.
struct Analysis {
    precision: Precision,
    iteration: Iteration,
    budget: Work,
    spent: Work,
}

/// A solution that excludes the goal, if one of the domains has it.
pub fn solve(clauses: &Clauses, solvers: &Solvers, stop: &Stop) -> Result<Option<PerRelation<Term>>, Halt> {
    let found = Analyses::new(clauses, false, stop)?.next(clauses, solvers, stop)?;
    Ok(found.map(|invariants| invariants.formulas))
}

impl Analyses {
    /// An analysis ends as soon as it lets the goal in. With `wants_any` the cheap ones go on to their invariants.
    pub fn new(clauses: &Clauses, wants_any: bool, stop: &Stop) -> Result<Analyses, Halt> {
        Analyses::in_domains(clauses, &tuning::PRECISIONS, ArrayParams::default(), wants_any, stop)
    }

    /// The same with other domains.
    pub fn in_domains(
        clauses: &Clauses,
        precisions: &[Precision],
        arrays: ArrayParams,
        wants_any: bool,
        stop: &Stop,
    ) -> Result<Analyses, Halt> {
        let hints = Hints::of(clauses, arrays, stop)?;
        let (mut queue, mut tried) = (VecDeque::new(), Vec::new());
        for &precision in precisions {
            stop.check()?;
            let relations = clauses.params.iter().zip(&hints.atoms);
            let domains: PerRelation<_> =
                relations.map(|(params, atoms)| Domain::new(params, atoms, &hints, precision)).collect();
            if tried.contains(&domains) {
                continue;
            }
            tried.push(domains.clone());
            let iteration = Iteration::new(domains, wants_any && precision.partitioning <= Partitioning::Control);
            let by_control = matches!(
                precision.partitioning,
                Partitioning::Control | Partitioning::Segments | Partitioning::Elements
            );
            let budget = if by_control { tuning::FIRST_CONTROL_BUDGET } else { tuning::FIRST_BUDGET };
            queue.push_back(Analysis { precision, iteration, budget, spent: Work(0) });
        }
        Ok(Analyses { queue })
    }

    /// The invariants of the next analysis to reach a fixed point, or `None` when all have ended.
    /// After an error it can be called again, and goes on where it was. The clauses must stay the same.
    pub fn next(&mut self, clauses: &Clauses, solvers: &Solvers, stop: &Stop) -> Result<Option<Invariants>, Halt> {
        while let Some(mut analysis) = self.queue.pop_front() {
            match analysis.resume(clauses, solvers, stop) {
                Ok(true) => return Ok(Some(analysis.invariants(clauses, solvers, stop))),
                Ok(false) => {}
                // The solver gave up short of its limit, so a larger budget would not help.
                Err(Halt::Unknown(_)) if analysis.spent < analysis.query_limit() => {}
                Err(Halt::Unknown(_)) => self.postpone(analysis),
                Err(_) if analysis.spent >= analysis.budget => self.postpone(analysis),
                Err(halt) => {
                    self.queue.push_front(analysis);
                    return Err(halt);
                }
            }
        }
        Ok(None)
    }

    /// Analyses that have not begun and have the same cells would take longer still, so they stay behind it.
    fn postpone(&mut self, analysis: Analysis) {
        let is_harder = |other: &Analysis| {
            other.spent == Work(0) && other.precision.partitioning == analysis.precision.partitioning
        };
        let (harder, others): (VecDeque<_>, _) = self.queue.drain(..).partition(is_harder);
        self.queue = others;
        self.queue.push_back(Analysis { budget: analysis.budget.times(2), ..analysis });
        self.queue.extend(harder);
    }
}

impl Analysis {
    fn query_limit(&self) -> Work {
        Work(self.budget.0 / 2)
    }

    /// Spends what is left of the budget. Returns whether it reached a fixed point, and did not give up.
    fn resume(&mut self, clauses: &Clauses, solvers: &Solvers, stop: &Stop) -> Result<bool, Halt> {
        let turn = stop.with_budget(self.budget.saturating_sub(self.spent));
        let reached = solvers.lease(&turn).and_then(|mut smt| {
            smt.set_limit(Some(self.query_limit()));
            self.iteration.complete(clauses, &mut smt)
        });
        self.spent = Work(self.spent.0 + turn.spent().0);
        log::debug!("invariants, {:?}: {reached:?} after {:?}", self.precision, self.spent);
        reached
    }

    /// A solution is cut down to the facts that it needs, if that is quick.
    fn invariants(&self, clauses: &Clauses, solvers: &Solvers, stop: &Stop) -> Invariants {
        let exclude_goal = !self.iteration.meets_goal;
        let shrunk = || {
            let mut smt = solvers.lease(&stop.with_budget(tuning::SHRINKING_BUDGET)).ok()?;
            shrink::needed_part(&self.iteration, clauses, &mut smt).ok()
        };
        let whole = || clauses.params.indices().map(|relation| self.iteration.formula(relation)).collect();
        Invariants { formulas: exclude_goal.then(shrunk).flatten().unwrap_or_else(whole), exclude_goal }
    }
}
