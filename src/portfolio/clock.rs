//! What slices and shares are measured in.

use super::Settings;
use crate::base::{Stop, Work};
use std::time::Instant;

/// The check of a proof may take four fifths of the time that is left, but at least this.
const SHORTEST_CHECK: Work = Work(3000);
/// What it may take where there is no time limit, or the clock must not matter.
const LONGEST_CHECK: Work = Work(120_000);

/// Counted work repeats exactly, but only estimates time. So cores are shared by the wall clock,
/// a millisecond to the unit, unless the run must be deterministic.
pub(super) enum Clock {
    Wall(Instant),
    /// Counts the work that is done under this stop.
    Counted(Stop),
}

impl Clock {
    /// For the work that is about to be done under a new stop.
    pub fn start(settings: &Settings, stop: &Stop) -> Clock {
        if settings.deterministic { Clock::Counted(stop.clone()) } else { Clock::Wall(Instant::now()) }
    }

    pub fn spent(&self) -> Work {
        match self {
            Clock::Wall(started) => Work::typical_of(started.elapsed()),
            Clock::Counted(stop) => stop.spent(),
        }
    }

    /// A child of the stop that fires after so much, in this clock's measure.
    pub fn limit(&self, stop: &Stop, work: Work) -> Stop {
        match self {
            Clock::Wall(_) => stop.within(work.typical_time()),
            Clock::Counted(_) => stop.with_budget(work),
        }
    }

    /// What a hard check may take, so that time is left for another proof.
    pub fn check_budget(&self, stop: &Stop) -> Work {
        match (self, stop.remaining()) {
            (Clock::Wall(_), Some(left)) => Work::typical_of(left - left / 5).max(SHORTEST_CHECK),
            _ => LONGEST_CHECK,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn a_check_gets_its_time_however_distant_the_deadline() {
        let clock = Clock::Wall(Instant::now());
        for seconds in [1000, 1 << 54, 5 << 60] {
            let stop = Stop::never().within(Duration::from_secs(seconds));
            let budget = clock.check_budget(&stop);
            assert!(budget >= LONGEST_CHECK, "{seconds}");
            assert_eq!(clock.limit(&stop, budget).check(), Ok(()));
        }
    }
}
