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
use crate::base::Stop;

const INTERVAL: Duration = Duration::from_millis(10);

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

impl Solvers {
    /// Enforces [`Config::memory`](super::Config::memory), if it is set, by cancelling `stop`.
    pub fn guard_memory(&self, stop: &Stop) -> MemoryGuard {
        let (lifeline, ended) = mpsc::channel();
        let exceeded = Arc::new(AtomicBool::new(false));
        if let Some(limit) = self.memory_limit() {
            let (solvers, stop, exceeded) = (self.clone(), stop.clone(), exceeded.clone());
            let watch = move || {
                let children = solvers.process_ids().into_iter().flat_map(family);
                let over = children.chain([getpid()]).map(private_bytes).sum::<u64>() > limit;
                if over {
                    exceeded.store(true, Ordering::Release);
                    stop.cancel();
                    solvers.retire_all();
                }
                over
            };
            if !watch() {
                thread::spawn(
                    move || {
                        while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) && !watch() {}
                    },
                );
            }
        }
        MemoryGuard { exceeded, _lifeline: lifeline }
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
