//! The process that does the work. It announces each stage to its supervisor, which enforces the limits.

mod check;
mod link;
mod saved;
mod script;
mod tools;

use super::Status;
use super::args::Args;
use super::messages::{Activity, Document, Effect, Job, Notice, Order, Output};
use super::output::complain;
use crate::base::await_threads;
use crate::evidence::Language;
use crate::formats::script::{Properties, read_vmt};
use crate::formats::{Format, Question};
use crate::portfolio::Solver;
use crate::session::{Audience, Channels, Session};
use crate::solve::Solvers;
use crate::syntax::{Error, Span, quote_symbol};
use anyhow::Result;
use link::Link;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How long the threads of a search get to end before the whole worker does.
const PATIENCE_WITH_THREADS: Duration = Duration::from_millis(300);
const MANY_PROPERTIES: usize = 8;

struct Worker {
    link: Link,
    session: Session,
    /// Of the controller that is wanted.
    language: Option<Language>,
    /// Those that the supervisor knows of.
    channels: Channels,
    overflow: Option<script::Overflow>,
}

/// The worker has threads that do not stop, and must be replaced.
struct Retirement;

/// Does the supervisor's jobs until it is killed.
pub fn serve(args: &Args) -> Result<()> {
    // A terminal's Ctrl-C reaches this process too, but is the supervisor's to pass on.
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())?;
    let (mut link, orders) = Link::open()?;
    let mut jobs = orders.into_iter().filter_map(|order| match order {
        Order::Work { job, done, elapsed } => Some((job, done, elapsed)),
        Order::Interrupt(_) => None,
    });
    if let Some(tool) = &args.tool {
        for (job, done, _) in jobs {
            let status = match job {
                Job::Tool(document, saved) => tools::run(tool, &document, &saved, done, args, &mut link),
                _ => Ok(Status::Fine),
            };
            link.send_now(&status.map_or_else(fatal, Notice::Done));
        }
        return Ok(());
    }
    let solvers = match Solvers::new(args.smt_config()) {
        Ok(solvers) => solvers,
        Err(error) => {
            link.send_now(&fatal(error));
            jobs.by_ref().for_each(drop);
            return Ok(());
        }
    };
    let session = Session::new(Solver::new(solvers), args.options(), link.canceller());
    let language = args.controller.as_ref().map(|(_, language)| *language);
    let mut worker = Worker { link, session, language, channels: Channels::default(), overflow: None };
    worker.set_audience(super::usual_audience());
    for (job, done, elapsed) in jobs {
        worker.session.clock_start = elapsed.and_then(|elapsed| Instant::now().checked_sub(elapsed));
        let ending = worker.work(job, done).map_or(Notice::Retires, |()| Notice::Done(Status::Fine));
        worker.link.send_now(&ending);
    }
    Ok(())
}

fn fatal(error: anyhow::Error) -> Notice {
    Notice::Fatal(format!("{error:#}"))
}

impl Worker {
    fn work(&mut self, job: Job, done: usize) -> Result<(), Retirement> {
        self.link.is_last = true;
        match job {
            Job::Restore(restoration) => self.restore(restoration),
            Job::SetAudience(audience) => self.set_audience(audience),
            Job::Commands(commands) => self.execute_all(&commands, done)?,
            Job::CloseScript => self.close_script(done)?,
            Job::Solve(document) => self.solve(&document, done)?,
            Job::Remarks => self.remark(Span::START),
            Job::Controller => self.write_controller(),
            Job::ListNames => self.list_names(),
            Job::Tool(..) => unreachable!("a tool has no session"),
        }
        Ok(())
    }

    fn set_audience(&mut self, audience: Audience) {
        self.session.audience = audience;
        let (context, is_interactive) = (&mut self.session.context, audience == Audience::Interactive);
        (context.forgives_refusals, context.allows_replacing) = (is_interactive, is_interactive);
    }

