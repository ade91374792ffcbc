//! Looks for a bug in ever larger universes, by random runs and by bounded model checking.
//!
//! A bug that is found is then sought again with one element fewer, sort by sort, and with fewer steps.

use crate::base::{Halt, Stop, Work};
use crate::logic::Problem;
use crate::model::first_order::{
    Bounds, Compiler, Frame, Grounder, Proposal, Proposer, Protocol, Signature, Starts, State, System, Universe,
    Walker, refutation,
};
use crate::solve::{Bit, Solvers};
use std::sync::Arc;

const FIRST_BOUND: usize = 2;
const LARGEST_BOUND: usize = 6;
/// For each universe in the first round. It doubles in each, and a larger universe joins.
const FIRST_TURN: Work = Work(20);
/// The least for the search in a smaller universe.
const SHRINKING: Work = Work(60);
const DEEPEST_UNROLLING: usize = 100;
/// The kernel refuses a bug that rests on a window of numbers. After so many, the search ends.
const MOST_PROPOSALS: usize = 3;

#[derive(Default)]
pub struct Instances {
    search: Option<BugSearch>,
}

struct BugSearch {
    protocol: Protocol,
    signature: Arc<Signature>,
    system: Arc<System>,
    hunts: Vec<Hunt>,
    /// How many turns have been taken.
    round: u32,
    next_hunt: usize,
    /// The smallest so far, with the sorts that may yet shrink.
    bug: Option<(Bug, Vec<usize>)>,
    proposals: usize,
}

struct Bug {
    universe: Arc<Universe>,
    path: Vec<State>,
}

impl Proposer for Instances {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let Some(protocol) = Protocol::of(problem) else { return Ok(None) };
                let (compiler, system) = Compiler::new(&protocol)?;
                let (signature, system) = (Arc::new(compiler.signature), Arc::new(system));
                let (hunts, round, next_hunt, bug, proposals) = Default::default();
                none.insert(BugSearch { protocol, signature, system, hunts, round, next_hunt, bug, proposals })
            }
        };
        if search.proposals == MOST_PROPOSALS {
            return Ok(None);
        }
        let Some(Bug { universe, path }) = search.smallest_bug(stop)? else { return Ok(None) };
        search.proposals += 1;
        Ok(Some(refutation(&problem.source, &search.protocol, &search.system, &universe, &path)))
    }
}

impl BugSearch {
    fn smallest_bug(&mut self, stop: &Stop) -> Result<Option<Bug>, Halt> {
        if self.bug.is_none() {
            let Some(bug) = self.any_bug(stop)? else { return Ok(None) };
            let sorts = bug.universe.sorts().collect();
            self.bug = Some((bug, sorts));
        }
        let budget = SHRINKING.max(FIRST_TURN.times(1 << self.round).min(SHRINKING.times(4)));
        let (bug, sorts) = self.bug.as_mut().expect("found above");
        while let Some(&sort) = sorts.last() {
            let mut bounds = bug.sizes();
            bounds[&sort] -= 1;
            let smaller = match bounds[&sort] {
                0 => None,
                _ => Hunt::new(&self.signature, &self.system, bounds)?.seek(budget, stop)?,
            };
            match smaller {
                Some(smaller) => *bug = smaller,
                None => drop(sorts.pop()),
            }
        }
        let mut hunt = Hunt::new(&self.signature, &self.system, bug.sizes())?;
        let shortest = within(budget.times(4), stop, |stop| hunt.unroll(bug.path.len(), stop))?;
        Ok(shortest.or(self.bug.take().map(|(bug, _)| bug)))
    }

    fn any_bug(&mut self, stop: &Stop) -> Result<Option<Bug>, Halt> {
        loop {
            if self.next_hunt == self.hunts.len() {
                let bound = FIRST_BOUND + self.hunts.len();
                // A small universe is done with soon, so a new one need not wait for each round.
                let is_due =
                    self.hunts.len() <= self.round as usize / 2 + 1 || self.hunts.iter().all(Hunt::is_exhausted);
                match (bound <= LARGEST_BOUND && is_due)
                    .then(|| Hunt::new(&self.signature, &self.system, self.signature.bounds(bound)))
                {
                    Some(Ok(hunt)) => self.hunts.push(hunt),
                    _ if self.hunts.iter().all(Hunt::is_exhausted) => return Ok(None),
                    _ => (self.round, self.next_hunt) = ((self.round + 1).min(20), 0),
                }
            }
            let found = self.hunts[self.next_hunt].seek(FIRST_TURN.times(1 << self.round), stop)?;
            self.hunts[self.next_hunt].note_depth(FIRST_BOUND + self.next_hunt, stop);
            self.next_hunt += 1;
            if found.is_some() {
                return Ok(found);
            }
        }
    }
}

