//! One solver process, which rsmt2 starts and owns.
//!
//! Replies are framed here rather than by rsmt2, whose parser hangs on some error messages and is
//! one answer behind after the others. Any unexpected reply is the end of the process.

use std::io::{ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use rsmt2::Solver;
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

use super::SolverKind;
use super::config::Program;
use super::frame::Framer;
use super::meter::{Meter, exhausted};
use super::watch::{Intervention, Watch};
use crate::base::{Halt, Stop, cost, spend};
use crate::kernel::launch;
use crate::syntax::with_cvc5_numerals;

/// A solver that has not introduced itself by then is taken to hang.
const START_LIMIT: Duration = Duration::from_secs(20);

const Z3_SETUP: &str = "(set-option :produce-unsat-assumptions true)(set-option :model.compact false)\
    (push 1)(check-sat)(pop 1)\n";
const CVC5_SETUP: &str = "(set-option :produce-models true)\
    (set-option :produce-unsat-assumptions true)(set-logic ALL)(check-sat)\n";

const ASK_COUNT: &str = "(get-info :rlimit)";
const COUNT_REPLY: &str = "(:rlimit";

/// How z3 is set up. Changing that takes a reset, which costs as much as some dozen queries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    #[default]
    General,
    /// For linear arithmetic without quantifiers. On the queries of PDR and of unrolling, z3's older simplex without
    /// relevancy takes from two thirds to a quarter of the time.
    Linear,
    /// The same, with each equality of numbers as two bounds. That spares z3 the disequalities when it looks for a long
    /// run, and takes as little as a quarter of the time. Proofs that rest on equal data take far longer.
    Bounds,
}

impl Profile {
    /// All are stated, since they outlast a reset.
    fn z3_options(self) -> String {
        let (simplex, relevancy) = if self == Profile::General { (6, 2) } else { (2, 0) };
        let splits_equalities = self == Profile::Bounds;
        format!(
            "(set-option :smt.arith.solver {simplex})(set-option :smt.relevancy {relevancy})\
            (set-option :rewriter.eq2ineq {splits_equalities})"
        )
    }
}

/// What came of one check.
struct Outcome {
    /// `None` for `unknown`.
    answer: Option<bool>,
    /// What the solver has counted since the check before.
    resources: u64,
    at_limit: bool,
}

pub(super) struct Process {
    solver: Solver<()>,
    watch: Arc<Watch>,
    kind: SolverKind,
    replies: Framer,
    /// Whether it has had no command but the request for its version.
    fresh: bool,
    /// The reply to the request for its version, once that has been read.
    version: Option<String>,
    /// Whether the answers to the opening commands have been read.
    greeted: bool,
    /// z3's count of resources after the last check.
    resources: u64,
    spoilt: bool,
    profile: Profile,
}

impl Process {
    /// Starts a solver without waiting for it to be ready.
    pub fn start(program: &Program) -> Result<Process, Halt> {
        let (solver, id) = launch(&program.path, program.kind.dialect()).map_err(Halt::Failed)?;
        let pid = Pid::from_raw(id).ok_or_else(|| Halt::Failed("it has no process id".into()))?;
        Ok(Process {
            solver,
            watch: Arc::new(Watch::new(pid, program.kind == SolverKind::Z3)),
            kind: program.kind,
            replies: Framer::default(),
            fresh: true,
            version: None,
            greeted: false,
            resources: 0,
            spoilt: false,
            profile: Profile::General,
        })
    }

    /// Sends the opening commands, whose answers [`Process::greet`] reads.
    pub fn open(&mut self, incremental: bool) {
        self.fresh = !incremental;
        let setup = match self.kind {
            _ if !incremental => "\n",
            SolverKind::Z3 => Z3_SETUP,
            SolverKind::Cvc5 => CVC5_SETUP,
        };
        self.tell(&format!("(get-info :version){setup}"));
    }

    /// Makes an idle solver forget its earlier leases, which leave traces in its heuristics.
    pub fn reset(&mut self) {
        if self.greeted {
            let options = if self.kind == SolverKind::Z3 { self.profile.z3_options() } else { String::new() };
            self.tell(&format!("(reset){options}"));
            (self.version, self.greeted, self.resources) = (None, false, 0);
            self.open(true);
        }
    }

