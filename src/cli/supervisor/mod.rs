//! Limits that hold by construction.
//!
//! The process that the user starts only passes text on. All the work is done by a child, the worker, which announces
//! each stage of it. A worker that overstays a limit or an interrupt is killed with its solvers, and the supervisor answers
//! in its place. The next worker takes up the session from the journal. A crash is handled in the same way.

mod journal;
mod process;
mod progress;
mod watchdog;

pub use journal::Position;
pub use process::WORKER_FLAG;
pub use watchdog::GRACE_OUTSIDE_CHECKS;

use super::Status;
use super::messages::{Activity, Checked, Effect, Job, Notice, Order, Output, Restoration, Stage};
use crate::formats::script::Label;
use crate::session::{Audience, Channels, Failure, Response};
use crate::syntax::Span;
use anyhow::{Result, bail, ensure};
use journal::Journal;
use process::Worker;
use std::time::Instant;
use watchdog::Watchdog;

/// A check that runs out of memory is tried again in a new worker if earlier ones had left this share in use.
const LEFTOVER_SHARE: f64 = 0.25;

/// Where the worker's output goes.
pub type Printer<'a> = &'a mut dyn FnMut(Output, &Channels) -> Result<()>;

pub struct Supervisor {
    watchdog: Watchdog,
    worker: Option<Worker>,
    journal: Journal,
    audience: Audience,
    channels: Channels,
    /// Why the last check has no verdict, if it has none.
    failure: Option<Failure>,
    /// Whether the worker has answered a check.
    is_used: bool,
    /// When the next check's time began, if that is not when its command is read.
    pub clock_start: Option<Instant>,
    pub has_answered: bool,
    /// Whether `exit` was read.
    pub has_ended: bool,
}

/// How far a job has come.
#[derive(Default)]
struct Course {
    done: usize,
    is_finished: bool,
    status: Status,
    /// `None` between items.
    running: Option<Running>,
}

struct Running {
    stage: Stage,
    started: Instant,
    /// Whether earlier checks had left much memory in use when it began.
    has_leftovers: bool,
    label: Label,
    place: Span,
    failure: Option<Failure>,
}

impl Running {
    /// For a check, with this answer.
    fn checked(&self, answer: String) -> Output {
        let (label, seconds) = (self.label.clone(), self.started.elapsed().as_secs_f64());
        Output::Checked(Checked { answer, label, place: self.place, seconds, failure: self.failure.clone() })
    }
}

/// How a worker's attempt at a job ended.
enum Ending {
    /// With no item left half done.
    Orderly,
    Lost(Failure),
}

impl Supervisor {
    /// The first worker and its solvers start at once, while the input is read.
    pub fn start(memory_limit: Option<u64>, reports_progress: bool) -> Result<Supervisor> {
        let worker = Worker::start()?;
        let watchdog = Watchdog::start(memory_limit, progress::Progress::new(reports_progress))?;
        watchdog.watch(worker.handle.clone());
        Ok(Supervisor {
            watchdog,
            worker: Some(worker),
            journal: Journal::default(),
            audience: super::usual_audience(),
            channels: Channels::default(),
            failure: None,
            is_used: false,
            clock_start: None,
            has_answered: false,
            has_ended: false,
        })
    }

    /// It also tells whether the worker can run at all.
    pub fn set_audience(&mut self, audience: Audience) -> Result<()> {
        self.audience = audience;
        self.run(&Job::SetAudience(audience), &mut |_, _| Ok(())).map(drop)
    }

    pub fn forget_interrupt(&self) {
        self.watchdog.forget_interrupt();
    }

    pub fn position(&self) -> Position {
        self.journal.position()
    }

    /// Undoes all commands since then, but for those that set options.
    pub fn return_to(&mut self, position: Position) {
        self.journal.return_to(position);
        self.failure = None;
        self.end_worker();
    }

