//! Shares the cores among jobs, in slices that grow.
//!
//! The next turn goes to the job that has had least of its share. A turn that made no progress counts several times over.
//! Every turn has a slice, however many cores there are, since engines read the ledger and change their tuning between
//! turns. A job that gives up sleeps until the ledger changes. The schedule itself reads no clock.

use super::job::{Job, Searcher, Simplification};
use crate::base::Work;
use crate::game::Ledger;
use crate::model::Search;

/// The lineups are tuned for so many cores. With more, variants of their jobs join the race.
pub(super) const LINEUP_CORES: usize = 2;
/// Each slice of a job is so many times its last, so one that cannot resume wastes a third at most.
const SLICE_GROWTH: u64 = 3;
/// How often evictions make all jobs start afresh. A faulty engine may record its piece again.
const MOST_RESTARTS: usize = 3;

/// How many times over a turn without progress counts.
const STALLING_PENALTY: u64 = 3;

pub(super) struct Schedule {
    slots: Vec<Slot>,
    cores: usize,
    restarts: usize,
}

/// A job, and how far it has come.
struct Slot {
    job: Job,
    status: Status,
    /// `None` before its first turn, and during each.
    state: Option<JobState>,
    slice: Work,
    used: Work,
    /// What its search said of its progress after its last turn.
    progress: Option<u64>,
    /// How many variants it has had. `None` if it is one itself.
    variants: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Ready,
    Running,
    /// It gave up, in a turn that began at this version of the ledger.
    Asleep(usize),
    Retired,
}

/// What a job keeps from one turn to the next.
pub(super) struct JobState {
    pub search: Searcher,
    /// Stands in for the shared one when exchange is off.
    pub own_ledger: Ledger,
    /// How many restarts there had been when it was made.
    restarts: usize,
}

/// A job in the hands of a worker.
pub(super) struct Turn {
    pub job: Job,
    pub state: JobState,
    pub slice: Work,
    slot: usize,
    version: usize,
}

/// How a turn ended, short of a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TurnEnd {
    SliceSpent,
    GaveUp,
    Panicked,
}

impl Slot {
    fn new(job: Job, variants: Option<usize>) -> Slot {
        let slice = job.first_slice;
        let used = if job.is_deferred { slice } else { Work(0) };
        Slot { slice, job, status: Status::Ready, state: None, used, progress: None, variants }
    }

    fn is_awake(&self) -> bool {
        matches!(self.status, Status::Ready | Status::Running)
    }
}

impl Schedule {
    pub fn new(jobs: Vec<Job>, cores: usize) -> Schedule {
        Schedule { slots: jobs.into_iter().map(|job| Slot::new(job, Some(0))).collect(), cores, restarts: 0 }
    }

    /// The next turn, if a job is ready for one at this version of the ledger.
    pub fn take(&mut self, version: usize) -> Option<Turn> {
        self.wake(version);
        self.fill_spare_cores();
        let served = |slot: &Slot| slot.used.0 as f64 / slot.job.share;
        let ready = self.slots.iter_mut().enumerate().filter(|(_, slot)| slot.status == Status::Ready);
        let (index, slot) = ready.min_by(|(_, a), (_, b)| served(a).total_cmp(&served(b)))?;
        slot.status = Status::Running;
        let restarts = self.restarts;
        let fresh = || JobState { search: slot.job.search(), own_ledger: Ledger::default(), restarts };
        let state = slot.state.take().filter(|state| state.restarts == restarts).unwrap_or_else(fresh);
        Some(Turn { job: slot.job.clone(), state, slice: slot.slice, slot: index, version })
    }

    pub fn give_back(&mut self, turn: Turn, end: TurnEnd, spent: Work) {
        let slot = &mut self.slots[turn.slot];
        let progress = turn.state.search.on_game().and_then(Search::progress);
        let is_stalled = progress.is_some() && std::mem::replace(&mut slot.progress, progress) == progress;
        let charged = if is_stalled { spent.times(STALLING_PENALTY) } else { spent };
        // No turn is free, or a job that keeps being woken could starve the others.
        slot.used = Work(slot.used.0.saturating_add(charged.0.max(1)));
        slot.status = match end {
            TurnEnd::SliceSpent => {
                slot.slice = slot.slice.times(SLICE_GROWTH);
                Status::Ready
            }
            TurnEnd::GaveUp if !turn.state.search.on_game().is_some_and(Search::reads_ledger) => Status::Retired,
            TurnEnd::GaveUp if turn.state.restarts < self.restarts => Status::Ready,
            TurnEnd::GaveUp => Status::Asleep(turn.version),
            TurnEnd::Panicked => Status::Retired,
        };
        slot.state = Some(turn.state);
    }

    /// Has every job start afresh, since searches keep what they have read in the ledger, and some
    /// of it was false.
    pub fn restart(&mut self) {
        if self.restarts < MOST_RESTARTS {
            self.restarts += 1;
            let asleep = self.slots.iter_mut().filter(|slot| matches!(slot.status, Status::Asleep(_)));
            asleep.for_each(|slot| slot.status = Status::Ready);
        }
    }

