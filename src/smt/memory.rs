//! Bounds the memory of munu and its solvers together.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, getpid};

use super::Solvers;
use super::guardian::family;
use crate::base::{Stop, lock};
use crate::logic::collect_garbage;

const INTERVAL: Duration = Duration::from_millis(10);
/// New threads take some fresh pages even while the heap has room.
const GROWTH_OF_FULL_HEAP: u64 = 8 << 20;

/// While it lives, cancels a [`Stop`] when the configured memory is used up.
pub struct MemoryGuard {
    exceeded: Arc<AtomicBool>,
    /// Dropping it ends the watching thread.
    _lifeline: Sender<()>,
}

impl MemoryGuard {
    /// Whether the stop was cancelled for lack of memory.
    pub fn exceeded(&self) -> bool {
        self.exceeded.load(Ordering::Acquire)
    }
}

/// What the pool remembers of munu's own memory from one guard to the next.
///
/// The allocator keeps most of what an abandoned search has freed, and reuses it. So after a
/// memout, resident memory alone would refuse every later query.
#[derive(Clone, Copy, Default)]
pub(super) struct Heap {
    /// The bytes in use before the last search, if that ran out of memory.
    in_use_before_memout: Option<u64>,
    /// The resident bytes once that search was cleared away, and how many of them were in use.
    retained: Option<(u64, u64)>,
}

impl Heap {
    /// Until the process outgrows what it retained, it is taken to be reusing that.
    fn in_use(self, resident: u64) -> u64 {
        match self.retained {
            Some((retained, in_use)) if resident <= retained + GROWTH_OF_FULL_HEAP => in_use.min(resident),
            _ => resident,
        }
    }
}

impl Solvers {
    /// Enforces [`Config::memory`](super::Config::memory), if it is set, by cancelling `stop`.
    pub fn guard_memory(&self, stop: &Stop) -> MemoryGuard {
        let (lifeline, ended) = mpsc::channel();
        let exceeded = Arc::new(AtomicBool::new(false));
        if let Some(limit) = self.memory_limit() {
            let heap = self.recover_from_memout();
            let in_use_at_start = heap.in_use(private_bytes(getpid()));
            let (solvers, stop, exceeded) = (self.clone(), stop.clone(), exceeded.clone());
            let enforce = move || {
                let theirs: u64 = solvers.process_ids().into_iter().flat_map(family).map(private_bytes).sum();
                let over = theirs + heap.in_use(private_bytes(getpid())) > limit;
                if over {
                    lock(solvers.heap()).in_use_before_memout = Some(in_use_at_start);
                    exceeded.store(true, Ordering::Release);
                    stop.cancel();
                    solvers.retire_all();
                }
                over
            };
            if !enforce() {
                let ticks = move || ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout);
                crate::base::join_later(thread::spawn(move || while ticks() && !enforce() {}));
            }
        }
        MemoryGuard { exceeded, _lifeline: lifeline }
    }

    /// Frees what the last search left behind, if it ran out of memory.
    fn recover_from_memout(&self) -> Heap {
        let mut heap = lock(self.heap());
        if let Some(in_use) = heap.in_use_before_memout.take() {
            self.await_retirement();
            collect_garbage();
            crate::kernel::collect_garbage();
            heap.retained = Some((private_bytes(getpid()), in_use));
        }
        *heap
    }
}

/// Resident memory that no file backs; 0 on systems without `/proc`.
fn private_bytes(process: Pid) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", process.as_raw_nonzero()));
    let status = status.unwrap_or_default();
    let line = status.lines().find(|line| line.starts_with("RssAnon:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok());
    kilobytes.unwrap_or(0) * 1024
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retained_memory_counts_again_once_the_process_outgrows_it() {
        let heap = Heap { in_use_before_memout: None, retained: Some((100 << 20, 5 << 20)) };
        assert_eq!([3, 100, 200].map(|resident| heap.in_use(resident << 20) >> 20), [3, 5, 200]);
    }
}
