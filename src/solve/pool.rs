//! The pool of solver processes, and the thread that keeps it.
//!
//! The keeper does all that would delay an answer: it starts spare solvers, reaps dead ones, and
//! ends overdue queries. It sleeps while no solver is lent.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context;
use rustix::process::Pid;

use super::checker::Links;
use super::config::Program;
use super::guardian::{Guardian, kill_family};
use super::meter::Meter;
use super::precedence::Precedence;
use super::process::{Process, Profile, nonsense};
use super::watch::Watch;
use super::{Config, Smt, SolverKind};
use crate::base::{Halt, Stop, Work, lock};
use crate::syntax::{self, Sexpr};

/// The longest that a thread waits for its turn, or for a check, before it takes or starts a solver.
const LONGEST_WAIT: Duration = Duration::from_millis(40);

const TICK: Duration = Duration::from_millis(5);
const LEAST_PATIENCE: Duration = Duration::from_secs(1);
const MOST_IDLE: usize = 12;

/// A pool of long-lived solver processes. Clones share it; the last one ends the processes.
/// Beside it may stand a pool of the solver that must confirm each verdict.
#[derive(Clone)]
pub struct Solvers(Arc<Owner>, Option<Box<Solvers>>);

struct Owner(Arc<Pool>);

struct Pool {
    program: Program,
    guardian: Mutex<Guardian>,
    /// The kernel's solvers.
    links: Mutex<Links>,
    state: Mutex<State>,
    wake: Condvar,
    precedence: Precedence,
    deterministic: AtomicBool,
}

#[derive(Default)]
struct State {
    /// Incremental solvers with no scope open, the most recently used last.
    idle: Vec<Process>,
    /// Solvers that have run nothing, for whole scripts.
    fresh: Vec<Process>,
    lent: Vec<Arc<Watch>>,
    /// Solvers to kill, and killed ones to reap.
    condemned: Vec<Process>,
    dying: Vec<Process>,
    /// Solvers to start, each with whether it is incremental.
    orders: Vec<bool>,
    asleep: bool,
    closed: bool,
}

impl Solvers {
    /// Finds a solver that is neither too old nor munu itself. It gets ready in the background.
    pub fn new(config: Config) -> anyhow::Result<Solvers> {
        let second = |kind| Solvers::new(Config { kind: Some(kind), patience: config.patience, ..Config::default() });
        let (confirmer, mut refusals) = (config.confirm.map(second).transpose()?.map(Box::new), Vec::new());
        for program in config.candidates()? {
            let solvers = Solvers::start(program)?;
            match solvers.check_version(config.patience) {
                Ok(()) => return Ok(Solvers(solvers.0, confirmer)),
                Err(why) => refusals.push(format!("cannot use {}: {why}", solvers.program().path.display())),
            }
        }
        anyhow::bail!(refusals.join("\n"))
    }

    /// Asks the process that the search is about to use, so that the check costs no start of its own.
    fn check_version(&self, patience: Option<Duration>) -> Result<(), String> {
        let mut process = lock(&self.pool().state).idle.pop().expect("a new pool has one");
        self.start_watching(process.watch().clone());
        // A solver that fails is replaced as at any other time, and its successor is asked again.
        let stop = Stop::never().within(patience.map_or(Duration::MAX, |limit| limit.max(LEAST_PATIENCE)));
        let verdict = process.version(&stop).map_or(Ok(()), |reply| self.program().kind.check_version(reply));
        self.release(process, true);
        verdict
    }

    /// Starts one process for the search and one for the kernel.
    fn start(program: Program) -> anyhow::Result<Solvers> {
        let pool = Arc::new(Pool {
            program,
            guardian: Mutex::new(Guardian::start().context("cannot start /bin/sh")?),
            links: Mutex::default(),
            state: Mutex::default(),
            wake: Condvar::new(),
            precedence: Precedence::default(),
            deterministic: AtomicBool::new(false),
        });
        let process = pool.start(true)?;
        lock(&pool.state).idle.push(process);
        let kept = pool.clone();
        let keeper = thread::Builder::new().name("smt keeper".into());
        keeper.spawn(move || kept.keep())?;
        let solvers = Solvers(Arc::new(Owner(pool)), None);
        // If it fails to start, the first check tries again and reports why.
        let link = solvers.start_link();
        lock(solvers.links()).idle.extend(link);
        Ok(solvers)
    }