    /// Whether some job is in the middle of a turn, and so may yet wake others.
    pub fn is_busy(&self) -> bool {
        self.slots.iter().any(|slot| slot.status == Status::Running)
    }

    fn wake(&mut self, version: usize) {
        for slot in self.slots.iter_mut().filter(|slot| slot.job.simplification != Simplification::None) {
            if matches!(slot.status, Status::Asleep(then) if then < version) {
                slot.status = Status::Ready;
            }
        }
    }

    /// Adds variants until the jobs that are awake deserve all cores. They go to the lineup's jobs
    /// by their shares. A job has a bounded number, and none once it gives up, so the race can end.
    fn fill_spare_cores(&mut self) {
        while self.cores > LINEUP_CORES && self.deserved_cores() < self.cores as f64 {
            let offers = self.slots.iter().enumerate().filter_map(|(index, slot)| {
                let number = slot.variants.filter(|&had| had < self.cores && slot.is_awake())?;
                Some(((number + 1) as f64 / slot.job.share, index, number, slot.job.variant(number)?))
            });
            let Some((_, parent, number, variant)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            self.slots[parent].variants = Some(number + 1);
            self.slots.push(Slot::new(variant, None));
        }
    }

    fn deserved_cores(&self) -> f64 {
        self.slots.iter().filter(|slot| slot.is_awake()).map(|slot| slot.job.share.min(1.0)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Halt, Stop};
    use crate::game::{Proof, Side};
    use crate::logic::Set;
    use crate::model::Task;
    use crate::portfolio::engines::{Configuration, DIRECT, ITERATE, RANK, SPACER, Setup, Start};
    use crate::portfolio::job::Reading;

    fn job(configuration: Configuration, share: f64) -> Job {
        let setup = Setup::default();
        let (side, simplification, reading) = (Side::Primal, Simplification::Full, Reading::Native);
        Job { configuration, setup, side, simplification, reading, share, first_slice: Work(10), is_deferred: false }
    }

    struct Stalled;

    impl Search for Stalled {
        fn run(&mut self, _: &Task, _: &Stop) -> Result<Option<Proof>, Halt> {
            Err(Halt::Stopped)
        }

        fn progress(&self) -> Option<u64> {
            Some(1)
        }
    }

    #[test]
    fn a_job_that_makes_no_progress_gets_less() {
        let stalled = Configuration { name: "stalled", start: Start::OnGame(|_| Box::new(Stalled)), ..RANK };
        let (mut schedule, mut turns) = (Schedule::new(vec![job(stalled, 1.0), job(RANK, 1.0)], 1), 0);
        for _ in 0..20 {
            let turn = schedule.take(0).unwrap();
            turns += usize::from(turn.job.configuration.name == "stalled");
            schedule.give_back(turn, TurnEnd::SliceSpent, Work(10));
        }
        assert_eq!(turns, 6);
    }

    #[test]
    fn work_follows_the_shares_in_slices_that_grow() {
        let mut schedule = Schedule::new(vec![job(RANK, 9.0), job(ITERATE, 1.0)], 1);
        let turns = [(); 6].map(|()| {
            let turn = schedule.take(0).unwrap();
            let (name, slice) = (turn.job.configuration.name, turn.slice);
            schedule.give_back(turn, TurnEnd::SliceSpent, slice);
            format!("{name} {}", slice.0)
        });
        assert_eq!(turns, ["rank 10", "iterate 10", "rank 30", "rank 90", "iterate 30", "rank 270"]);
    }

    #[test]
    fn a_job_that_gave_up_wakes_when_the_ledger_changes_or_all_restart() {
        for simplification in [Simplification::Inlined, Simplification::Full] {
            let mut schedule = Schedule::new(vec![Job { simplification, ..job(DIRECT, 1.0) }], 1);
            for version in [0, 1] {
                let turn = schedule.take(version).unwrap();
                schedule.give_back(turn, TurnEnd::GaveUp, Work(0));
                assert!(schedule.take(version).is_none() && !schedule.is_busy());
            }
            schedule.restart();
            assert_eq!(schedule.take(1).unwrap().state.restarts, 1);
        }
    }

    #[test]
    fn only_spare_cores_get_variants_and_no_two_are_alike() {
        let jobs = vec![job(SPACER, 3.0), job(RANK, 1.0)];
        for cores in [2, 3, 8, 64] {
            let mut schedule = Schedule::new(jobs.clone(), cores);
            let turns = Vec::from_iter(std::iter::from_fn(|| schedule.take(0)));
            let distinct = Set::from_iter(turns.iter().map(|turn| (turn.job.configuration.name, turn.job.seed())));
            assert_eq!((turns.len(), distinct.len()), (cores, cores));
            turns.into_iter().for_each(|turn| schedule.give_back(turn, TurnEnd::GaveUp, Work(1)));
            assert!(schedule.take(0).is_none());
        }
    }
}