    /// Has the job done, by as many workers as it takes.
    pub fn run(&mut self, job: &Job, print: Printer) -> Result<Status> {
        if let Some(error) = job.foreign_format() {
            return print(Output::Error(error), &self.channels).map(|()| Status::Faulty);
        }
        let (mut course, mut has_false_start) = (Course::default(), false);
        while !course.is_finished {
            self.ensure_worker()?;
            let Ending::Lost(failure) = self.attend(job, &mut course, print)? else { continue };
            let Some(mut running) = course.running.take() else {
                // An idle worker may have been killed just as it was given the job.
                ensure!(!std::mem::replace(&mut has_false_start, true), "the worker process ended: {failure}");
                continue;
            };
            let is_check = matches!(running.stage.activity, Activity::Checking { .. });
            if is_check && failure == Failure::OutOfMemory && running.has_leftovers {
                self.clock_start = Some(running.started);
                continue;
            }
            running.failure = Some(failure.clone());
            let status = self.answer_in_place(job, course.done, &running, failure, print)?;
            print(Output::ItemOver, &self.channels)?;
            course.status = course.status.worst(status);
            course.done += 1;
            course.is_finished = running.stage.is_last;
        }
        Ok(course.status)
    }

    /// Follows one worker through the rest of the job.
    fn attend(&mut self, job: &Job, course: &mut Course, print: Printer) -> Result<Ending> {
        let (done, elapsed) = (course.done, self.clock_start.map(|start| start.elapsed()));
        self.worker.as_ref().expect("it was started").handle.send(&Order::Work { job, done, elapsed });
        // Output counts only once its stage is over, or a check could be answered twice.
        let mut said = Vec::new();
        while let Some(notice) = self.worker.as_mut().and_then(Worker::receive) {
            if matches!(notice, Notice::Begins(_) | Notice::Completed(_) | Notice::Done(_)) {
                self.print_all(std::mem::take(&mut said), course, print)?;
            }
            match notice {
                Notice::Says(output) => said.push(output),
                Notice::Found(findings) => self.watchdog.tell(findings),
                Notice::Channels(channels) => self.channels = channels,
                Notice::Begins(stage) => course.running = Some(self.begin(stage)),
                Notice::Labelled(label, place) => {
                    course.running.iter_mut().for_each(|own| (own.label, own.place) = (label.clone(), place))
                }
                Notice::Answered(failure) => {
                    course.running.iter_mut().for_each(|own| own.failure = failure.clone());
                    (self.failure, self.is_used, self.has_answered) = (failure, true, true)
                }
                Notice::Completed(effect) => {
                    self.watchdog.while_printing(|| print(Output::ItemOver, &self.channels))?;
                    self.complete(job, effect, course)
                }
                Notice::Retires => break,
                Notice::Done(status) => {
                    self.watchdog.end();
                    print(Output::ItemOver, &self.channels)?;
                    (course.status, course.is_finished) = (course.status.worst(status), true);
                    return Ok(Ending::Orderly);
                }
                Notice::Fatal(why) => bail!(why),
            }
        }
        let failure = self.end_worker();
        let is_between_items = course.running.is_none() && course.done > done;
        Ok(if is_between_items { Ending::Orderly } else { Ending::Lost(failure) })
    }

    fn print_all(&self, outputs: Vec<Output>, course: &mut Course, print: Printer) -> Result<()> {
        if !outputs.is_empty() {
            self.watchdog.spend_interrupt();
        }
        for output in outputs {
            if matches!(output, Output::Error(_) | Output::Response(Response::Error(_))) {
                course.status = Status::Faulty;
            }
            let check = course.running.as_ref().filter(|own| matches!(own.stage.activity, Activity::Checking { .. }));
            let output = match (output, check) {
                (Output::Response(Response::Text(answer) | Response::Expression(answer)), Some(check)) => {
                    check.checked(answer)
                }
                (other, _) => other,
            };
            self.watchdog.while_printing(|| print(output, &self.channels))?;
        }
        Ok(())
    }

