//! The unit in which budgets are given.

use std::time::Duration;

/// An amount of work. One unit takes about a millisecond on an idle core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Work(pub u64);

impl Work {
    pub fn times(self, factor: u64) -> Work {
        Work(self.0.saturating_mul(factor))
    }

    pub fn typical_time(self) -> Duration {
        Duration::from_millis(self.0)
    }
}