    /// For a solver that is ready and idle.
    pub fn set_profile(&mut self, profile: Profile, stop: &Stop) -> Result<(), Halt> {
        if self.kind == SolverKind::Z3 && std::mem::replace(&mut self.profile, profile) != profile {
            self.reset();
            self.greet(stop)?;
        }
        Ok(())
    }

    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// Waits for the first reply, which comes well before the solver is ready.
    pub fn version(&mut self, stop: &Stop) -> Result<&str, Halt> {
        let version = match self.version.take() {
            Some(version) => version,
            None => self.await_opening(stop, |process| match process.receive()? {
                reply if reply.starts_with("(:version") => Ok(reply.to_owned()),
                other => Err(nonsense(other)),
            })?,
        };
        Ok(self.version.insert(version))
    }

    /// Waits until the solver is ready.
    pub fn greet(&mut self, stop: &Stop) -> Result<(), Halt> {
        if std::mem::replace(&mut self.greeted, true) {
            return Ok(());
        }
        let kind = self.kind;
        let verdict = kind.check_version(self.version(stop)?);
        self.await_opening(stop, |process| {
            verdict.map_err(Halt::Failed)?;
            if !process.fresh && process.receive_answer()? != Some(true) {
                return Err(Halt::Failed("it cannot satisfy an empty problem".into()));
            }
            Ok(())
        })
    }

    fn await_opening<T>(&mut self, stop: &Stop, read: impl FnOnce(&mut Process) -> Result<T, Halt>) -> Result<T, Halt> {
        self.converse(stop, Some(START_LIMIT), read).map_err(|halt| match halt {
            Halt::Unknown(_) => Halt::Failed("it does not answer".into()),
            other => other,
        })
    }

    pub fn watch(&self) -> &Arc<Watch> {
        &self.watch
    }

    pub fn is_spoilt(&self) -> bool {
        self.spoilt
    }

    pub fn has_ended(&self) -> bool {
        has_ended(self.watch.pid())
    }

    /// Sends a short command to an idle solver, which cannot block.
    pub fn tell(&mut self, command: &str) {
        self.spoilt |= self.send(command).is_err();
    }

    /// Sends `preamble` and one check, and pays for both. `Ok(true)` is `sat`.
    pub fn check(&mut self, preamble: &str, check: &str, stop: &Stop, meter: &Meter) -> Result<bool, Halt> {
        let [limit, unlimit] = meter.limiting_commands();
        let ask_count = if self.kind == SolverKind::Z3 { ASK_COUNT } else { "" };
        let commands = [preamble, &limit, check, ask_count, &unlimit, "\n"].concat();
        self.watch.begin(stop, meter.backstop());
        let reply = self.send(&commands).and_then(|()| self.receive_outcome(meter));
        let intervention = self.watch.end();
        // Only an `unknown` shows that the interrupt was caught, and is not about to kill.
        let caught = matches!(reply, Ok(Outcome { answer: None, .. }));
        let survives = caught && matches!(intervention, Intervention::Interrupted(_));
        let outcome = self.conclude(reply, intervention, stop);
        self.spoilt &= !survives;

        let resources = outcome.as_ref().map_or(0, |outcome| outcome.resources);
        let answer = outcome.and_then(|outcome| match outcome.answer {
            Some(answer) => Ok(answer),
            None if outcome.at_limit => Err(exhausted()),
            None => Err(Halt::Unknown("it cannot decide the query".into())),
        });
        let was_cut_off = answer == Err(exhausted());
        // cvc5 does not promise to be of any use after it was cut off.
        self.spoilt |= was_cut_off && self.kind == SolverKind::Cvc5;
        meter.pay(preamble.len() + check.len(), resources, was_cut_off);
        answer.or_else(|halt| stop.check().and(Err(halt)))
    }

    fn receive_outcome(&mut self, meter: &Meter) -> Result<Outcome, Halt> {
        let answer = self.receive_answer()?;
        match self.kind {
            SolverKind::Z3 => {
                let total = read_count(self.receive()?)?;
                let resources = total.saturating_sub(std::mem::replace(&mut self.resources, total));
                Ok(Outcome { answer, resources, at_limit: meter.resources().is_some_and(|most| resources >= most) })
            }
            // It tells its count only among hundreds of statistics, which cost more than most queries.
            SolverKind::Cvc5 if answer.is_some() => Ok(Outcome { answer, resources: 0, at_limit: false }),
            SolverKind::Cvc5 => {
                self.send("(get-info :reason-unknown)\n")?;
                Ok(Outcome { answer, resources: 0, at_limit: self.receive()?.contains("resourceout") })
            }
        }
    }