    fn solve(&mut self, document: &Document, done: usize) -> Result<(), Retirement> {
        let unknown = match document.format {
            Format::Ari | Format::Its => "MAYBE",
            format if format.is_game() => "Unknown",
            _ => "unknown",
        };
        let read_at = self.begin_check(unknown);
        if document.format == Format::Vmt {
            return self.ask_properties(read_vmt(&document.text), done, read_at);
        }
        match self.session.read_file(document.format, &document.text) {
            Ok(questions) => self.ask_all(questions.into_iter(), unknown, done, read_at),
            Err(error) => {
                self.link.say_error(error);
                Ok(())
            }
        }
    }

    /// Each of many invariants is a problem as large as the system, so they are first tried together.
    fn ask_properties(
        &mut self,
        read: Result<Properties, Error>,
        done: usize,
        read_at: Instant,
    ) -> Result<(), Retirement> {
        let properties = match read {
            Ok(properties) => properties,
            Err(error) => {
                self.link.say_error(error);
                return Ok(());
            }
        };
        let is_plain = self.session.audience != Audience::Interactive && !self.session.options().remarks_on_validity();
        let joint =
            (is_plain && done == 0 && properties.len() >= MANY_PROPERTIES).then(|| properties.together()).flatten();
        if joint.is_some_and(|question| self.session.proves_quickly(question, read_at)) {
            (0..properties.len()).for_each(|_| self.link.say("valid"));
            return Ok(());
        }
        self.ask_all(properties, "unknown", done, read_at)
    }

    /// The first question's time began at `read_at`.
    fn ask_all(
        &mut self,
        mut questions: impl ExactSizeIterator<Item = Question>,
        unknown: &str,
        done: usize,
        read_at: Instant,
    ) -> Result<(), Retirement> {
        let count = questions.len();
        self.session.clock_start = Some(read_at);
        for position in done..count {
            self.link.is_last = position + 1 == count;
            let began = self.begin_check(unknown);
            // A question may be translated only now, and so within its own stage.
            let question = questions.nth(if position == done { done } else { 0 }).expect("as many as were counted");
            let answer = self.session.ask(question, began);
            self.link.respond([answer]);
            self.conclude_check(Span::START)?;
        }
        Ok(())
    }

    /// Tells when the check's time began.
    fn begin_check(&mut self, unknown: &str) -> Instant {
        let began = self.session.clock_start.unwrap_or_else(Instant::now);
        let activity = Activity::Checking { unknown: unknown.into(), has_remarks: self.session.remarks_on_failure() };
        self.link.begin(activity, self.time_left());
        began
    }

    /// For the next check, whose time may have begun.
    fn time_left(&self) -> Option<Duration> {
        let used = self.session.clock_start.map_or(Duration::ZERO, |start| start.elapsed());
        self.session.options().time_limit().map(|limit| limit.saturating_sub(used))
    }

    /// Follows the answer to the check at this place.
    fn conclude_check(&mut self, place: Span) -> Result<(), Retirement> {
        let failure = self.session.last_answer().and_then(|answer| answer.verdict.as_ref().err().cloned());
        self.link.send(&Notice::Answered(failure.clone()));
        self.remark(place);
        self.link.complete(Effect::None);
        self.link.flush();
        // A verdict's evidence would be lost with the worker, so stuck threads wait for the next failure.
        if failure.is_some() && !await_threads(PATIENCE_WITH_THREADS) { Err(Retirement) } else { Ok(()) }
    }

    fn remark(&mut self, place: Span) {
        self.begin_reply(place);
        self.link.respond(self.session.remarks_on_check());
    }

    fn begin_reply(&mut self, place: Span) {
        self.link.begin(Activity::Replying(place), self.session.options().time_limit());
    }

    fn write_controller(&mut self) {
        self.begin_reply(Span::START);
        match self.language.and_then(|language| self.session.controller(language)) {
            None => complain("munu: no controller is written, since the answer is not Realizable"),
            Some(Ok(program)) => self.link.output(Output::Controller(program)),
            Some(Err(why)) => self.link.say_error(Span::START.error(format!("there is no controller: {why}"))),
        }
    }

    fn list_names(&mut self) {
        let context = &self.session.context;
        let names = context.env().names().chain(context.system_names()).map(|name| quote_symbol(name).into());
        self.link.output(Output::Names(names.collect()));
    }
}
