//! Makes a long run from short paths.
//!
//! A *segment* ends with a step of an even priority, and the next one starts from its last state. That is the
//! depth-first search of Xia, Cimatti, Griggio and Li, "Avoiding the Shoals" (2024). The loop keeps this: the segments
//! form a run from an initial state. After each, `closing` asks whether the last few can repeat for ever.
//!
//! Where no further segment is found, their search proves that there is none. munu just avoids states like that one.

use super::closing::{Closer, LONGEST_PERIOD, Segment};
use super::path::Repetition;
use super::unrolling::{DEEPEST, LassoUnrolling, next_positions};
use super::{Advance, Source};
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::logic::{Set, Sort, Term};
use crate::model::system::{GameSystem, State, state_in};
use crate::solve::Solvers;
use std::ops::Range;
use std::sync::Arc;

/// The most steps in a segment, at first.
const FIRST_BOUND: usize = 24;
/// A query is given up after this much for each step.
const QUERY_PER_STEP: Work = Work(30);
/// A run with so many segments starts again.
const MOST_SEGMENTS: usize = 400;

pub(super) struct SegmentSearch {
    game: Arc<GameSystem>,
    unrolling: LassoUnrolling,
    closer: Closer,
    run: Vec<Segment>,
    /// Where the next advance looks for the last step of a segment.
    positions: Range<usize>,
    /// Formulas about a state. No segment ends in one of them.
    dead_ends: Vec<Term>,
    /// The most steps in a segment. It grows whenever the run starts again.
    bound: usize,
}

impl Source for SegmentSearch {
    fn advance(&mut self, stop: &Stop) -> Result<Advance, Halt> {
        self.unrolling.smt.resume(stop);
        if self.run.len() == MOST_SEGMENTS || self.positions.start >= self.bound {
            self.backtrack();
            return Ok(if self.bound <= DEEPEST { Advance::Unfinished } else { Advance::Exhausted });
        }
        let Some(segment) = self.next_segment()? else {
            self.positions = next_positions(&self.positions);
            return Ok(Advance::Unfinished);
        };
        log::debug!("segment {} has {} steps", self.run.len(), segment.len());
        self.run.push(segment);
        self.positions = 0..1;
        self.closer.close(&self.run, stop)
    }
}

impl SegmentSearch {
    pub fn new(game: &Arc<GameSystem>, solvers: &Solvers, stop: &Stop) -> Result<SegmentSearch, Halt> {
        Ok(SegmentSearch {
            game: game.clone(),
            unrolling: LassoUnrolling::new(game, Repetition::Exact, solvers, stop)?,
            closer: Closer::new(game, solvers, stop)?,
            run: Vec::new(),
            positions: 0..1,
            dead_ends: Vec::new(),
            bound: FIRST_BOUND,
        })
    }

    /// One that comes back to the Booleans of an earlier end is preferred, since a cycle must.
    fn next_segment(&mut self) -> Result<Option<Segment>, Halt> {
        let is_allowed = Term::or(self.dead_ends.iter().cloned()).negated();
        let Some(segment) = self.segment_into(&is_allowed)? else { return Ok(None) };
        let recent = self.run.iter().rev().take(LONGEST_PERIOD);
        let comes_back = Term::or(Set::from_iter(recent.map(|earlier| self.has_booleans_of(&self.end_of(earlier)))));
        if comes_back.is_false() || self.game.system.at(&comes_back, &self.end_of(&segment)).is_true() {
            return Ok(Some(segment));
        }
        Ok(self.segment_into(&Term::and([is_allowed, comes_back]))?.or(Some(segment)))
    }

    /// From the end of the run to a state of the target.
    fn segment_into(&mut self, target: &Term) -> Result<Option<Segment>, Halt> {
        let system = &self.game.system;
        let start = match self.run.last() {
            Some(last) => Term::and(Term::equalities(&system.vars, &self.end_of(last))),
            None => system.initial.clone(),
        };
        let ending = Term::and([self.game.has_priorities(|[own, _]| own.is_even()), system.primed(target)]);
        self.unrolling.smt.set_limit(Some(QUERY_PER_STEP.times(self.positions.end as u64)));
        unless_unknown(self.unrolling.find_path(&start, self.positions.clone(), &ending), None)
    }

    /// Avoids states like the last from now on, and takes back one segment, or all if the run is long or often stuck.
    fn backtrack(&mut self) {
        let is_too_long = self.run.len() == MOST_SEGMENTS;
        self.positions = 0..1;
        let Some(last) = self.run.pop() else {
            self.dead_ends.clear();
            return self.restart();
        };
        let (system, end) = (&self.game.system, self.end_of(&last));
        let literal = |predicate: Term| if system.at(&predicate, &end).is_true() { predicate } else { !predicate };
        self.dead_ends.push(Term::and(system.predicates().into_iter().map(literal)));
        if is_too_long || self.dead_ends.len() > self.bound {
            self.restart();
        }
    }

    fn restart(&mut self) {
        self.run.clear();
        self.bound += self.bound / 2;
    }

    fn end_of(&self, segment: &Segment) -> State {
        state_in(&segment[segment.len() - 1], &self.game.system.next)
    }

    fn has_booleans_of(&self, state: &State) -> Term {
        let flags = self.game.system.vars.iter().zip(state).filter(|(var, _)| var.sort() == Sort::Bool);
        Term::and(flags.map(|(var, value)| var.equals(value)))
    }
}
