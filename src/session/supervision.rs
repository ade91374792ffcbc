//! Runs a search, or further work on its answer, under the limits on time and work.
//!
//! These limits rest on the work's cooperation. The program's hold without it: see `cli/supervisor`.

use super::{Failure, Session};
use crate::base::{Halt, Stop};
use crate::evidence::{EXPLAINING, Means};
use std::time::Instant;

impl Session {
    /// The time limit counts from `start`.
    pub(super) fn supervised<T>(&self, start: Instant, search: impl FnOnce(&Stop) -> T) -> T {
        let deadline = self.options.time_limit().and_then(|limit| start.checked_add(limit));
        let stop = deadline.map_or_else(Stop::never, |deadline| Stop::never().until(deadline));
        let stop = self.options.work_limit().map_or(stop.clone(), |work| stop.with_budget(work));
        (self.canceller)(&stop);
        search(&stop)
    }

    /// Does further work on an answer, under limits of its own. The error says why it came to nothing.
    pub(super) fn with_means<T>(&self, work: impl FnOnce(Means) -> Result<T, Halt>) -> Result<T, String> {
        self.supervised(Instant::now(), |stop| {
            let means = Means { solvers: self.solver.solvers(), settings: &self.options.settings, stop };
            stop.run(|| work(means)).and_then(|result| result).map_err(|halt| match halt {
                Halt::GaveUp(why) => why,
                trouble => Failure::of_limits(stop).map_or(trouble.to_string(), |limit| limit.to_string()),
            })
        })
    }

    /// The same within a small budget, for what an explanation can do without.
    pub(super) fn briefly<T>(&self, work: impl FnOnce(Means) -> Result<T, Halt>) -> Option<T> {
        self.with_means(|means| work(Means { stop: &means.stop.with_budget(EXPLAINING), ..means })).ok()
    }
}
