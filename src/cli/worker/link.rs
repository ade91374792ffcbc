//! The worker's end of the pipes to its supervisor.

use crate::base::{Stop, lock};
use crate::cli::messages::{self, Activity, Effect, Notice, Order, Output, Stage};
use crate::session::{Canceller, Response};
use crate::syntax::Error;
use std::io::{self, BufWriter, Stdout, Write};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// How often the findings of a search are passed on.
const REPORTING: Duration = Duration::from_millis(400);

pub struct Link {
    notices: Arc<Mutex<BufWriter<Stdout>>>,
    current: Arc<Mutex<Current>>,
    /// Whether the job ends with the item in hand.
    pub is_last: bool,
}

/// The stage in hand.
#[derive(Default)]
struct Current {
    number: u64,
    is_interrupted: bool,
    stop: Option<Stop>,
}

impl Link {
    /// A thread of its own listens, so that the worker ends with its supervisor whatever it is doing.
    pub fn open() -> io::Result<(Link, Receiver<Order>)> {
        let (current, (sender, orders)) = (Arc::<Mutex<Current>>::default(), mpsc::channel());
        let watched = current.clone();
        let listen = move || {
            while let Some(order) = messages::read(&mut io::stdin().lock()) {
                match order {
                    Order::Interrupt(number) => lock(&watched).interrupt(number),
                    work => drop(sender.send(work)),
                }
            }
            std::process::exit(0)
        };
        std::thread::Builder::new().name("listener".into()).spawn(listen)?;
        let link = Link { notices: Arc::new(Mutex::new(BufWriter::new(io::stdout()))), current, is_last: true };
        let reporter = Link { notices: link.notices.clone(), current: link.current.clone(), is_last: true };
        std::thread::Builder::new().name("reporter".into()).spawn(move || reporter.report_findings())?;
        Ok((link, orders))
    }

    fn report_findings(mut self) {
        let mut reported = Vec::new();
        loop {
            std::thread::sleep(REPORTING);
            let findings = lock(&self.current).stop.as_ref().map_or(Vec::new(), |stop| stop.findings().summary());
            if std::mem::replace(&mut reported, findings.clone()) != findings && !findings.is_empty() {
                self.send_now(&Notice::Found(findings));
            }
        }
    }

    /// Lets an interrupt reach the searches of its stage.
    pub fn canceller(&self) -> Canceller {
        let current = self.current.clone();
        Box::new(move |stop| {
            let mut current = lock(&current);
            if current.is_interrupted {
                stop.cancel();
            }
            current.stop = Some(stop.clone());
        })
    }

    /// A stop for the stage in hand.
    pub fn stop(&self, time_limit: Option<Duration>) -> Stop {
        let stop = time_limit.map_or_else(Stop::never, |limit| Stop::never().within(limit));
        self.canceller()(&stop);
        stop
    }

    pub fn begin(&mut self, activity: Activity, time_limit: Option<Duration>) {
        let mut current = lock(&self.current);
        *current = Current { number: current.number + 1, ..Current::default() };
        let stage = Stage { number: current.number, activity, time_limit, is_last: self.is_last };
        drop(current);
        self.send_now(&Notice::Begins(stage));
    }

    pub fn complete(&mut self, effect: Effect) {
        self.send(&Notice::Completed(effect));
    }

    pub fn output(&mut self, output: Output) {
        self.send(&Notice::Says(output));
    }

    pub fn respond(&mut self, responses: impl IntoIterator<Item = Response>) {
        responses.into_iter().for_each(|response| self.output(Output::Response(response)));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.respond([Response::Text(text.into())]);
    }

    pub fn say_error(&mut self, error: Error) {
        self.output(Output::Error(error));
    }

    /// If the supervisor is gone, the listener is about to end this process.
    pub fn send(&mut self, notice: &Notice) {
        let _ = messages::write(&mut *lock(&self.notices), notice);
    }

    pub fn send_now(&mut self, notice: &Notice) {
        self.send(notice);
        self.flush();
    }

    pub fn flush(&mut self) {
        let _ = lock(&self.notices).flush();
    }
}

impl Current {
    fn interrupt(&mut self, number: u64) {
        if number == self.number {
            self.is_interrupted = true;
            self.stop.iter().for_each(Stop::cancel);
        }
    }
}
