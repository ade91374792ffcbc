//! Who may have a solver process just now.
//!
//! Starting z3 costs as much as solving an easy problem, which needs only one solver and the kernel's.
//! So at first the threads take turns with one solver. And while a proof is being checked, which is
//! likely to end the search, the other threads wait a moment.

use crate::base::lock;
use std::collections::VecDeque;
use std::sync::{Mutex, OnceLock};
use std::thread::{self, Thread, ThreadId};
use std::time::{Duration, Instant};

/// How long the threads take turns with the first solver, once it is ready.
const SHARING: Duration = Duration::from_millis(4);
/// How long a check has the solvers to itself.
const CHECK_HEAD_START: Duration = Duration::from_millis(15);

const POLL: Duration = Duration::from_micros(500);

#[derive(Default)]
pub(super) struct Precedence {
    /// When the first solver was ready for a query.
    first_ready: OnceLock<Instant>,
    /// The thread that last began a check, and when.
    checker: Mutex<Option<(ThreadId, Instant)>>,
    /// Those that wait for a solver.
    queue: Mutex<VecDeque<Thread>>,
}

/// A thread's place in the queue, until it is dropped.
pub(super) struct Place<'a>(&'a Precedence);

impl Precedence {
    pub fn note_ready(&self) {
        self.first_ready.get_or_init(Instant::now);
    }

    /// Puts this thread ahead of the others while `check` runs.
    pub fn during<T>(&self, check: impl FnOnce() -> T) -> T {
        let entry = Some((thread::current().id(), Instant::now()));
        *lock(&self.checker) = entry;
        let result = check();
        lock(&self.checker).take_if(|present| Some(*present) == entry);
        result
    }

    fn checker(&self) -> Option<ThreadId> {
        lock(&self.checker).filter(|(_, since)| since.elapsed() < CHECK_HEAD_START).map(|(id, _)| id)
    }

    /// Whether a check has its head start, during which a solver that starts would take its core.
    pub fn is_checking(&self) -> bool {
        self.checker().is_some()
    }

    fn is_sharing(&self) -> bool {
        self.first_ready.get().is_none_or(|ready| ready.elapsed() < SHARING)
    }

    /// Whether this thread should hand back its solver before its next query.
    pub fn must_yield(&self) -> bool {
        match self.checker() {
            Some(checker) => checker != thread::current().id(),
            None => self.is_sharing() && !lock(&self.queue).is_empty(),
        }
    }

    pub fn enqueue(&self) -> Place<'_> {
        lock(&self.queue).push_back(thread::current());
        Place(self)
    }

    /// To be called when a solver has become idle.
    pub fn wake(&self) {
        lock(&self.queue).iter().for_each(Thread::unpark);
    }
}

impl Place<'_> {
    /// Whether this thread may take an idle solver.
    pub fn may_take(&self) -> bool {
        let first = || lock(&self.0.queue).front().map(Thread::id).filter(|_| self.0.is_sharing());
        self.0.checker().or_else(first).is_none_or(|id| id == thread::current().id())
    }

    /// Whether it may start one.
    pub fn may_start(&self) -> bool {
        self.0.checker().is_none() && !self.0.is_sharing()
    }

    pub fn wait(&self) {
        thread::park_timeout(POLL);
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        lock(&self.0.queue).retain(|waiting| waiting.id() != thread::current().id());
    }
}
