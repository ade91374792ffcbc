//! Ends queries whose stop was interrupted, or that overstay their backstop.
//!
//! A query blocks in a plain read, with no timer and no second thread on its path. It only leaves
//! a note in its process's [`Watch`], which the pool's keeper looks at every few milliseconds.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};

use super::guardian::kill_family;
use crate::base::{Stop, lock};

/// Most queries end sooner than a solver starts, so a stopped one may finish for this long.
const COURTESY: Duration = Duration::from_millis(10);
/// How long an interrupted solver has to answer before it is killed.
const PATIENCE: Duration = Duration::from_millis(40);

/// What the keeper did to a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Intervention {
    None,
    Interrupted(Instant),
    Killed,
}

struct Query {
    stop: Stop,
    started: Instant,
    limit: Option<Duration>,
    intervention: Intervention,
}

pub(super) struct Watch {
    pid: Pid,
    /// Whether the solver answers SIGINT with `unknown` and lives on.
    interruptible: bool,
    query: Mutex<Option<Query>>,
}

impl Watch {
    pub fn new(pid: Pid, interruptible: bool) -> Watch {
        Watch { pid, interruptible, query: Mutex::new(None) }
    }

    pub fn pid(&self) -> Pid {
        self.pid
    }

    pub fn begin(&self, stop: &Stop, limit: Option<Duration>) {
        *lock(&self.query) =
            Some(Query { stop: stop.clone(), started: Instant::now(), limit, intervention: Intervention::None });
    }

    /// No signal is sent after this returns.
    pub fn end(&self) -> Intervention {
        let query = lock(&self.query).take();
        query.map_or(Intervention::None, |query| query.intervention)
    }

    pub fn enforce(&self) {
        let mut guard = lock(&self.query);
        let Some(query) = guard.as_mut() else { return };
        let age = query.started.elapsed();
        let overdue = query.limit.is_some_and(|limit| age >= limit) || (age >= COURTESY && query.stop.is_interrupted());
        match query.intervention {
            Intervention::None if !overdue => {}
            Intervention::None if self.interruptible => {
                // If the signal is lost, the solver is killed a little later.
                let _ = kill_process(self.pid, Signal::INT);
                query.intervention = Intervention::Interrupted(Instant::now());
            }
            Intervention::Interrupted(when) if when.elapsed() < PATIENCE => {}
            Intervention::None | Intervention::Interrupted(_) => {
                kill_family(self.pid);
                query.intervention = Intervention::Killed;
            }
            Intervention::Killed => {}
        }
    }
}
