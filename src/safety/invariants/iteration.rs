//! Chaotic iteration: cells grow until no clause derives a state outside them.
//!
//! Throughout, a clause derives nothing new from premises that are *settled* at their present version.

use super::cell::AbstractCell;
use super::domain::Domain;
use super::path::ClausePath;
use super::tuning;
use crate::arith::Simplex;
use crate::base::Halt;
use crate::logic::{Map, Model, Term};
use crate::model::clauses::{Clause, Clauses, PerRelation, RelationId};
use crate::solve::Smt;

pub(super) struct Iteration {
    domains: PerRelation<Domain>,
    /// For each relation. Together they hold all that is derived so far.
    pub cells: PerRelation<Map<Vec<usize>, AbstractCell>>,
    /// The version of the premises at which a clause was last found to add nothing.
    settled: Map<(usize, Premises), usize>,
    /// Whether the facts are of use even if they let the goal in.
    outlives_goal: bool,
    /// Whether a clause of the goal was found to fire.
    pub meets_goal: bool,
}

/// Linear clauses take their premise's cells one at a time.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Premises {
    OneCell(usize),
    Everything,
}

enum VisitResult {
    Unchanged,
    Changed,
    GaveUp,
}

impl Iteration {
    pub fn new(domains: PerRelation<Domain>, outlives_goal: bool) -> Iteration {
        let cells = domains.iter().map(|_| Map::default()).collect();
        Iteration { domains, cells, settled: Map::default(), outlives_goal, meets_goal: false }
    }

    pub fn formula(&self, relation: RelationId) -> Term {
        Term::or(self.cells[relation].values().map(AbstractCell::formula))
    }

    /// Returns whether the facts are closed under the clauses. Can resume after a stop.
    pub fn complete(&mut self, clauses: &Clauses, smt: &mut Smt) -> Result<bool, Halt> {
        // A restated cell may be tighter than before in places, so in the end all is checked afresh.
        let mut afresh = false;
        loop {
            match self.sweep(clauses, smt, afresh)? {
                VisitResult::GaveUp => return Ok(false),
                VisitResult::Unchanged if afresh => return Ok(true),
                VisitResult::Unchanged => afresh = true,
                VisitResult::Changed => afresh = false,
            }
        }
    }

    /// Visits each clause that is not settled.
    fn sweep(&mut self, clauses: &Clauses, smt: &mut Smt, afresh: bool) -> Result<VisitResult, Halt> {
        let mut outcome = VisitResult::Unchanged;
        for (index, clause) in clauses.clauses.iter().enumerate() {
            if clause.head.is_none() && self.meets_goal {
                continue;
            }
            if afresh {
                self.settled.swap_remove(&(index, Premises::Everything));
            }
            if self.unsettled(index, clause, afresh).is_none() {
                continue;
            }
            match smt.scoped(|smt| self.visit(clauses, index, smt, afresh))? {
                VisitResult::Unchanged => {}
                VisitResult::Changed => outcome = VisitResult::Changed,
                VisitResult::GaveUp => return Ok(VisitResult::GaveUp),
            }
        }
        Ok(outcome)
    }

    /// Premises that have changed since the clause last used them, with their version.
    fn unsettled(&self, index: usize, clause: &Clause, at_once: bool) -> Option<(Premises, usize)> {
        let is_new = |(choice, version): &(Premises, usize)| self.settled.get(&(index, *choice)) != Some(version);
        let versions = |relation: RelationId| self.cells[relation].values().map(|cell| cell.version);
        match &clause.body[..] {
            [call] if !at_once => (0..).map(Premises::OneCell).zip(versions(call.relation)).find(is_new),
            calls if calls.iter().any(|call| self.cells[call.relation].is_empty()) => None,
            calls => {
                Some((Premises::Everything, calls.iter().flat_map(|call| versions(call.relation)).sum())).filter(is_new)
            }
        }
    }

    /// Grows the head's cells by what one clause derives. `at_once` takes all cells of the body together.
    fn visit(&mut self, clauses: &Clauses, index: usize, smt: &mut Smt, at_once: bool) -> Result<VisitResult, Halt> {
        let clause = &clauses.clauses[index];
        let (mut relaxed, mut is_asserted) = (Simplex::of([&clause.constraint]), false);
        let vars = Vec::from_iter(clauses.vars_with_head(clause));
        let mut changes = 0;
        while let Some((choice, version)) = self.unsettled(index, clause, at_once) {
            let premises = self.premises(clauses, clause, choice);
            smt.stop().check()?;
            // Most cells plainly fail the clause's guard, which spares sending it at all.
            let may_fire = !premises.is_false() && relaxed.admits(&premises);
            if may_fire && !std::mem::replace(&mut is_asserted, true) {
                smt.assert(&clause.constraint);
                if let Some(head) = clause.head {
                    smt.assert(&!self.formula(head));
                }
            }
            let Some(state) = (if may_fire { smt.find(&premises, &vars)? } else { None }) else {
                self.settled.insert((index, choice), version);
                continue;
            };
            let Some(head) = clause.head else {
                self.meets_goal = true;
                return Ok(if self.outlives_goal { VisitResult::Unchanged } else { VisitResult::GaveUp });
            };
            let Some(grown) = self.add(head, [&clause.constraint, &premises], &state) else {
                return Ok(VisitResult::GaveUp);
            };
            // The next state must lie outside the grown cell too.
            smt.assert(&!grown);
            changes += 1;
            if changes == tuning::CHANGES_PER_VISIT {
                break;
            }
        }
        Ok(if changes > 0 { VisitResult::Changed } else { VisitResult::Unchanged })
    }

    /// What the chosen cells say of the clause's body.
    fn premises(&self, clauses: &Clauses, clause: &Clause, choice: Premises) -> Term {
        Term::and(clause.body.iter().map(|call| match choice {
            Premises::OneCell(cell) => clauses.at(&self.cells[call.relation][cell].formula(), call),
            Premises::Everything => clauses.at(&self.formula(call.relation), call),
        }))
    }

    /// Puts a state into its cell, with the path by which `causes` derive it.
    /// Returns the cell's formula, unless there are too many cells.
    fn add(&mut self, relation: RelationId, causes: [&Term; 2], state: &Model) -> Option<Term> {
        let (domain, cells) = (&self.domains[relation], &mut self.cells[relation]);
        let (key, point) = domain.locate(state)?;
        let guard = domain.guard(&key);
        let mut path = ClausePath::new(&Term::and(causes.into_iter().chain([&guard]).cloned()), state);
        let entry = cells.entry(key).and_modify(|cell| cell.add(domain, &point, &mut path));
        let formula = entry.or_insert_with(|| AbstractCell::new(domain, guard, point, &mut path)).formula();
        (cells.len() <= tuning::MOST_CELLS).then_some(formula)
    }
}
