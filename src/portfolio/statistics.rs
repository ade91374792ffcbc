//! Where a check's time went, and what went wrong in it.

use super::job::Job;
use crate::base::lock;
use crate::logic::Map;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

#[derive(Default)]
pub(super) struct Statistics {
    times: Mutex<Map<String, Duration>>,
    faults: Mutex<Faults>,
}

#[derive(Default)]
pub(super) struct Faults {
    /// Witnesses that broke a rule.
    pub rejected: usize,
    /// Witnesses whose check did not finish.
    pub undecided: usize,
    /// False pieces taken out of the ledger.
    pub evicted: usize,
    pub panics: usize,
    /// The last reason that the SMT solver gave for having no answer.
    pub solver_trouble: Option<String>,
}

impl Statistics {
    pub fn faults(&self) -> MutexGuard<'_, Faults> {
        lock(&self.faults)
    }

    /// Adds the time of the work to that of `what`, even if it is left by unwinding.
    pub fn timed<T>(&self, what: &str, work: impl FnOnce() -> T) -> T {
        let _timer = Timer { statistics: self, what, started: Instant::now() };
        work()
    }

    /// As [`super::Outcome`] gives them.
    pub fn report(&self, winner: Option<&Job>, elapsed: Duration, shared_pieces: usize) -> Vec<(String, String)> {
        let seconds = |time: &Duration| format!("{:.3}", time.as_secs_f64());
        let faults = self.faults();
        let counts = [
            ("shared-pieces", shared_pieces),
            ("rejected-witnesses", faults.rejected),
            ("undecided-witnesses", faults.undecided),
            ("panics", faults.panics),
        ];
        let evicted = Some(("evicted-pieces", faults.evicted)).filter(|_| faults.evicted > 0);
        let mut report = Vec::from_iter(winner.map(|job| ("engine".into(), job.engine_name())));
        report.extend(winner.map(|job| ("job".into(), job.configuration.name.into())));
        report.push(("time".into(), seconds(&elapsed)));
        report.extend(lock(&self.times).iter().map(|(what, time)| (format!("time-{what}"), seconds(time))));
        report.extend(counts.into_iter().chain(evicted).map(|(what, count)| (what.into(), count.to_string())));
        report
    }
}

struct Timer<'a> {
    statistics: &'a Statistics,
    what: &'a str,
    started: Instant,
}

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        *lock(&self.statistics.times).entry(self.what.into()).or_default() += self.started.elapsed();
    }
}