    fn begin(&mut self, stage: Stage) -> Running {
        let mut started = Instant::now();
        if matches!(stage.activity, Activity::Checking { .. }) {
            started = self.clock_start.take().unwrap_or(started);
        }
        let has_leftovers = self.is_used && self.watchdog.memory_share() > LEFTOVER_SHARE;
        self.watchdog.begin(stage.clone());
        Running { stage, started, has_leftovers, label: Label::default(), place: Span::START, failure: None }
    }

    fn complete(&mut self, job: &Job, effect: Effect, course: &mut Course) {
        if let Job::Commands(commands) = job {
            self.journal.record(&commands[course.done], &effect);
        }
        match effect {
            Effect::Reset { .. } => self.failure = None,
            Effect::Exit => self.has_ended = true,
            Effect::Judged(status) => course.status = course.status.worst(status),
            _ => {}
        }
        course.done += 1;
        course.is_finished = course.running.take().is_some_and(|running| running.stage.is_last);
    }

    /// Says what a worker that was cut off in this item would have said.
    fn answer_in_place(
        &mut self,
        job: &Job,
        item: usize,
        running: &Running,
        failure: Failure,
        print: Printer,
    ) -> Result<Status> {
        let (output, status) = match &running.stage.activity {
            Activity::Checking { unknown, has_remarks } => {
                (self.failure, self.has_answered) = (Some(failure), true);
                print(running.checked(unknown.clone()), &self.channels)?;
                return if *has_remarks { self.run(&Job::Remarks, print) } else { Ok(Status::Fine) };
            }
            Activity::Reading(place) => {
                match job {
                    // Otherwise each further command of the scope could cost a restart.
                    _ if failure == Failure::OutOfMemory && self.journal.has_refusal_in_scope() => {
                        self.journal.give_up_scope(Failure::OutOfMemory)
                    }
                    Job::Commands(commands) => self.journal.record_refusal(&commands[item]),
                    _ => {}
                }
                (Output::Error(place.error(format!("{failure} while this was read"))), Status::Faulty)
            }
            Activity::Replying(place) => {
                (Output::Error(place.error(format!("{failure} while the reply was written"))), Status::Faulty)
            }
            Activity::Judging => {
                let line = format!("undecided: the check was stopped: {failure}");
                (Output::Response(Response::Text(line)), Status::Undecided)
            }
        };
        print(output, &self.channels).map(|()| status)
    }

    /// Starts a worker if there is none, and brings it to where the last one stood.
    fn ensure_worker(&mut self) -> Result<()> {
        if self.watchdog.has_killed() || self.worker.as_ref().is_some_and(Worker::has_ended) {
            self.end_worker();
        }
        if self.worker.is_none()
            && let Some(failure) = self.restore()?
        {
            self.journal.give_up_scope(failure);
            if let Some(failure) = self.restore()? {
                bail!("cannot take up the session again: {failure}");
            }
        }
        Ok(())
    }

    /// Tells why the new worker was lost, if it was.
    fn restore(&mut self) -> Result<Option<Failure>> {
        let worker = self.worker.insert(Worker::start()?);
        self.watchdog.watch(worker.handle.clone());
        self.is_used = false;
        let events = self.journal.events();
        let job = Job::Restore(Restoration {
            audience: self.audience,
            events,
            has_answered: self.has_answered,
            failure: self.failure.clone(),
        });
        Ok(match self.attend(&job, &mut Course::default(), &mut |_, _| Ok(()))? {
            Ending::Lost(failure) => Some(failure),
            Ending::Orderly => None,
        })
    }

    /// Tells why the worker had ended, on the assumption that it had.
    fn end_worker(&mut self) -> Failure {
        let kill = self.watchdog.release();
        let killed = kill.as_ref().map_or(&[][..], |kill| &kill.processes);
        let status = self.worker.take().and_then(|worker| worker.end(killed));
        let crash = || Failure::Crash(status.map_or("an unknown cause".into(), |status| status.to_string()));
        kill.map_or_else(crash, |kill| kill.reason)
    }
}

impl Drop for Supervisor {
    fn drop(&mut self) {
        self.end_worker();
    }
}
