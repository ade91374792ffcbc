//! Whether the last segments of a run can repeat for ever.
//!
//! Each step is held to its *case*: the literals that made the relation true. So all questions are conjunctions. A
//! cycle repeats if its numbers can shift, or if it keeps a recurrent set. That set comes from model-based projection,
//! which leaves each turn free to choose anew; `accelerate::recurrent_sets` fixes the choices, and needs no run.

use super::Advance;
use super::path::{LassoPath, Repetition, Step, is_fair, priority_of};
use crate::arith::project::{implicant, project};
use crate::arith::without_redundant;
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Set, Sort, Term};
use crate::model::system::{CycleState, Extent, GameSystem, Lasso, state_in};
use crate::solve::{Smt, Solvers};
use std::sync::Arc;

/// The most segments in a cycle.
pub(super) const LONGEST_PERIOD: usize = 12;
/// How many cycles that the run has not yet repeated are tried at a time.
const MOST_NEW_CYCLES: usize = 2;
/// For one query about a cycle.
const QUERY: Work = Work(300);
/// Along how many turns a recurrent set is sought.
const RECURRENT_TURNS: usize = 4;
/// The most comparisons in one.
const LARGEST_RECURRENT_SET: usize = 80;

/// Steps of which the last has an even priority.
pub(super) type Segment = Vec<Step>;

pub(super) struct Closer {
    game: Arc<GameSystem>,
    path: LassoPath,
    smt: Smt,
    /// The cases of the cycles that have been tried.
    tried: Set<Vec<Term>>,
}

impl Closer {
    pub fn new(game: &Arc<GameSystem>, solvers: &Solvers, stop: &Stop) -> Result<Closer, Halt> {
        let (path, smt) = (LassoPath::new(game, Repetition::Shifted), game.system.lease_for_runs(solvers, stop)?);
        Ok(Closer { game: game.clone(), path, smt, tried: Set::default() })
    }

    /// Looks for a cycle that starts where the run has ended, and takes the cases of its last few segments.
    pub fn close(&mut self, run: &[Segment], stop: &Stop) -> Result<Advance, Halt> {
        self.smt.resume(stop);
        let (game, steps) = (self.game.clone(), Vec::from_iter(run.iter().flatten()));
        let end = state_in(steps[steps.len() - 1], &game.system.next);
        let recent = &run[run.len().saturating_sub(2 * LONGEST_PERIOD)..];
        let Some(cases) = recent.iter().map(|segment| self.cases_of(segment)).collect::<Option<Vec<_>>>() else {
            return Ok(Advance::Unfinished);
        };
        let mut attempts = 0;
        for period in 1..=recent.len().min(LONGEST_PERIOD) {
            let first = recent.len() - period;
            let cycle = cases[first..].concat();
            if !is_fair(recent[first..].iter().flatten(), &game) || game.system.at(&cycle[0], &end).is_false() {
                continue;
            }
            // A cycle that the run has just taken twice is always worth another try.
            let has_repeated = first >= period && cases[first - period..first] == cases[first..];
            if !has_repeated && (attempts >= MOST_NEW_CYCLES || !self.tried.insert(cycle.clone())) {
                continue;
            }
            if let Some(mut lasso) = self.repeat(&cycle, &end)? {
                lasso.stem.splice(..0, steps.iter().map(|step| state_in(step, &game.system.vars)));
                return Ok(Advance::Proved(game.lasso_proof(&lasso)));
            }
            attempts += 1;
            if has_repeated {
                break;
            }
        }
        Ok(Advance::Unfinished)
    }

    /// An endless run from the state that takes the cases of the cycle in turn.
    fn repeat(&mut self, cycle: &[Term], state: &[Term]) -> Result<Option<Lasso>, Halt> {
        let start = Term::and(Term::equalities(&self.game.system.vars, state));
        for test in [Closer::with_shifts, Closer::with_recurrent_set] {
            self.smt.set_limit(Some(QUERY));
            if let Some(lasso) = unless_unknown(test(self, &start, cycle), None)? {
                return Ok(Some(lasso));
            }
        }
        Ok(None)
    }

    fn cases_of(&self, segment: &Segment) -> Option<Vec<Term>> {
        let case_of = |step: &Step| {
            let mut literals = implicant(&self.game.system.step, step)?;
            literals.sort();
            Some(Term::and(literals))
        };
        segment.iter().map(case_of).collect()
    }

    /// One turn after which each number has moved by a constant that it can keep.
    fn with_shifts(&mut self, start: &Term, cycle: &[Term]) -> Result<Option<Lasso>, Halt> {
        self.path.extend_to(cycle.len());
        let repeatable = Vec::from_iter(cycle.iter().map(|case| self.path.shifts.in_every_turn(case)));
        let turn = Term::and([self.path.at(0, start), self.path.along(&repeatable)]);
        self.path.find_lasso(&turn, cycle.len(), 0, &mut self.smt)
    }

    /// Goes back along some turns, until the states that can take the rest can also take one turn more.
    fn with_recurrent_set(&mut self, start: &Term, cycle: &[Term]) -> Result<Option<Lasso>, Halt> {
        let cases = Vec::from_iter(cycle.iter().cycle().take(RECURRENT_TURNS * cycle.len()));
        self.path.extend_to(cases.len());
        let turns = Term::and([self.path.at(0, start), self.path.along(cases.iter().copied())]);
        let Some(steps) = self.path.find(&turns, cases.len(), &mut self.smt)? else { return Ok(None) };
        let mut regions = vec![Term::bool(true); cases.len() + 1];
        for position in (0..cases.len()).rev() {
            self.smt.stop().check()?;
            let Some(region) = self.preimage(&regions[position + 1], cases[position], &steps[position]) else { break };
            regions[position] = region;
            let one_turn_later = position + cycle.len();
            if position % cycle.len() == 0
                && !self.smt.is_sat(&Term::and([regions[one_turn_later].clone(), !&regions[position]]))?
            {
                let state = |step: &Step| state_in(step, &self.game.system.vars);
                let place = |(step, region): (&Step, &Term)| CycleState {
                    state: state(step),
                    extent: Extent::Region(region.clone()),
                    priority: priority_of(step, &self.game),
                };
                let cycle = steps[position..one_turn_later].iter().zip(&regions[position..]).map(place).collect();
                return Ok(Some(Lasso { stem: steps[..position].iter().map(state).collect(), cycle }));
            }
        }
        Ok(None)
    }

    /// States around the step's first one from which the case leads into the region.
    fn preimage(&self, region: &Term, case: &Term, step: &Step) -> Option<Term> {
        let system = &self.game.system;
        let leads_on = Term::and([case.clone(), system.primed(region)]);
        let chosen = Vec::from_iter(leads_on.free_vars().into_iter().filter(|var| !system.vars.contains(var)));
        let (flags, bounds): (Vec<Term>, Vec<Term>) = project(&implicant(&leads_on, step)?, &chosen, step)?
            .into_iter()
            .partition(|literal| literal.free_vars().iter().all(|var| var.sort() == Sort::Bool));
        (bounds.len() <= LARGEST_RECURRENT_SET).then(|| Term::and([flags, without_redundant(&bounds, &[])].concat()))
    }
}
