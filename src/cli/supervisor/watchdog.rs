//! A thread that kills the worker at a limit, whatever the worker is doing.

use super::process::Handle;
use super::progress::Progress;
use crate::base::lock;
use crate::cli::memory::private_bytes;
use crate::cli::messages::{Activity, Order, Stage};
use crate::cli::output;
use crate::session::Failure;
use crate::solve::{family, kill_family};
use anyhow::{Context, Result};
use rustix::process::{Pid, getpid};
use signal_hook::consts::SIGINT;
use signal_hook::flag;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(20);
const IDLE_TICK: Duration = Duration::from_millis(500);
/// How long the worker has to stop by itself, which spares a restart.
const COURTESY: Duration = Duration::from_millis(400);
/// So that a short time limit for checks does not refuse an ordinary large command or reply.
pub const GRACE_OUTSIDE_CHECKS: Duration = Duration::from_secs(1);
/// Memory is sampled again before it could reach the limit at this many bytes a second.
const FASTEST_GROWTH: f64 = 4e9;
const SHORTEST_SAMPLING: Duration = Duration::from_millis(4);
/// Outside checks a worker this small is left alone, so that it can say why they fail under a tiny limit.
const SMALL_WORKER: u64 = 16 << 20;

pub struct Watchdog {
    state: Arc<Mutex<State>>,
    thread: Thread,
}

/// Why the watchdog ended a worker, and which processes that cost.
pub struct Kill {
    pub reason: Failure,
    pub processes: Vec<Pid>,
}

struct State {
    memory_limit: Option<u64>,
    next_sample: Instant,
    bytes_in_use: u64,
    worker: Option<Handle>,
    running: Option<Running>,
    kill: Option<Kill>,
    /// While the supervisor waits for a slow reader, it does not hear that a stage has ended.
    is_printing: bool,
    /// Asks the running check, or the one about to start, to end.
    interrupted: Arc<AtomicBool>,
    /// While it is set, a further interrupt ends munu.
    warned: Arc<AtomicBool>,
    progress: Progress,
}

struct Running {
    stage: Stage,
    started: Instant,
    interrupted_at: Option<Instant>,
}

impl Watchdog {
    pub fn start(memory_limit: Option<u64>, progress: Progress) -> Result<Watchdog> {
        let (interrupted, warned) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        flag::register_conditional_shutdown(SIGINT, 130, warned.clone())
            .and_then(|_| flag::register(SIGINT, warned.clone()))
            .and_then(|_| flag::register(SIGINT, interrupted.clone()))
            .context("cannot handle interrupts")?;
        let state = Arc::new(Mutex::new(State {
            memory_limit,
            next_sample: Instant::now() + SHORTEST_SAMPLING,
            bytes_in_use: 0,
            worker: None,
            running: None,
            kill: None,
            is_printing: false,
            interrupted,
            warned,
            progress,
        }));
        let watched = state.clone();
        let watch = move || {
            loop {
                let pause = lock(&watched).enforce();
                thread::park_timeout(pause);
            }
        };
        let thread = thread::Builder::new().name("watchdog".into()).spawn(watch)?.thread().clone();
        Ok(Watchdog { state, thread })
    }

    pub fn watch(&self, worker: Handle) {
        let mut state = lock(&self.state);
        (state.worker, state.bytes_in_use) = (Some(worker), 0);
    }

    /// No signal is sent after this returns.
    pub fn release(&self) -> Option<Kill> {
        let mut state = lock(&self.state);
        state.end_stage();
        state.worker = None;
        state.kill.take()
    }

    pub fn has_killed(&self) -> bool {
        lock(&self.state).kill.is_some()
    }

    /// The share of the memory limit that was in use at the last look.
    pub fn memory_share(&self) -> f64 {
        let state = lock(&self.state);
        state.memory_limit.map_or(0.0, |limit| state.bytes_in_use as f64 / limit as f64)
    }

    pub fn begin(&self, stage: Stage) {
        let mut state = lock(&self.state);
        let may_be_asleep = state.running.is_none();
        state.end_stage();
        state.running = Some(Running { stage, started: Instant::now(), interrupted_at: None });
        if may_be_asleep {
            self.thread.unpark();
        }
    }