    /// The solver that must confirm each verdict, with its name.
    pub fn confirmer(&self) -> Option<(SolverKind, &Solvers)> {
        self.1.as_deref().map(|second| (second.pool().program.kind, second))
    }

    /// Whether the solver is z3, which alone can run scripts.
    pub fn is_z3(&self) -> bool {
        self.pool().program.kind == SolverKind::Z3
    }

    /// Makes each answer depend only on what its own lease was told: a process is reset before it is
    /// lent again, and no clock but the stop's deadline ends a query or adds to its cost.
    pub fn set_deterministic(&self, deterministic: bool) {
        self.pool().deterministic.store(deterministic, Ordering::Relaxed);
    }

    fn is_deterministic(&self) -> bool {
        self.pool().deterministic.load(Ordering::Relaxed)
    }

    /// For a query that starts now.
    pub(super) fn meter(&self, stop: &Stop, limit: Option<Work>) -> Meter {
        Meter::for_query(self.pool().program.kind, stop, limit, self.is_deterministic())
    }

    /// A solver with no assertions, whose queries end when `stop` fires.
    pub fn lease(&self, stop: &Stop) -> Result<Smt, Halt> {
        stop.check()?;
        Ok(Smt::new(self.clone(), stop.clone()))
    }

    /// Runs a check that is likely to end the search, ahead of other threads' wishes for a solver.
    pub fn with_precedence<T>(&self, check: impl FnOnce() -> T) -> T {
        self.pool().precedence.during(check)
    }

    pub(super) fn must_yield(&self) -> bool {
        !self.is_deterministic() && self.pool().precedence.must_yield()
    }

    /// Runs a script in a z3 that has run nothing else. Gives all replies, `(error …)` included.
    pub fn run_script(&self, stop: &Stop, script: &str) -> Result<Vec<Sexpr>, Halt> {
        if !self.is_z3() {
            return Err(Halt::Unknown("only z3 runs this script".into()));
        }
        let mut process = self.borrow(None, stop)?;
        let replies = process.run_script(script, stop, &Meter::for_script(stop, self.is_deterministic()));
        self.release(process, false);
        replies?.iter().map(|reply| syntax::parse(reply).map_err(|_| nonsense(reply))).collect()
    }

    /// A ready process, to be handed back by [`Solvers::release`]. An incremental one has a profile.
    pub(super) fn borrow(&self, profile: Option<Profile>, stop: &Stop) -> Result<Process, Halt> {
        stop.check()?;
        let (pool, incremental) = (self.pool(), profile.is_some());
        // The next to be lent is the last.
        pool.change(|state| state.idle.sort_by_key(|process| Some(process.profile()) == profile));
        let spare = if incremental { pool.await_spare(stop)? } else { pool.change(|state| state.take_spare(false)) };
        let mut process = spare.map_or_else(|| pool.start(incremental), Ok)?;
        if self.is_deterministic() {
            process.reset();
        }
        self.start_watching(process.watch().clone());
        let greeting = process.greet(stop).and_then(|()| process.set_profile(profile.unwrap_or_default(), stop));
        pool.precedence.note_ready();
        match greeting {
            Ok(()) => Ok(process),
            Err(halt) => {
                self.release(process, incremental);
                Err(halt)
            }
        }
    }

    pub(super) fn start_watching(&self, watch: Arc<Watch>) {
        self.pool().change(|state| state.lent.push(watch));
    }

    pub(super) fn stop_watching(&self, pid: Pid) {
        self.pool().change(|state| state.take_back(pid));
    }

