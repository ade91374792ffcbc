//! Shares the cores among searches, in slices that grow.

use super::Engine;
use crate::engines::Search;
use crate::game::{Ledger, Side};
use std::time::Duration;

/// A search that cannot resume repeats at most half of what its last slice does.
const GROWTH: u32 = 3;

/// How far a job's game is simplified. Each form has a ledger of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    /// Quick to make, so that the job can start at once.
    Inlined,
    Simplified,
}

/// One search on one side.
pub(super) struct Job {
    /// `None` for the direct decision, which is always on.
    pub engine: Option<Engine>,
    pub side: Side,
    pub search: Box<dyn Search>,
    pub form: Form,
    /// Its share of the time, against those of the others.
    pub share: f64,
    pub slice: Duration,
    pub used: Duration,
    /// Stands in for the shared one when exchange is off.
    pub own_ledger: Ledger,
    /// The ledger's version when the search began its last, fruitless run.
    pub gave_up_at: Option<usize>,
}

impl Job {
    pub fn new(engine: Option<Engine>, side: Side, search: impl Search + 'static) -> Job {
        Job {
            engine,
            side,
            search: Box::new(search),
            form: Form::Simplified,
            share: 1.0,
            slice: Duration::from_millis(100),
            used: Duration::ZERO,
            own_ledger: Ledger::default(),
            gave_up_at: None,
        }
    }

    pub fn share(self, share: f64) -> Job {
        Job { share, ..self }
    }

    pub fn first_slice(self, milliseconds: u64) -> Job {
        Job { slice: Duration::from_millis(milliseconds), ..self }
    }

    pub fn form(self, form: Form) -> Job {
        Job { form, ..self }
    }

    pub fn name(&self) -> String {
        self.engine.map_or("direct".into(), |engine| engine.to_string())
    }

    pub fn lengthen_slice(&mut self) {
        self.slice = self.slice.saturating_mul(GROWTH);
    }

    fn is_ready(&self, version: usize) -> bool {
        self.gave_up_at.is_none_or(|then| self.form == Form::Simplified && then < version)
    }
}

#[derive(Default)]
pub(super) struct Schedule {
    waiting: Vec<Job>,
    running: usize,
}

impl Schedule {
    pub fn new(jobs: Vec<Job>) -> Schedule {
        Schedule { waiting: jobs, running: 0 }
    }

    /// The job that has had least of its share.
    pub fn take(&mut self, version: usize) -> Option<Job> {
        let owed = |job: &Job| job.used.as_secs_f64() / job.share;
        let ready = self.waiting.iter().enumerate().filter(|(_, job)| job.is_ready(version));
        let (index, _) = ready.min_by(|(_, a), (_, b)| owed(a).total_cmp(&owed(b)))?;
        self.running += 1;
        Some(self.waiting.remove(index))
    }

    /// Ends a job's turn. `None` retires it.
    pub fn give_back(&mut self, job: Option<Job>) {
        self.running -= 1;
        self.waiting.extend(job);
    }

    /// How many jobs run or could.
    pub fn competitors(&self, version: usize) -> usize {
        self.running + self.waiting.iter().filter(|job| job.is_ready(version)).count()
    }
}
