//! Runs the jobs on worker threads until the kernel accepts a witness.
//!
//! Each worker takes a turn from the schedule, runs it under its slice, checks the proof if there is
//! one, and gives the job back. The caller's thread only waits, so it can answer as soon as it must.

use super::carryover::Carryover;
use super::clock::Clock;
use super::engines::SUGGESTED;
use super::games::{GamePair, Games};
use super::job::{Job, Reading, Searcher, Simplification};
use super::lineup::lineup;
use super::schedule::{LINEUP_CORES, Schedule, Turn, TurnEnd};
use super::statistics::Statistics;
use super::{Outcome, Reason, Settings, Unsolved, support};
use crate::base::{Halt, Stop, Work, lock};
use crate::certify::{self, conclude};
use crate::game::Proof;
use crate::kernel::{Refusal, Verdict};
use crate::logic::Problem;
use crate::model::Task;
use crate::model::first_order::{Proposal, Proposer};
use crate::solve::Solvers;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Further workers start only after this long, so that an easy query starts few SMT solvers.
const SPARE_CORE_DELAY: Duration = Duration::from_millis(20);
/// Trimming a proof may cost one part in so many of the work that was spent on the search.
const TRIM_PARTS: u64 = 16;
/// It may always cost this much.
const LEAST_TRIM: Work = Work(4);
/// What the search for false pieces may cost after a rejection.
const AUDIT: Work = Work(10_000);
/// The most for the check of a proof that rests on an inexact reading, and so may well be false.
const LONGEST_INEXACT_CHECK: Work = Work(20_000);

/// How often those who wait look at the stop and the ledger.
const POLL: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 32 << 20;

pub(super) struct Race {
    problem: Problem,
    settings: Settings,
    solvers: Solvers,
    /// Cancelled as soon as there is an answer.
    stop: Stop,
    clock: Clock,
    games: Games,
    schedule: OnceLock<Mutex<Schedule>>,
    turn_ended: Condvar,
    statistics: Arc<Statistics>,
}

struct Win {
    job: Job,
    verdict: Verdict,
    /// If it is about the fully simplified game.
    proof: Option<Proof>,
}

/// Races for a verdict. `carryover` is what earlier queries proved, and is brought up to date.
pub(super) fn run(
    problem: &Problem,
    settings: &Settings,
    solvers: &Solvers,
    carryover: &mut Option<Arc<Carryover>>,
    stop: &Stop,
) -> Outcome {
    solvers.set_deterministic(settings.deterministic);
    let (started, earlier) = (Instant::now(), carryover.clone().filter(|_| settings.exchange));
    let race = Arc::new(Race::new(problem, settings, solvers, earlier, stop));
    let finish = race.await_workers(started);
    if let Some(learnt) = race.learnt(finish.as_ref().ok()) {
        *carryover = Some(Arc::new(learnt));
    }
    race.outcome(finish, started.elapsed())
}

impl Race {
    pub fn new(
        problem: &Problem,
        settings: &Settings,
        solvers: &Solvers,
        earlier: Option<Arc<Carryover>>,
        stop: &Stop,
    ) -> Race {
        let (stop, statistics) = (stop.child(), Arc::new(Statistics::default()));
        Race {
            problem: problem.clone(),
            settings: settings.clone(),
            solvers: solvers.clone(),
            clock: Clock::start(settings, &stop),
            games: Games::new(problem, settings, earlier, &statistics, &stop),
            stop,
            schedule: OnceLock::new(),
            turn_ended: Condvar::new(),
            statistics,
        }
    }

    /// Takes turns on this thread, until they have had so much work. It can be called again after [`TurnEnd::SliceSpent`].
    pub fn advance(&self, work: Work) -> Result<Verdict, TurnEnd> {
        let mut left = work;
        while left > Work(0) {
            let mut turn = self.next_turn(self.schedule()).ok_or(TurnEnd::GaveUp)?;
            let mut spent = Work(0);
            turn.slice = turn.slice.min(work);
            match self.play(&mut turn, &mut spent) {
                Ok(win) => return Ok(win.verdict),
                Err(end) => lock(self.schedule()).give_back(turn, end, spent),
            }
            left = Work(left.0.saturating_sub(spent.0.max(1)));
        }
        Err(TurnEnd::SliceSpent)
    }