    pub(super) fn release(&self, process: Process, incremental: bool) {
        self.pool().change(|state| {
            state.take_back(process.watch().pid());
            if incremental && !process.is_spoilt() && state.idle.len() < MOST_IDLE {
                return state.idle.push(process);
            }
            state.condemned.push(process);
            if state.spares(incremental).is_empty() && !state.orders.contains(&incremental) {
                state.orders.push(incremental);
            }
        });
        self.pool().precedence.wake();
    }

    pub(super) fn program(&self) -> &Program {
        &self.pool().program
    }

    pub(super) fn guardian(&self) -> &Mutex<Guardian> {
        &self.pool().guardian
    }

    pub(super) fn links(&self) -> &Mutex<Links> {
        &self.pool().links
    }

    fn pool(&self) -> &Pool {
        &self.0.0
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.change(|state| state.closed = true);
    }
}

impl State {
    fn take_back(&mut self, pid: Pid) {
        self.lent.retain(|watch| watch.pid() != pid);
    }

    fn spares(&mut self, incremental: bool) -> &mut Vec<Process> {
        if incremental { &mut self.idle } else { &mut self.fresh }
    }

    /// Passes over solvers that died while idle, as Ctrl-C on a terminal makes them do.
    fn take_spare(&mut self, incremental: bool) -> Option<Process> {
        loop {
            let process = self.spares(incremental).pop()?;
            if !process.has_ended() {
                return Some(process);
            }
            self.condemned.push(process);
        }
    }

    fn condemn_spares(&mut self) {
        self.condemned.append(&mut self.idle);
        self.condemned.append(&mut self.fresh);
    }

    fn has_chores(&self) -> bool {
        !(self.lent.is_empty() && self.condemned.is_empty() && self.dying.is_empty() && self.orders.is_empty())
    }
}

impl Pool {
    fn start(&self, incremental: bool) -> Result<Process, Halt> {
        let mut process = Process::start(&self.program)?;
        // Until it is adopted the solver is idle, and so ends by itself when its input closes.
        lock(&self.guardian).adopt(process.watch().pid());
        process.open(incremental);
        Ok(process)
    }

    /// An idle incremental solver, or `None` once it is this thread's turn to start one.
    fn await_spare(&self, stop: &Stop) -> Result<Option<Process>, Halt> {
        let (asked, place) = (Instant::now(), self.precedence.enqueue());
        loop {
            let is_overdue = asked.elapsed() >= LONGEST_WAIT;
            if is_overdue || place.may_take() {
                let spare = self.change(|state| state.take_spare(true));
                if spare.is_some() || is_overdue || place.may_start() {
                    return Ok(spare);
                }
            }
            place.wait();
            stop.check()?;
        }
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = lock(&self.state);
        let result = change(&mut state);
        if state.asleep && (state.closed || state.has_chores()) {
            state.asleep = false;
            self.wake.notify_one();
        }
        result
    }

    fn keep(&self) {
        loop {
            let mut state = lock(&self.state);
            if state.closed {
                state.orders.clear();
                state.condemn_spares();
            }
            if !state.has_chores() {
                if state.closed {
                    return;
                }
                state.asleep = true;
                let woken = self.wake.wait_while(state, |state| state.asleep);
                drop(woken.unwrap_or_else(PoisonError::into_inner));
                continue;
            }
            state.lent.iter().for_each(|watch| watch.enforce());
            let ended: Vec<_> = state.dying.extract_if(.., |p| p.has_ended()).collect();
            let mut condemned = std::mem::take(&mut state.condemned);
            let order = state.orders.pop_if(|_| !self.precedence.is_checking());
            drop(state);

            // Dropping a process reaps it.
            drop(ended);
            for process in &condemned {
                kill_family(process.watch().pid());
                lock(&self.guardian).forget(process.watch().pid());
            }
            lock(&self.state).dying.append(&mut condemned);
            // If it fails to start, the next borrower tries again and reports why.
            if let Some(incremental) = order
                && let Ok(process) = self.start(incremental)
            {
                lock(&self.state).spares(incremental).insert(0, process);
            }
            thread::sleep(TICK);
        }
    }
}
