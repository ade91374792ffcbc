//! Finds an endless fair run as a lasso: a stem, and a cycle that repeats exactly, with shifts, or within a recurrent set.
//!
//! Candidates come from *sources*, which take turns. `bounded` unrolls from the initial states, and lets the solver
//! close the cycle. `segments` and `random` make runs too long for one query, and `closing` asks whether the end of such
//! a run can repeat. All of them state their questions about a `path`, which has the one encoding of a fair cycle.

mod bounded;
mod closing;
mod path;
mod random;
mod segments;
#[cfg(test)]
mod tests;
mod unrolling;

use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::Sort;
use crate::model::system::GameSystem;
use crate::model::{Search, Task};
use bounded::BoundedSearch;
use path::Repetition;
use random::RandomRuns;
use segments::SegmentSearch;
use std::sync::Arc;

/// Proves the task's side, if that is the runner.
pub struct Bmc {
    kinds: &'static [SourceKind],
    /// Those that are not exhausted. `None` before the first slice.
    sources: Option<Vec<Scheduled>>,
    advances: u64,
}

#[derive(Clone, Copy, Debug)]
enum SourceKind {
    Bounded(Repetition),
    Segments,
    Random,
}

/// A search that goes in small advances, and keeps its solvers between them.
trait Source: Send {
    /// An advance that is stopped can be made again.
    fn advance(&mut self, stop: &Stop) -> Result<Advance, Halt>;
}

enum Advance {
    Proved(Proof),
    Unfinished,
    Exhausted,
}

struct Scheduled {
    kind: SourceKind,
    source: Box<dyn Source>,
    spent: Work,
}

impl Bmc {
    /// With the sources that unroll the system in a solver.
    pub fn unrolling() -> Bmc {
        use SourceKind::*;
        Bmc::of(&[Bounded(Repetition::Exact), Bounded(Repetition::Shifted), Segments])
    }

    /// With random runs, which are made in process.
    pub fn random() -> Bmc {
        Bmc::of(&[SourceKind::Random])
    }

    fn of(kinds: &'static [SourceKind]) -> Bmc {
        Bmc { kinds, sources: None, advances: 0 }
    }

    fn start_sources(&self, task: &Task, stop: &Stop) -> Result<Vec<Scheduled>, Halt> {
        let Some(game) = task.system(stop)? else { return Ok(Vec::new()) };
        let start = |&kind: &SourceKind| Ok(Scheduled { kind, source: kind.start(&game, task, stop)?, spent: Work(0) });
        self.kinds.iter().filter(|kind| kind.suits(&game)).map(start).collect()
    }
}

impl Search for Bmc {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let sources = match &mut self.sources {
            Some(sources) => sources,
            None => self.sources.insert(self.start_sources(task, stop)?),
        };
        while let Some(next) =
            (0..sources.len()).min_by_key(|&index| sources[index].spent.0 / sources[index].kind.share())
        {
            let (Scheduled { kind, source, spent }, counted) = (&mut sources[next], stop.child());
            let advance = source.advance(&counted);
            spent.0 += counted.spent().0;
            match advance? {
                Advance::Proved(proof) => {
                    log::info!("the run comes from the source {kind:?}, after {spent:?}");
                    return Ok(Some(proof));
                }
                Advance::Unfinished => self.advances += 1,
                Advance::Exhausted => drop(sources.remove(next)),
            }
        }
        Ok(None)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn progress(&self) -> Option<u64> {
        Some(self.advances)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl SourceKind {
    /// Its weight against the other sources.
    fn share(self) -> u64 {
        match self {
            SourceKind::Bounded(Repetition::Exact) => 6,
            SourceKind::Bounded(Repetition::Shifted) => 5,
            SourceKind::Segments | SourceKind::Random => 10,
        }
    }

    /// Where the runner wins no endless run, only the search for the goal is left.
    fn suits(self, game: &GameSystem) -> bool {
        match self {
            SourceKind::Bounded(Repetition::Exact) => true,
            SourceKind::Bounded(Repetition::Shifted) => {
                !game.priorities.is_empty() && game.system.vars.iter().any(|var| var.sort().is_numeric())
            }
            SourceKind::Segments | SourceKind::Random => !game.priorities.is_empty(),
        }
    }

    fn start(self, game: &Arc<GameSystem>, task: &Task, stop: &Stop) -> Result<Box<dyn Source>, Halt> {
        Ok(match self {
            SourceKind::Bounded(repetition) => Box::new(BoundedSearch::new(game, repetition, task.solvers, stop)?),
            SourceKind::Segments => Box::new(SegmentSearch::new(game, task.solvers, stop)?),
            SourceKind::Random => Box::new(RandomRuns::new(game, task, stop)?),
        })
    }
}