    /// Starts the workers, and ends them at the first verdict, at the stop, or when all have given up.
    fn await_workers(self: &Arc<Race>, started: Instant) -> Result<Win, Reason> {
        let (sender, wins) = mpsc::channel();
        let threads = self.settings.threads.max(1);
        let first = threads.min(LINEUP_CORES);
        let mut workers = self.spawn(first, &sender);
        let mut spare = Some(sender).filter(|_| threads > first);
        let finish = loop {
            match wins.recv_timeout(POLL) {
                Ok(win) => break Ok(win),
                Err(_) if self.stop.is_interrupted() => break wins.try_recv().map_err(|_| Reason::Stopped),
                Err(RecvTimeoutError::Timeout) => {}
                // It is the workers who notice that a budget is spent.
                Err(RecvTimeoutError::Disconnected) if self.stop.check().is_err() => break Err(Reason::Stopped),
                Err(RecvTimeoutError::Disconnected) => {
                    let trouble = self.statistics.faults().solver_trouble.take();
                    break Err(trouble.map_or(Reason::Incomplete, Reason::Solver));
                }
            }
            if let Some(sender) = spare.take_if(|_| started.elapsed() >= SPARE_CORE_DELAY) {
                workers.extend(self.spawn(threads - first, &sender));
            }
        };
        self.stop.cancel();
        self.turn_ended.notify_all();
        // Workers leave at their next look at the stop, which the answer need not wait for. But terms
        // are numbered as they are made, so an exact repeat needs one thread at work at a time.
        if self.settings.deterministic {
            workers.into_iter().for_each(|worker| drop(worker.join()));
        } else {
            workers.into_iter().for_each(crate::base::join_later);
        }
        finish
    }

