//! Runs the searches on worker threads until the checker accepts a witness.

use super::arena::{Arena, plain_game};
use super::conclude::conclude;
use super::lineup::lineup;
use super::memory::Memory;
use super::schedule::{Form, Job, Schedule};
use super::shape::Shape;
use super::tally::Tally;
use super::{Outcome, Reason, Settings, Unsolved};
use crate::base::{Halt, Stop, lock};
use crate::game::{Game, Proof};
use crate::logic::Problem;
use crate::reason::Task;
use crate::smt::Solvers;
use crate::witness::{Refusal, Verdict};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 32 << 20;
/// A hard check may take half of the time that is left, but at least this.
const SHORTEST_CHECK: Duration = Duration::from_secs(3);
const LONGEST_CHECK: Duration = Duration::from_secs(120);

struct Race {
    problem: Problem,
    settings: Settings,
    solvers: Solvers,
    stop: Stop,
    memory: Option<Arc<Memory>>,
    game: OnceLock<Game>,
    plain: OnceLock<Arena>,
    inlined: OnceLock<Result<Arena, Halt>>,
    simplified: OnceLock<Result<Arena, Halt>>,
    schedule: OnceLock<Mutex<Schedule>>,
    turn_ended: Condvar,
    tally: Mutex<Tally>,
}

struct Win {
    engine: String,
    verdict: Verdict,
    /// Unless it is about the plain game.
    proof: Option<Proof>,
}

/// Workers are not joined: one that is slow to notice the stop must not delay the answer.
pub(super) fn run(
    problem: &Problem,
    settings: &Settings,
    solvers: &Solvers,
    memory: &mut Option<Arc<Memory>>,
    stop: &Stop,
) -> Outcome {
    let started = Instant::now();
    let race = Arc::new(Race {
        problem: problem.clone(),
        settings: settings.clone(),
        solvers: solvers.clone(),
        stop: stop.child(),
        memory: memory.clone().filter(|_| settings.exchange),
        game: OnceLock::new(),
        plain: OnceLock::new(),
        inlined: OnceLock::new(),
        simplified: OnceLock::new(),
        schedule: OnceLock::new(),
        turn_ended: Condvar::new(),
        tally: Mutex::default(),
    });
    let (sender, verdicts) = mpsc::channel();
    for _ in 0..settings.threads.max(1) {
        let (race, sender) = (race.clone(), sender.clone());
        if let Err(error) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || race.work(&sender)) {
            log::warn!("could not start a thread: {error}");
        }
    }
    drop(sender);
    let finish = loop {
        match verdicts.recv_timeout(POLL) {
            Ok(finish) => break Ok(finish),
            Err(_) if stop.check().is_err() => break Err(Reason::Stopped),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                break Err(lock(&race.tally).solver_trouble.take().map_or(Reason::Incomplete, Reason::Solver));
            }
        }
    };
    race.stop.cancel();
    race.turn_ended.notify_all();
    if let Some(learnt) = race.learnt(finish.as_ref().ok()) {
        *memory = Some(Arc::new(learnt));
    }
    race.outcome(finish, started.elapsed())
}

impl Race {
    fn work(&self, verdicts: &Sender<Win>) {
        while let Some((mut job, slice)) = self.next_turn() {
            let started = Instant::now();
            let turn = catch_unwind(AssertUnwindSafe(|| self.turn(&mut job, slice)));
            match turn {
                Ok(Some(win)) => {
                    let _ = verdicts.send(win);
                    return self.stop.cancel();
                }
                Ok(None) => lock(self.schedule()).give_back(Some(job)),
                Err(_) => {
                    log::error!("{} panicked after {:?}", job.name(), started.elapsed());
                    lock(&self.tally).panics += 1;
                    lock(self.schedule()).give_back(None);
                }
            }
            self.turn_ended.notify_all();
        }
    }

    fn game(&self) -> &Game {
        self.game.get_or_init(|| self.timed("translate", || plain_game(&self.problem, &self.settings)))
    }

    fn schedule(&self) -> &Mutex<Schedule> {
        self.schedule.get_or_init(|| Mutex::new(Schedule::new(lineup(&Shape::of(self.game()), &self.settings))))
    }

    fn arena(&self, form: Form) -> Option<&Arena> {
        if form == Form::Plain {
            return Some(self.plain.get_or_init(|| Arena::new(self.game().clone())));
        }
        let inline = || self.timed("simplify", || self.game().inlined(&self.stop)).map(Arena::new);
        let inlined = self.inlined.get_or_init(inline).as_ref().ok()?;
        if form == Form::Inlined {
            return Some(inlined);
        }
        let simplify = || {
            let game = self.timed("simplify", || inlined.primal.refined(&self.stop))?;
            log::debug!("simplified to\n{game}");
            let arena = Arena::new(game);
            self.memory.iter().for_each(|memory| memory.recall(&self.problem, &arena));
            Ok(arena)
        };
        self.simplified.get_or_init(simplify).as_ref().ok()
    }

