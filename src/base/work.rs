//! The unit in which budgets are given, and each thread's count of the work that it has done.
//!
//! The count stands in for a clock, as ticks do in CaDiCaL. It advances only where the code says
//! so, and so a budget runs out at the same point of a search whatever the machine's load.

use super::cost;
use crate::syntax::checkpoints_passed;
use std::cell::Cell;
use std::time::Duration;

/// An amount of work. One unit takes about a millisecond on an idle core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(pub u64);

/// The cost of a small step. One tick takes about a nanosecond.
pub type Ticks = u64;

pub const TICKS_PER_UNIT: Ticks = 1_000_000;

impl Work {
    pub fn times(self, factor: u64) -> Work {
        Work(self.0.saturating_mul(factor))
    }

    pub fn saturating_sub(self, other: Work) -> Work {
        Work(self.0.saturating_sub(other.0))
    }

    /// The work that typically takes this long.
    pub fn typical_of(time: Duration) -> Work {
        Work(u64::try_from(time.as_millis()).unwrap_or(u64::MAX))
    }

    pub fn typical_time(self) -> Duration {
        Duration::from_millis(self.0)
    }

    pub fn ticks(self) -> Ticks {
        self.0.saturating_mul(TICKS_PER_UNIT)
    }
}

thread_local! {
    static COUNT: Cell<Ticks> = const { Cell::new(0) };
}

/// Counts a step that this thread takes, or waits for, against every budget that it works under.
#[inline]
pub fn spend(ticks: Ticks) {
    COUNT.set(COUNT.get().wrapping_add(ticks));
}

/// Counts arithmetic on so many entries of a sum, row or matrix.
#[inline]
pub fn spend_on_entries(entries: usize) {
    spend((entries as Ticks + 1) * cost::ENTRY);
}

/// All that this thread has spent. Only differences mean anything.
pub(super) fn count() -> Ticks {
    COUNT.get().wrapping_add(checkpoints_passed() * cost::STEP)
}
