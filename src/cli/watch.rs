//! What goes on beside a search: interrupts, the progress line, and noticing that nobody listens.

use crate::base::Stop;
use anyhow::{Context, Result};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::SIGINT;
use std::any::Any;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(20);
const QUIET_START: Duration = Duration::from_secs(1);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Asks the running search, or the one about to start, to end.
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// While it is set, a further interrupt ends munu.
static WARNED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn catch_interrupts() -> Result<()> {
    signal_hook::flag::register_conditional_shutdown(SIGINT, 130, WARNED.clone())
        .and_then(|_| signal_hook::flag::register(SIGINT, WARNED.clone()))
        .and_then(|_| signal_hook::flag::register(SIGINT, INTERRUPTED.clone()))
        .map(drop)
        .context("cannot handle interrupts")
}

/// An interrupt that comes while munu waits for input is not meant for the next check.
pub fn forget_interrupt() {
    INTERRUPTED.store(false, SeqCst);
}

struct Watch {
    /// Dropping it ends the thread.
    lifeline: Option<Sender<()>>,
    thread: Option<JoinHandle<()>>,
}

/// Watches over a search until the result is dropped.
pub fn supervise(stop: &Stop) -> Box<dyn Any> {
    WARNED.store(INTERRUPTED.load(SeqCst), SeqCst);
    let (lifeline, ended) = mpsc::channel();
    let stop = stop.clone();
    let thread = thread::Builder::new().name("watch".into()).spawn(move || {
        let mut progress = Progress::new();
        while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if INTERRUPTED.load(SeqCst) || is_output_closed() {
                stop.cancel();
            }
            progress.show(&stop);
        }
    });
    Box::new(Watch { lifeline: Some(lifeline), thread: thread.ok() })
}

impl Drop for Watch {
    /// Waits, so that the progress line is gone before the answer is printed.
    fn drop(&mut self) {
        self.lifeline = None;
        let _ = self.thread.take().map(JoinHandle::join);
        INTERRUPTED.store(false, SeqCst);
        WARNED.store(false, SeqCst);
    }
}

fn is_output_closed() -> bool {
    let stdout = io::stdout();
    let mut watched = [PollFd::new(&stdout, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

struct Progress {
    started: Instant,
    shown_seconds: Option<u64>,
}

impl Progress {
    fn new() -> Progress {
        Progress { started: Instant::now(), shown_seconds: None }
    }

    fn show(&mut self, stop: &Stop) {
        let elapsed = self.started.elapsed();
        let seconds = elapsed.as_secs();
        if elapsed >= QUIET_START && self.shown_seconds != Some(seconds) && is_watched() {
            self.shown_seconds = Some(seconds);
            let left = stop.remaining().map_or(String::new(), |left| format!(", {:.0} s left", left.as_secs_f64()));
            let _ = write!(io::stderr(), "{CLEAR_LINE}searching for {seconds} s{left}; Ctrl-C stops this check");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.shown_seconds.is_some() {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    }
}

/// A munu that another program drives shares that program's terminal, and must not draw on it.
fn is_watched() -> bool {
    io::stderr().is_terminal() && io::stdout().is_terminal() && !super::diagnostic::is_dumb_terminal()
}
