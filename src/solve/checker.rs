//! Keeps the kernel's solver processes between checks, and ends one whose check is stopped.
//!
//! Only the kernel can write to a [`Link`]. All that this side can do is kill its process, which leaves the
//! check undecided.

use super::Solvers;
use super::guardian::kill_family;
use super::process::has_ended;
use super::watch::{Intervention, Watch};
use crate::base::{Stop, lock};
use crate::kernel::{Casebook, Link, Refusal};
use rustix::process::Pid;
use std::sync::Arc;
use std::time::{Duration, Instant};

const LONGEST_WAIT: Duration = Duration::from_millis(100);
const POLL: Duration = Duration::from_millis(1);
const STOPPED: &str = "the check was stopped";

#[derive(Default)]
pub(super) struct Links {
    pub idle: Vec<Link>,
    lent: usize,
    casebook: Casebook,
}

fn pid_of(link: &Link) -> Pid {
    Pid::from_raw(link.process_id()).expect("the id of a child")
}

impl Solvers {
    /// Runs a check of the kernel's until `stop` fires.
    pub fn with_link<T>(&self, stop: &Stop, check: impl Fn(&mut Link) -> Result<T, Refusal>) -> Result<T, Refusal> {
        // A solver that dies may have been killed from outside, so a second one gets the same check.
        match self.attempt(stop, &check) {
            (Err(_), true) => self.attempt(stop, &check).0,
            (result, _) => result,
        }
    }

    /// Also tells whether the solver failed by itself.
    fn attempt<T>(&self, stop: &Stop, check: impl Fn(&mut Link) -> Result<T, Refusal>) -> (Result<T, Refusal>, bool) {
        let mut loan = match self.spare_link(stop) {
            Ok(link) => Loan::new(self, link, stop),
            Err(why) => return (Err(Refusal::Undecided(why)), false),
        };
        let link = loan.link.as_mut().expect("it is lent until the loan ends");
        match stop.run(|| check(link)) {
            Ok(result) if result.is_ok() || !stop.is_interrupted() => (result, link.is_broken()),
            _ => (Err(Refusal::Undecided(STOPPED.into())), false),
        }
    }

    /// A check that runs already is likely to end the race, so its solver is awaited before another is started.
    fn spare_link(&self, stop: &Stop) -> Result<Link, String> {
        let asked = Instant::now();
        loop {
            let mut links = lock(self.links());
            let (spare, is_any_lent) = (links.idle.pop(), links.lent > 0);
            let is_taken = spare.as_ref().is_some_and(|link| !has_ended(pid_of(link)));
            links.lent += usize::from(is_taken);
            drop(links);
            match spare {
                Some(link) if is_taken => return Ok(link),
                Some(link) => self.discard(link),
                None if stop.is_interrupted() => return Err(STOPPED.into()),
                None if is_any_lent && asked.elapsed() < LONGEST_WAIT => std::thread::sleep(POLL),
                None => return self.start_link().inspect(|_| lock(self.links()).lent += 1),
            }
        }
    }

    pub(super) fn start_link(&self) -> Result<Link, String> {
        let mut link = Link::start(&self.program().path, self.program().kind.dialect())?;
        link.first_tactic = super::tactics::first_tactic;
        link.casebook = lock(self.links()).casebook.clone();
        lock(self.guardian()).adopt(pid_of(&link));
        Ok(link)
    }

    fn discard(&self, link: Link) {
        kill_family(pid_of(&link));
        lock(self.guardian()).forget(pid_of(&link));
        // Dropping it reaps it, and takes a while.
        crate::base::join_later(std::thread::spawn(move || drop(link)));
    }
}

/// A link under the keeper's watch. It comes back even if the check unwinds.
struct Loan<'a> {
    solvers: &'a Solvers,
    link: Option<Link>,
    watch: Arc<Watch>,
}

impl<'a> Loan<'a> {
    fn new(solvers: &'a Solvers, link: Link, stop: &Stop) -> Loan<'a> {
        let watch = Arc::new(Watch::new(pid_of(&link), false));
        watch.begin(stop, None);
        solvers.start_watching(watch.clone());
        Loan { solvers, link: Some(link), watch }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let is_untouched = self.watch.end() == Intervention::None;
        self.solvers.stop_watching(self.watch.pid());
        match self.link.take() {
            Some(link) if is_untouched && !link.is_broken() => lock(self.solvers.links()).idle.push(link),
            Some(link) => self.solvers.discard(link),
            None => {}
        }
        lock(self.solvers.links()).lent -= 1;
    }
}
