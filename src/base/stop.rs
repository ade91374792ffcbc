//! Deadlines, budgets and cancellation, and the ways in which a query ends without an answer.

use super::work::{TICKS_PER_UNIT, count};
use super::{Findings, Ticks, Work, cost, lock, spend};
use crate::syntax::interruptible;
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// The [`Stop`] fired.
    #[error("stopped")]
    Stopped,
    /// The solver gave up, or reached the limit of one query.
    #[error("the SMT solver gave up: {0}")]
    Unknown(String),
    /// The search met a limit of its own, or a problem outside its reach.
    #[error("{0}")]
    GaveUp(String),
    /// The solver died or talked nonsense.
    #[error("the SMT solver failed: {0}")]
    Failed(String),
}

/// Takes a question that was too hard to have the cautious answer.
pub fn unless_unknown<T>(answer: Result<T, Halt>, cautious: T) -> Result<T, Halt> {
    match answer {
        Err(Halt::Unknown(_) | Halt::GaveUp(_)) => Ok(cautious),
        answer => answer,
    }
}

/// Tells work when to end. Clones share one state; a child also ends with its parent.
///
/// It fires when it is cancelled, at its deadline, or when its budget is spent. Deadlines are for
/// the user's time limits. Whatever steers a search is a budget.
///
/// A stop counts all that the thread which made it [spends](super::spend) from then on. Any other
/// thread that checks it, or a descendant, adds what it has spent since its last check.
#[derive(Clone, Debug)]
pub struct Stop(Arc<State>);

#[derive(Debug)]
struct State {
    cancelled: AtomicBool,
    /// The earliest deadline of this stop and its ancestors.
    deadline: Option<Instant>,
    budget: Option<Ticks>,
    parent: Option<Stop>,
    /// Shared with its children.
    findings: Arc<Mutex<Findings>>,
    /// The thread that made it, and that thread's count at the time.
    home: ThreadId,
    start: Ticks,
    /// What that thread has reported so far, and what the others have.
    spent_at_home: AtomicU64,
    spent_elsewhere: AtomicU64,
}

/// Threads report no smaller amounts, so that they seldom write to a stop that they share.
const SMALLEST_REPORT: Ticks = TICKS_PER_UNIT / 8;

thread_local! {
    static THIS_THREAD: ThreadId = std::thread::current().id();
    /// This thread's count at its last report.
    static REPORTED: Cell<Ticks> = const { Cell::new(0) };
}

fn this_thread() -> ThreadId {
    THIS_THREAD.with(|id| *id)
}

impl Stop {
    /// A stop that fires only when it is cancelled.
    pub fn never() -> Stop {
        Stop::new(None, None, None)
    }

    /// A child that can be cancelled without its parent, and has its own count of work.
    pub fn child(&self) -> Stop {
        Stop::new(self.0.deadline, None, Some(self.clone()))
    }

    /// A child with findings of its own, for work on another problem.
    pub fn apart(&self) -> Stop {
        let mut child = self.child();
        Arc::get_mut(&mut child.0).expect("it is new").findings = Arc::default();
        child
    }

    /// Adds to what the work under it has learnt.
    pub fn note(&self, add: impl FnOnce(&mut Findings)) {
        add(&mut lock(&self.0.findings))
    }

    pub fn findings(&self) -> Findings {
        lock(&self.0.findings).clone()
    }

    /// A child that fires once this much work has been done under it.
    pub fn with_budget(&self, work: Work) -> Stop {
        Stop::new(self.0.deadline, Some(work.ticks()), Some(self.clone()))
    }

    /// A child that fires after `duration` at the latest.
    pub fn within(&self, duration: Duration) -> Stop {
        match Instant::now().checked_add(duration) {
            Some(deadline) => self.until(deadline),
            None => self.child(),
        }
    }

    /// A child that fires at `deadline` at the latest.
    pub fn until(&self, deadline: Instant) -> Stop {
        let earliest = self.0.deadline.map_or(deadline, |own| own.min(deadline));
        Stop::new(Some(earliest), None, Some(self.clone()))
    }

