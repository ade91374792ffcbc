//! Deadlines and cancellation, and the ways in which a query ends without an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// The [`Stop`] fired.
    #[error("stopped")]
    Stopped,
    /// The solver gave up, or reached the limit of one query.
    #[error("the SMT solver gave up: {0}")]
    Unknown(String),
    /// The search met a limit of its own, or a problem outside its reach.
    #[error("{0}")]
    GaveUp(String),
    /// The solver died or talked nonsense.
    #[error("the SMT solver failed: {0}")]
    Failed(String),
}

/// Takes a question that was too hard to have the cautious answer.
pub fn unless_unknown<T>(answer: Result<T, Halt>, cautious: T) -> Result<T, Halt> {
    match answer {
        Err(Halt::Unknown(_) | Halt::GaveUp(_)) => Ok(cautious),
        answer => answer,
    }
}

/// Tells work when to end. Clones share one state; a child also ends with its parent.
#[derive(Clone, Debug)]
pub struct Stop(Arc<Node>);

#[derive(Debug)]
struct Node {
    cancelled: AtomicBool,
    /// The earliest deadline of this node and its ancestors.
    deadline: Option<Instant>,
    parent: Option<Stop>,
}

impl Stop {
    /// A stop that fires only when it is cancelled.
    pub fn never() -> Stop {
        Stop::node(None, None)
    }

    /// A child that can be cancelled without its parent.
    pub fn child(&self) -> Stop {
        Stop::node(self.0.deadline, Some(self.clone()))
    }

    /// A child that fires after `duration` at the latest.
    pub fn within(&self, duration: Duration) -> Stop {
        match Instant::now().checked_add(duration) {
            Some(deadline) => self.until(deadline),
            None => self.child(),
        }
    }

    /// A child that fires once this much work has been done under it.
    pub fn with_budget(&self, work: super::Work) -> Stop {
        self.within(work.typical_time())
    }

    /// A child that fires at `deadline` at the latest.
    pub fn until(&self, deadline: Instant) -> Stop {
        let earliest = self.0.deadline.map_or(deadline, |own| own.min(deadline));
        Stop::node(Some(earliest), Some(self.clone()))
    }

    /// Fires this stop and its children, which ends their blocked queries.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Release);
    }

    /// Whether this stop or an ancestor was cancelled, as opposed to running out of time.
    pub fn is_cancelled(&self) -> bool {
        std::iter::successors(Some(self), |stop| stop.0.parent.as_ref())
            .any(|stop| stop.0.cancelled.load(Ordering::Acquire))
    }

    /// Fails once the stop has fired.
    pub fn check(&self) -> Result<(), Halt> {
        let late = |deadline| Instant::now() >= deadline;
        if self.is_cancelled() || self.0.deadline.is_some_and(late) {
            return Err(Halt::Stopped);
        }
        Ok(())
    }

    /// The time left, if there is a deadline.
    pub fn remaining(&self) -> Option<Duration> {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
        self.0.deadline.map(left)
    }

    fn node(deadline: Option<Instant>, parent: Option<Stop>) -> Stop {
        Stop(Arc::new(Node { cancelled: AtomicBool::new(false), deadline, parent }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_reaches_children_but_not_parents() {
        let root = Stop::never();
        let child = root.child();
        let grandchild = child.within(Duration::MAX);
        child.cancel();
        assert_eq!(root.check(), Ok(()));
        assert_eq!(grandchild.check(), Err(Halt::Stopped));
    }

    #[test]
    fn a_child_cannot_outlast_its_parent() {
        let parent = Stop::never().within(Duration::ZERO);
        let child = parent.within(Duration::from_secs(1000));
        assert_eq!(child.check(), Err(Halt::Stopped));
        assert_eq!(child.remaining(), Some(Duration::ZERO));
        assert!(!child.is_cancelled());
    }
}