impl Bug {
    /// The bounds that just hold it.
    fn sizes(&self) -> Bounds {
        let mut bounds = self.universe.bounds.clone();
        bounds.extend(self.universe.sorts().map(|sort| (sort, self.universe.elements(sort, &self.path[0]).len())));
        bounds
    }
}

/// `None` also if the budget runs out.
fn within(
    budget: Work,
    stop: &Stop,
    search: impl FnOnce(&Stop) -> Result<Option<Bug>, Halt>,
) -> Result<Option<Bug>, Halt> {
    search(&stop.with_budget(budget)).or_else(|_| stop.check().map(|()| None))
}

/// The search in one universe.
struct Hunt {
    system: Arc<System>,
    walker: Walker,
    starts: Starts,
    unrolling: Grounder,
    /// Each but the last is known to be safe. Their bits say that the path reaches them.
    frames: Vec<Frame>,
    arrivals: Vec<Bit>,
}

impl Hunt {
    fn new(signature: &Arc<Signature>, system: &Arc<System>, bounds: Bounds) -> Result<Hunt, Halt> {
        let universe = Arc::new(Universe::new(signature, bounds)?);
        let (walker, starts) = (Walker::new(&universe, system), Starts::new(&universe, system));
        let mut unrolling = Grounder::new(&universe, system);
        let (arrivals, frames) = (vec![unrolling.starts(system)], vec![unrolling.first.clone()]);
        Ok(Hunt { system: system.clone(), walker, starts, unrolling, frames, arrivals })
    }

    fn is_exhausted(&self) -> bool {
        self.frames.len() > DEEPEST_UNROLLING || self.system.moves.is_empty() && self.frames.len() > 1
    }

    fn note_depth(&self, bound: usize, stop: &Stop) {
        let size = if self.unrolling.universe.sorts().count() > 0 {
            format!("up to {bound} of each sort")
        } else {
            format!("numbers up to {bound}")
        };
        let depth = self.frames.len().checked_sub(2).filter(|_| !self.system.moves.is_empty());
        stop.note(|findings| findings.searched_sizes.extend(depth.map(|depth| (size, depth))));
    }

    fn seek(&mut self, budget: Work, stop: &Stop) -> Result<Option<Bug>, Halt> {
        if self.is_exhausted() {
            return stop.check().map(|()| None);
        }
        let half = Work(budget.0 / 2);
        match within(half, stop, |stop| self.unroll(DEEPEST_UNROLLING, stop))? {
            None if !self.system.moves.is_empty() => within(half, stop, |stop| self.walk(stop)),
            found => Ok(found),
        }
    }

    /// A shortest path with at most so many states.
    fn unroll(&mut self, most_states: usize, stop: &Stop) -> Result<Option<Bug>, Halt> {
        let (grounder, system) = (&mut self.unrolling, &self.system);
        while self.frames.len() <= most_states && (self.frames.len() == 1 || !system.moves.is_empty()) {
            stop.check()?;
            let last = self.frames[self.frames.len() - 1].clone();
            let safe = Vec::from_iter(system.safety.iter().map(|condition| grounder.holds(condition, &last)));
            let is_safe = grounder.circuit.and(safe);
            let assumptions = [&self.arrivals[..], &[!is_safe]].concat();
            if grounder.solve(&assumptions, stop)? {
                let path = grounder.shrunk_model(&assumptions, &self.frames, stop)?;
                return Ok(Some(Bug { universe: grounder.universe.clone(), path }));
            }
            let next = grounder.new_frame();
            grounder.spare_lowest_indices(&next);
            let steps = grounder.steps(system, [&last, &next]);
            self.arrivals.push(grounder.circuit.and([is_safe, steps]));
            self.frames.push(next);
        }
        Ok(None)
    }

    fn walk(&mut self, stop: &Stop) -> Result<Option<Bug>, Halt> {
        while let Some(start) = self.starts.batch(&mut self.walker.rng, stop)? {
            let mut history = Vec::new();
            for batch in [start.clone()].into_iter().chain(self.walker.run(&start)) {
                stop.check()?;
                let unsafe_lane = self.system.safety.iter().find_map(|condition| batch.failing(condition).first());
                history.push(batch);
                if let Some(lane) = unsafe_lane {
                    let (lasting, mut path) =
                        (start.universe.lasting_cells, Vec::from_iter(history.iter().map(|own| own.state(lane))));
                    path.dedup_by(|later, earlier| later[..lasting] == earlier[..lasting]);
                    return Ok(Some(Bug { universe: start.universe.clone(), path }));
                }
            }
        }
        Ok(None)
    }
}