    /// Fires this stop and its children, which ends their blocked queries.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Release);
    }

    /// Whether this stop or an ancestor was cancelled, as opposed to running out of time or work.
    pub fn is_cancelled(&self) -> bool {
        self.lineage().any(|state| state.cancelled.load(Ordering::Acquire))
    }

    /// Whether it was cancelled or is past its deadline. Budgets play no part, and asking costs no
    /// work, so this is what a thread that only waits should poll.
    pub fn is_interrupted(&self) -> bool {
        self.is_cancelled() || self.0.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Fails once the stop has fired. Counts as a small step of work.
    pub fn check(&self) -> Result<(), Halt> {
        spend(cost::CHECK);
        self.report();
        if self.ticks_left() == Some(0) || self.is_interrupted() { Err(Halt::Stopped) } else { Ok(()) }
    }

    /// Runs work that may never check a stop, such as printing a term, and leaves it by unwinding
    /// soon after this one [is interrupted](Stop::is_interrupted).
    ///
    /// Whatever the work was changing is then fit only to be dropped. A spent budget never unwinds,
    /// so an engine can resume after its slice.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Result<T, Halt> {
        let stop = self.clone();
        interruptible(move || stop.is_interrupted(), work).ok_or(Halt::Stopped)
    }

    /// The work done since this stop was made, rounded up.
    pub fn spent(&self) -> Work {
        Work(self.0.spent().div_ceil(TICKS_PER_UNIT))
    }

    /// The same without rounding, for sums of many small amounts.
    pub fn spent_ticks(&self) -> Ticks {
        self.0.spent()
    }

    /// What is left of the tightest budget, if there is one, rounded up.
    pub fn budget_left(&self) -> Option<Work> {
        self.ticks_left().map(|ticks| Work(ticks.div_ceil(TICKS_PER_UNIT)))
    }

    /// The time left, if there is a deadline.
    pub fn remaining(&self) -> Option<Duration> {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
        self.0.deadline.map(left)
    }

    fn new(deadline: Option<Instant>, budget: Option<Ticks>, parent: Option<Stop>) -> Stop {
        Stop(Arc::new(State {
            cancelled: AtomicBool::new(false),
            deadline,
            budget,
            findings: parent.as_ref().map_or_else(Arc::default, |parent| parent.0.findings.clone()),
            parent,
            home: this_thread(),
            start: count(),
            spent_at_home: AtomicU64::new(0),
            spent_elsewhere: AtomicU64::new(0),
        }))
    }

    /// This stop and its ancestors.
    fn lineage(&self) -> impl Iterator<Item = &State> {
        std::iter::successors(Some(&*self.0), |state| state.parent.as_ref().map(|parent| &*parent.0))
    }

    fn ticks_left(&self) -> Option<Ticks> {
        self.lineage().filter_map(|state| Some(state.budget?.saturating_sub(state.spent()))).min()
    }

    /// Lets the other threads see this one's work.
    fn report(&self) {
        let unreported = count().wrapping_sub(REPORTED.get());
        if unreported < SMALLEST_REPORT {
            return;
        }
        REPORTED.set(count());
        for state in self.lineage() {
            if state.home == this_thread() {
                state.spent_at_home.store(count().wrapping_sub(state.start), Ordering::Relaxed);
            } else {
                state.spent_elsewhere.fetch_add(unreported, Ordering::Relaxed);
            }
        }
    }
}

impl State {
    fn spent(&self) -> Ticks {
        let at_home = match self.home == this_thread() {
            true => count().wrapping_sub(self.start),
            false => self.spent_at_home.load(Ordering::Relaxed),
        };
        at_home.saturating_add(self.spent_elsewhere.load(Ordering::Relaxed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_reaches_children_but_not_parents() {
        let root = Stop::never();
        let child = root.child();
        let grandchild = child.within(Duration::MAX);
        child.cancel();
        assert_eq!(root.check(), Ok(()));
        assert_eq!(grandchild.check(), Err(Halt::Stopped));
    }

    /// How many steps of one unit fit before the stop fires.
    fn steps(stop: &Stop, pause: Duration) -> usize {
        let step = || {
            spend(Work(1).ticks());
            std::thread::sleep(pause);
        };
        std::iter::repeat_with(step).take(1000).take_while(|()| stop.check().is_ok()).count()
    }

    #[test]
    fn a_budget_counts_work_and_not_time() {
        for pause in [Duration::ZERO, Duration::from_millis(5)] {
            let outer = Stop::never().with_budget(Work(10));
            assert_eq!(steps(&outer.with_budget(Work(4)), pause), 3);
            assert_eq!(outer.budget_left(), Some(Work(6)));
            assert_eq!(steps(&outer.with_budget(Work(100)), pause), 5);
        }
    }

    #[test]
    fn other_threads_spend_the_budget_too() {
        let stop = Stop::never().with_budget(Work(10));
        let shared = stop.clone();
        assert_eq!(std::thread::spawn(move || steps(&shared.child(), Duration::ZERO)).join().unwrap(), 9);
        assert_eq!(stop.check(), Err(Halt::Stopped));
    }

    #[test]
    fn work_is_left_for_a_deadline_but_not_for_a_budget() {
        let recursion = || (0..100_000).for_each(|_| crate::syntax::deep(|| ()));
        assert_eq!(Stop::never().within(Duration::ZERO).run(recursion), Err(Halt::Stopped));
        assert_eq!(Stop::never().with_budget(Work(0)).run(recursion), Ok(()));
    }

    #[test]
    fn a_child_cannot_outlast_its_parent() {
        let parent = Stop::never().within(Duration::ZERO);
        let child = parent.within(Duration::from_secs(1000));
        assert_eq!(child.check(), Err(Halt::Stopped));
        assert_eq!(child.remaining(), Some(Duration::ZERO));
        assert!(!child.is_cancelled());
    }
}
