//! A path whose steps are in a solver, so that questions about any of its prefixes share what the solver learns.

use super::path::{LassoPath, Repetition, Step};
use crate::base::{Halt, Stop};
use crate::logic::{Sort, Term};
use crate::model::system::GameSystem;
use crate::solve::{Smt, Solvers};
use std::ops::Range;
use std::sync::Arc;

/// The most steps.
pub(super) const DEEPEST: usize = 500;
/// A search adds one more step at a time for every so many that it has.
const STEPS_PER_SKIP: usize = 4;

pub(super) struct LassoUnrolling {
    pub path: LassoPath,
    pub smt: Smt,
    /// The system's step, in every turn.
    step: Term,
    /// For each step, a variable that switches on that step and all before it.
    switches: Vec<Term>,
}

/// The positions that a search for longer and longer paths adds after these.
pub(super) fn next_positions(positions: &Range<usize>) -> Range<usize> {
    positions.end..positions.end + 1 + positions.end / STEPS_PER_SKIP
}

impl LassoUnrolling {
    pub fn new(
        game: &Arc<GameSystem>,
        repetition: Repetition,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<LassoUnrolling, Halt> {
        let (mut path, smt) = (LassoPath::new(game, repetition), game.system.lease_for_runs(solvers, stop)?);
        path.extend_to(1);
        Ok(LassoUnrolling { step: path.shifts.in_every_turn(&game.system.step), path, smt, switches: Vec::new() })
    }

    /// That the path has just so many steps, which must be one at least.
    pub fn with_length(&mut self, length: usize) -> Result<Term, Halt> {
        Ok(Term::and([self.unroll(length)?, self.switches[length - 1].clone()]))
    }

    /// A path from a state of `start` to a step that satisfies `ending`, and whose position is one of `lasts`.
    pub fn find_path(&mut self, start: &Term, lasts: Range<usize>, ending: &Term) -> Result<Option<Vec<Step>>, Halt> {
        let is_short = self.unroll(lasts.end)?;
        let ends_at = |last: usize| Term::and([self.switches[last].clone(), self.path.at(last, ending)]);
        let question = Term::and([is_short, self.path.at(0, start), Term::or(lasts.clone().map(ends_at))]);
        let Some(mut steps) = self.path.find(&question, lasts.end, &mut self.smt)? else { return Ok(None) };
        let last = lasts.into_iter().find(|&last| steps[last].truth(ending) == Some(true));
        Ok(last.map(|last| steps.drain(..=last).collect()))
    }

    /// Gives the solver so many steps at least, and returns a formula that switches off the later ones.
    fn unroll(&mut self, length: usize) -> Result<Term, Halt> {
        self.path.extend_to(length);
        while self.switches.len() < length {
            self.smt.stop().check()?;
            let (switch, step) = (Term::var("taken", Sort::Bool), self.path.at(self.switches.len(), &self.step));
            self.smt.assert(&switch.implies(&Term::and(self.switches.last().cloned().into_iter().chain([step]))));
            self.switches.push(switch);
        }
        Ok(self.switches.get(length).map_or(Term::bool(true), |unused| !unused))
    }
}