    /// Runs a whole script in z3, and pays for it. Gives the text of each reply.
    pub fn run_script(&mut self, script: &str, stop: &Stop, meter: &Meter) -> Result<Vec<String>, Halt> {
        let [limit, _] = meter.limiting_commands();
        let outcome = self.converse(stop, meter.backstop(), |process| {
            process.send(&format!("{limit}{script}\n{ASK_COUNT}\n"))?;
            let mut replies = Vec::new();
            loop {
                match process.receive()? {
                    last if last.starts_with(COUNT_REPLY) => return Ok((replies, read_count(last)?)),
                    reply => replies.push(reply.to_owned()),
                }
            }
        });
        let resources = outcome.as_ref().map_or(0, |&(_, resources)| resources);
        let at_limit = meter.resources().is_some_and(|most| resources >= most);
        let was_cut_off = outcome.as_ref().map_or_else(
            |halt| *halt == exhausted(),
            |(replies, _)| at_limit && !replies.iter().any(|reply| reply == "sat" || reply == "unsat"),
        );
        spend(cost::SCRIPT);
        meter.pay(script.len(), resources, was_cut_off);
        // A script has no limit but its stop's budget.
        if was_cut_off { Err(Halt::Stopped) } else { Ok(outcome?.0) }
    }

    /// Runs an exchange under the keeper's watch. If it fails, the process is spoilt.
    pub fn converse<T>(
        &mut self,
        stop: &Stop,
        limit: Option<Duration>,
        exchange: impl FnOnce(&mut Process) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.watch.begin(stop, limit);
        // It stays spoilt if the exchange is left by unwinding.
        let was_spoilt = std::mem::replace(&mut self.spoilt, true);
        let result = exchange(self);
        self.spoilt = was_spoilt;
        let intervention = self.watch.end();
        self.conclude(result, intervention, stop)
    }

    fn conclude<T>(&mut self, result: Result<T, Halt>, intervention: Intervention, stop: &Stop) -> Result<T, Halt> {
        if result.is_ok() && intervention == Intervention::None {
            return result;
        }
        self.spoilt = true;
        match intervention {
            _ if stop.is_interrupted() => Err(Halt::Stopped),
            Intervention::None => result,
            _ => Err(exhausted()),
        }
    }

    pub fn send(&mut self, commands: &str) -> Result<(), Halt> {
        let has_own_literals = self.version.as_ref().is_some_and(|reply| self.kind.dialect().has_own_literals(reply));
        let commands = if has_own_literals { &with_cvc5_numerals(commands) } else { commands };
        log::trace!("solver {} <- {commands}", self.watch.pid().as_raw_nonzero());
        if self.greeted && !self.replies.is_drained() {
            return Err(Halt::Failed("it answered out of turn".into()));
        }
        let written = self.solver.write_all(commands.as_bytes());
        written.and_then(|()| self.solver.flush()).map_err(|_| ended())
    }

    pub fn receive(&mut self) -> Result<&str, Halt> {
        self.replies.next(|buffer| {
            loop {
                match self.solver.read(buffer) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Ok(0) | Err(_) => return Err(ended()),
                    Ok(count) => return Ok(count),
                }
            }
        })
    }

    /// The answer to a check, with `None` for `unknown`.
    fn receive_answer(&mut self) -> Result<Option<bool>, Halt> {
        match self.receive()? {
            "sat" => Ok(Some(true)),
            "unsat" => Ok(Some(false)),
            "unknown" => Ok(None),
            // Some of z3's tactics report a limit as an error.
            error if error.contains("canceled") || error.contains("resource limit") => Err(exhausted()),
            other => Err(nonsense(other)),
        }
    }
}

fn read_count(reply: &str) -> Result<u64, Halt> {
    let digits = reply.strip_prefix(COUNT_REPLY).and_then(|rest| rest.strip_suffix(')'));
    digits.and_then(|digits| digits.trim().parse().ok()).ok_or_else(|| nonsense(reply))
}

/// Looks at a child without reaping it, so the id stays ours.
pub fn has_ended(child: Pid) -> bool {
    let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    !matches!(waitid(WaitId::Pid(child), peek), Ok(None))
}

pub(super) fn ended() -> Halt {
    Halt::Failed("it ended unexpectedly".into())
}

pub(super) fn nonsense(reply: &str) -> Halt {
    let excerpt: String = reply.chars().take(200).collect();
    Halt::Failed(format!("it replied {}", excerpt.escape_debug()))
}
