//! The limits on time and memory outside a search: while a command is read, and while a reply is written.

use super::{Failure, Session};
use crate::base::Stop;
use crate::smt::{MemoryGuard, Solvers};
use crate::syntax::interruptible;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::time::Duration;

/// So that a short time limit for checks does not refuse an ordinary large command.
const GRACE: Duration = Duration::from_secs(1);
/// Watching memory takes a thread, which most commands are too short to deserve.
const POLLS_BEFORE_GUARD: usize = 8;

pub(super) struct Limits {
    stop: Stop,
    solvers: Solvers,
    polls: Cell<usize>,
    memory: OnceCell<MemoryGuard>,
}

impl Session {
    /// For work that starts now.
    pub(super) fn limits(&self) -> Rc<Limits> {
        let limit = self.options.timeout.map(|timeout| timeout.saturating_add(GRACE));
        let stop = limit.map_or_else(Stop::never, |limit| Stop::never().within(limit));
        Rc::new(Limits { stop, solvers: self.solver.solvers().clone(), polls: Cell::new(0), memory: OnceCell::new() })
    }
}

impl Limits {
    /// Leaves the work by unwinding if it meets a limit.
    pub fn enforce<T>(self: Rc<Self>, work: impl FnOnce() -> T) -> Result<T, Failure> {
        let polled = self.clone();
        interruptible(move || polled.is_reached(), work).ok_or_else(|| match self.memory.get() {
            Some(guard) if guard.exceeded() => Failure::OutOfMemory,
            _ => Failure::Timeout,
        })
    }

    fn is_reached(&self) -> bool {
        self.polls.set(self.polls.get() + 1);
        if self.polls.get() >= POLLS_BEFORE_GUARD {
            self.memory.get_or_init(|| self.solvers.guard_memory(&self.stop));
        }
        self.stop.is_interrupted()
    }
}