    pub fn tell(&self, findings: Vec<String>) {
        lock(&self.state).progress.findings = findings;
    }

    pub fn end(&self) {
        lock(&self.state).end_stage();
    }

    /// The stage's clock stands still meanwhile.
    pub fn while_printing<T>(&self, print: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let mut state = lock(&self.state);
        state.progress.clear();
        state.is_printing = true;
        drop(state);
        let result = print();
        let mut state = lock(&self.state);
        state.is_printing = false;
        state.running.iter_mut().for_each(|running| running.started += began.elapsed());
        result
    }

    /// An interrupt lasts until a stage replies, so one that follows the reply is meant for the next stage.
    /// One that comes while declarations are read is meant for their check.
    pub fn spend_interrupt(&self) {
        let state = lock(&self.state);
        if state.running.as_ref().is_some_and(|running| !matches!(running.stage.activity, Activity::Reading(_))) {
            state.forget_interrupt();
        }
    }

    /// An interrupt that came while munu waited for input is not meant for that input.
    pub fn forget_interrupt(&self) {
        lock(&self.state).forget_interrupt();
    }
}

impl State {
    fn forget_interrupt(&self) {
        self.interrupted.store(false, SeqCst);
        self.warned.store(false, SeqCst);
    }

    fn end_stage(&mut self) {
        self.progress.clear();
        self.progress.findings.clear();
        self.running = None;
        if self.kill.is_some() {
            self.forget_interrupt();
        }
    }

    /// Tells how long to wait for the next look.
    fn enforce(&mut self) -> Duration {
        let Some(worker) = self.worker.clone().filter(|_| self.kill.is_none()) else { return TICK };
        if let Some(reason) = self.memory_breach(&worker).or_else(|| self.stage_breach(&worker)) {
            self.kill = Some(Kill { reason, processes: family(worker.pid) });
            kill_family(worker.pid);
        }
        let until_sample = self.next_sample.saturating_duration_since(Instant::now());
        if self.running.is_some() { TICK.min(until_sample).max(SHORTEST_SAMPLING) } else { IDLE_TICK }
    }

    fn memory_breach(&mut self, worker: &Handle) -> Option<Failure> {
        let Some(limit) = self.memory_limit else {
            self.next_sample = Instant::now() + IDLE_TICK;
            return None;
        };
        if Instant::now() < self.next_sample {
            return None;
        }
        self.bytes_in_use = family(worker.pid).into_iter().chain([getpid()]).map(private_bytes).sum();
        let room = limit.saturating_sub(self.bytes_in_use) as f64;
        self.next_sample = Instant::now() + Duration::from_secs_f64(room / FASTEST_GROWTH);
        let is_searching = self.running.as_ref().is_some_and(|running| running.stage.activity.is_search());
        let is_over = self.bytes_in_use > limit && (is_searching || private_bytes(worker.pid) > SMALL_WORKER);
        is_over.then_some(Failure::OutOfMemory)
    }

    fn stage_breach(&mut self, worker: &Handle) -> Option<Failure> {
        let running = self.running.as_mut().filter(|_| !self.is_printing)?;
        if running.interrupted_at.is_none() && (self.interrupted.load(SeqCst) || output::is_closed()) {
            running.interrupted_at = Some(Instant::now());
            worker.send(&Order::Interrupt(running.stage.number));
        }
        if running.interrupted_at.is_some_and(|moment| moment.elapsed() > COURTESY) {
            return Some(Failure::Interrupted);
        }
        let (elapsed, limit) = (running.started.elapsed(), running.stage.time_limit);
        self.progress.show(&running.stage, elapsed);
        let grace = if running.stage.activity.is_search() { COURTESY } else { GRACE_OUTSIDE_CHECKS };
        (elapsed > limit?.saturating_add(grace)).then_some(Failure::Timeout)
    }
}

impl Activity {
    fn is_search(&self) -> bool {
        matches!(self, Activity::Checking { .. } | Activity::Judging)
    }
}