    fn spawn(self: &Arc<Race>, count: usize, wins: &Sender<Win>) -> Vec<JoinHandle<()>> {
        let start = |_| {
            let (race, wins) = (self.clone(), wins.clone());
            let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || race.work(&wins));
            worker.inspect_err(|error| log::warn!("could not start a thread: {error}")).ok()
        };
        (0..count).filter_map(start).collect()
    }

    fn work(&self, wins: &Sender<Win>) {
        let Ok(schedule) = self.stop.run(|| self.schedule()) else { return };
        while let Some(mut turn) = self.next_turn(schedule) {
            let mut spent = Work(0);
            // A stop unwinds too, so panics are caught outside it.
            let end = match catch_unwind(AssertUnwindSafe(|| self.stop.run(|| self.play(&mut turn, &mut spent)))) {
                Ok(Ok(Ok(win))) => {
                    let _ = wins.send(win);
                    return self.stop.cancel();
                }
                Ok(Ok(Err(end))) => end,
                Ok(Err(_stopped)) => return,
                Err(_panic) => {
                    log::error!("{} panicked", turn.job.configuration.name);
                    self.statistics.faults().panics += 1;
                    TurnEnd::Panicked
                }
            };
            lock(schedule).give_back(turn, end, spent);
            self.turn_ended.notify_all();
        }
    }

    fn schedule(&self) -> &Mutex<Schedule> {
        self.schedule.get_or_init(|| {
            let jobs = lineup(&self.problem, || self.games.traits(), &self.settings);
            Mutex::new(Schedule::new(jobs, self.settings.threads))
        })
    }

    /// Waits until a job is ready. `None` once the race is over, or no job can ever be.
    fn next_turn(&self, schedule: &Mutex<Schedule>) -> Option<Turn> {
        let mut schedule = lock(schedule);
        loop {
            self.stop.check().ok()?;
            let turn = schedule.take(self.games.ledgers().map(|ledger| ledger.version()).sum());
            if turn.is_some() || !schedule.is_busy() {
                return turn;
            }
            schedule = self.turn_ended.wait_timeout(schedule, 5 * POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    /// Runs a job for its slice, and has its proof checked. Only the search counts as `spent`.
    fn play(&self, turn: &mut Turn, spent: &mut Work) -> Result<Win, TurnEnd> {
        let Turn { job, state, slice, .. } = turn;
        let search = match &mut state.search {
            Searcher::OnGame(search) => search,
            Searcher::OnProblem(proposer) => return self.play_proposer(&mut **proposer, job, *slice, spent),
        };
        let name = job.configuration.name;
        let pair = self.games.at(job.reading, job.simplification).ok_or(TurnEnd::GaveUp)?;
        let mut task = pair.task(job.side, &self.solvers, self.settings.seed.wrapping_add(job.seed()));
        if !self.settings.exchange {
            task.ledger = &state.own_ledger;
        }
        let stop = self.clock.limit(&self.stop, *slice);
        // How far a search of another reading has come says nothing of the user's runs.
        let stop = if job.reading == Reading::Native { stop } else { stop.apart() };
        let clock = Clock::start(&self.settings, &stop);
        let result = self.statistics.timed(&job.engine_name(), || search.run(&task, &stop));
        *spent = clock.spent();
        let summary = result.as_ref().map(|proof| if proof.is_some() { "a proof" } else { "nothing" });
        log::info!("{name} for {:?}, {:?}: {summary:?} after {spent:?}", job.side, job.reading);
        match result {
            Ok(Some(proof)) => {
                let task = if proof.side == job.side { task } else { task.opposite() };
                if let Some((verdict, proof)) = self.while_checking(|| self.check(&task, proof, job)) {
                    let can_carry_over = (job.reading, job.simplification) == (Reading::Native, Simplification::Full);
                    return Ok(Win { job: job.clone(), verdict, proof: can_carry_over.then_some(proof) });
                }
                self.games.note_failure(job.reading, task.game);
            }
            Err(_) if stop.check().is_err() => return Err(TurnEnd::SliceSpent),
            Ok(None) | Err(Halt::Stopped | Halt::GaveUp(_)) => {}
            Err(trouble) => self.statistics.faults().solver_trouble = Some(trouble.to_string()),
        }
        Err(TurnEnd::GaveUp)
    }

    /// The same for a search whose witnesses may be false. It goes on after one that the kernel refuses.
    fn play_proposer(
        &self,
        proposer: &mut dyn Proposer,
        job: &Job,
        slice: Work,
        spent: &mut Work,
    ) -> Result<Win, TurnEnd> {
        let (name, stop) = (job.configuration.name, self.clock.limit(&self.stop, slice));
        proposer.join(&self.stop);
        let clock = Clock::start(&self.settings, &stop);
        let result =
            self.statistics.timed(&job.engine_name(), || proposer.propose(&self.problem, &self.solvers, &stop));
        *spent = clock.spent();
        log::info!(
            "{name}: {:?} after {spent:?}",
            result.as_ref().map(|own| if own.is_some() { "a proposal" } else { "nothing" })
        );
        match result {
            Ok(Some(proposal)) => {
                match self.while_checking(|| self.statistics.timed("check", || self.judge(proposal))) {
                    Ok(verdict) => return Ok(Win { job: job.clone(), verdict, proof: None }),
                    Err(refusal) => log::info!("the proposal of {name} is {refusal}"),
                }
            }
            Err(_) if stop.check().is_err() => {}
            Ok(None) | Err(_) => return Err(TurnEnd::GaveUp),
        }
        Err(TurnEnd::SliceSpent)
    }

    fn while_checking<T>(&self, check: impl FnOnce() -> T) -> T {
        self.stop.note(|findings| findings.checks += 1);
        let outcome = self.solvers.with_precedence(check);
        self.stop.note(|findings| findings.checks -= 1);
        outcome
    }

    fn judge(&self, Proposal { instance, witness, patience }: Proposal) -> Result<Verdict, Refusal> {
        let budget = self.clock.check_budget(&self.stop).min(patience.unwrap_or(Work(u64::MAX)));
        certify::check_on(
            &self.problem.source,
            instance.as_ref(),
            witness,
            &self.solvers,
            &self.clock.limit(&self.stop, budget),
        )
    }

    /// The verdict, with the part of the proof that it rests on. The task is of the proof's side.
    fn check(&self, task: &Task, whole: Proof, job: &Job) -> Option<(Verdict, Proof)> {
        let finder = job.configuration.name;
        let budget = match self.clock.check_budget(&self.stop) {
            whole if task.game.is_exact() => whole,
            whole => whole.min(LONGEST_INEXACT_CHECK),
        };
        let stop = self.clock.limit(&self.stop, budget);
        let trimmed = self.statistics.timed("check", || self.trimmed(task, &whole, &stop));
        // The whole proof is tried only if it is trimming that may have broken it.
        for proof in trimmed.filter(|trimmed| *trimmed != whole).into_iter().chain([whole]) {
            match self.statistics.timed("check", || conclude(&self.problem, task.game, &proof, &self.solvers, &stop)) {
                Ok(verdict) => return Some((verdict, proof)),
                Err(refusal) if job.configuration.name == SUGGESTED.name => {
                    log::info!("the suggestions are {refusal}");
                    self.evict(task);
                    break;
                }
                Err(Refusal::Rejected(why)) => {
                    log::warn!("the kernel rejected a witness from {finder}: {why}");
                    log::debug!("{proof:#?}");
                    self.statistics.faults().rejected += 1;
                    if self.evict(task) {
                        break;
                    }
                }
                Err(Refusal::Undecided(why)) => {
                    log::info!("the kernel could not decide a witness from {finder}: {why}");
                    log::debug!("{proof:#?}");
                    let mut faults = self.statistics.faults();
                    faults.undecided += 1;
                    if task.game.is_exact() {
                        faults.solver_trouble = Some(why);
                    }
                    break;
                }
            }
        }
        None
    }

    /// Trimming delays the answer, so it gets a small part of what the search took.
    fn trimmed(&self, task: &Task, proof: &Proof, stop: &Stop) -> Option<Proof> {
        let budget = Work(self.clock.spent().0 / TRIM_PARTS).max(LEAST_TRIM);
        let stop = stop.child();
        let clock = Clock::start(&self.settings, &stop);
        support::trimmed(task, proof, || clock.spent() < budget, &stop).ok()
    }

    /// Whether the ledger held false pieces. One may have misled either side, so both are searched.
    fn evict(&self, task: &Task) -> bool {
        let stop = self.clock.limit(&self.stop, AUDIT);
        task.ledger.forget_invariants();
        let evicted = support::evict_false_pieces(task, &stop) + support::evict_false_pieces(&task.opposite(), &stop);
        if evicted > 0 {
            self.statistics.faults().evicted += evicted;
            lock(self.schedule()).restart();
        }
        evicted > 0
    }

    /// After a rejection the ledger may still hold a false piece, which must not reach the next query.
    fn learnt(&self, win: Option<&Win>) -> Option<Carryover> {
        let pair = self.games.simplified_if_ready().filter(|_| self.settings.exchange)?;
        let learnt = Carryover::new(&self.problem, pair, win.and_then(|win| win.proof.as_ref()));
        (!learnt.is_empty() && self.statistics.faults().rejected == 0).then_some(learnt)
    }

    fn outcome(&self, finish: Result<Win, Reason>, elapsed: Duration) -> Outcome {
        let winner = finish.as_ref().ok().map(|win| &win.job);
        let shared_pieces = self.games.ledgers().map(|ledger| ledger.size()).sum();
        let statistics = self.statistics.report(winner, elapsed, shared_pieces);
        let resisting = || self.games.simplified_if_ready().map_or(Vec::new(), GamePair::resisting);
        let answer = finish.map(|win| win.verdict).map_err(|reason| Unsolved { reason, resisting: resisting() });
        Outcome { answer, statistics }
    }
}