    fn simplified_if_ready(&self) -> Option<&Arena> {
        self.simplified.get()?.as_ref().ok()
    }

    fn version(&self) -> usize {
        self.simplified_if_ready().map_or(0, |arena| arena.ledger.version())
    }

    /// A job, with its slice unless there is a core for every job.
    fn next_turn(&self) -> Option<(Job, Option<Duration>)> {
        let mut schedule = lock(self.schedule());
        loop {
            self.stop.check().ok()?;
            let version = self.version();
            let competitors = schedule.competitors(version);
            if let Some(job) = schedule.take(version) {
                let slice = (competitors > self.settings.threads).then_some(job.slice);
                return Some((job, slice));
            }
            if competitors == 0 {
                return None;
            }
            schedule = self.turn_ended.wait_timeout(schedule, 5 * POLL).unwrap_or_else(PoisonError::into_inner).0;
        }
    }

    fn turn(&self, job: &mut Job, slice: Option<Duration>) -> Option<Win> {
        let arena = self.arena(job.form)?;
        let name = job.name();
        let mut task = arena.task(job.side, &self.solvers, self.settings.seed);
        if !self.settings.exchange {
            task.ledger = &job.own_ledger;
        }
        let (version, started) = (self.version(), Instant::now());
        let stop = slice.map_or_else(|| self.stop.child(), |slice| self.stop.within(slice));
        let result = self.timed(&name, || job.search.run(&task, &stop));
        job.used += started.elapsed();
        let summary = result.as_ref().map(|proof| if proof.is_some() { "a proof" } else { "nothing" });
        log::info!("{name} for {:?}: {summary:?} in {:?}", job.side, started.elapsed());
        job.gave_up_at = Some(version);
        match result {
            Ok(Some(proof)) => {
                let verdict = self.check(&task, &proof, &name)?;
                return Some(Win { engine: name, verdict, proof: (job.form == Form::Simplified).then_some(proof) });
            }
            Ok(None) => {}
            Err(_) if stop.check().is_err() => {
                job.gave_up_at = None;
                job.lengthen_slice();
            }
            Err(Halt::Stopped) => {}
            Err(trouble) => lock(&self.tally).solver_trouble = Some(trouble.to_string()),
        }
        None
    }

    fn check(&self, task: &Task, proof: &Proof, finder: &str) -> Option<Verdict> {
        let game = if proof.side == task.game.side { task.game } else { task.dual };
        let budget = self.stop.remaining().map_or(LONGEST_CHECK, |left| (left / 2).max(SHORTEST_CHECK));
        let stop = self.stop.within(budget);
        match self.timed("check", || conclude(&self.problem, game, proof, &self.solvers, &stop)) {
            Ok(verdict) => return Some(verdict),
            Err(Refusal::Rejected(why)) => {
                log::warn!("the checker rejected a witness from {finder}: {why}");
                log::debug!("{proof:#?}");
                lock(&self.tally).rejected += 1;
            }
            Err(Refusal::Undecided(why)) => {
                log::info!("the checker could not decide a witness from {finder}: {why}");
                log::debug!("{proof:#?}");
                let mut tally = lock(&self.tally);
                tally.undecided += 1;
                tally.solver_trouble = Some(why);
            }
        }
        None
    }

    fn timed<T>(&self, what: &str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        *lock(&self.tally).times.entry(what.into()).or_default() += started.elapsed();
        result
    }

    /// After a rejection the ledger may hold a false piece, which must not reach the next query.
    fn learnt(&self, win: Option<&Win>) -> Option<Memory> {
        let arena = self.simplified_if_ready().filter(|_| self.settings.exchange);
        let memory = Memory::new(&self.problem, arena?, win.and_then(|win| win.proof.as_ref()));
        (!memory.is_empty() && lock(&self.tally).rejected == 0).then_some(memory)
    }

    fn outcome(&self, finish: Result<Win, Reason>, elapsed: Duration) -> Outcome {
        let winner = finish.as_ref().ok().map(|win| &win.engine[..]);
        let statistics = lock(&self.tally).statistics(winner, elapsed, self.version());
        let resisting = || self.simplified_if_ready().map_or(Vec::new(), Arena::resisting);
        let answer = finish.map(|win| win.verdict).map_err(|reason| Unsolved { reason, resisting: resisting() });
        Outcome { answer, statistics }
    }
}
