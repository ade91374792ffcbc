//! How long checks may run, and the means to end them early.

use crate::base::{Stop, lock};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

/// How long checks may run, and the means to end them early.
#[derive(Clone, Debug)]
pub struct Budget {
    pub(super) time: Option<Duration>,
    cancel: Cancel,
}

/// Ends the running and the later checks of a [`Budget`], from any thread.
#[derive(Clone, Debug)]
pub struct Cancel(Arc<Mutex<Searches>>);

/// Those that run under one budget, perhaps in several sessions.
#[derive(Debug, Default)]
struct Searches {
    are_cancelled: bool,
    stops: Vec<Weak<Stop>>,
}

impl Budget {
    /// No time limit.
    pub fn unlimited() -> Budget {
        Budget { time: None, cancel: Cancel(Arc::default()) }
    }

    /// This much time for each check.
    pub fn time(limit: Duration) -> Budget {
        Budget { time: Some(limit), ..Budget::unlimited() }
    }

    /// A handle to send to another thread.
    pub fn cancel_handle(&self) -> Cancel {
        self.cancel.clone()
    }

    /// Has the handles cancel this stop too, for as long as the result is kept.
    pub(super) fn cover(&self, stop: &Stop) -> Arc<Stop> {
        let (mut searches, stop) = (lock(&self.cancel.0), Arc::new(stop.clone()));
        if searches.are_cancelled {
            stop.cancel();
        }
        searches.stops.retain(|earlier| earlier.strong_count() > 0);
        searches.stops.push(Arc::downgrade(&stop));
        stop
    }
}

impl Cancel {
    /// Makes the checks answer [`Verdict::Unknown`](super::Verdict::Unknown).
    pub fn cancel(&self) {
        let mut searches = lock(&self.0);
        searches.are_cancelled = true;
        searches.stops.iter().filter_map(Weak::upgrade).for_each(|stop| stop.cancel());
    }
}
