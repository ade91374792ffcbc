//! One solver process, which rsmt2 starts and owns.
//!
//! Replies are framed here rather than by rsmt2, whose parser hangs on some error messages and is
//! one answer behind after the others. Any unexpected reply is the end of the process.

use std::io::{ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use rsmt2::{SmtConf, Solver};
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};

use super::SolverKind;
use super::config::Program;
use super::frame::Framer;
use super::watch::{Intervention, Watch};
use crate::base::{Halt, Stop};

/// Tells us the id that rsmt2 hides, and silences an error stream that nobody would read.
/// Huge pages halve z3's start-up, which is mostly page faults.
const LAUNCHER: &str = r#"echo $$
export GLIBC_TUNABLES="glibc.malloc.hugetlb=1:glibc.malloc.top_pad=16777216${GLIBC_TUNABLES:+:$GLIBC_TUNABLES}"
exec "$0" "$@" 2>/dev/null"#;

/// A solver that has not introduced itself by then is taken to hang.
const START_LIMIT: Duration = Duration::from_secs(20);

const Z3_SETUP: &str = "(set-option :produce-unsat-assumptions true)(set-option :model.compact false)\
    (push 1)(check-sat)(pop 1)\n";
const CVC5_SETUP: &str = "(set-option :produce-models true)\
    (set-option :produce-unsat-assumptions true)(set-logic ALL)(check-sat)\n";

pub(super) struct Process {
    solver: Solver<()>,
    watch: Arc<Watch>,
    kind: SolverKind,
    replies: Framer,
    /// Whether it has had no command but the request for its version.
    fresh: bool,
    /// Whether the answers to the opening commands have been read.
    greeted: bool,
    spoilt: bool,
}

impl Process {
    /// Starts a solver without waiting for it to be ready.
    pub fn start(program: &Program, memory: Option<u64>) -> Result<Process, Halt> {
        let path = program.path.to_string_lossy();
        // This preset adds no arguments of its own.
        let mut conf = SmtConf::yices_2("/bin/sh");
        conf.option("-c").option(LAUNCHER).option(path.as_ref());
        match program.kind {
            SolverKind::Z3 => {
                conf.option("-in").option("-smt2");
                if let Some(bytes) = memory {
                    conf.option(format!("-memory:{}", (bytes >> 20).clamp(64, 1 << 30)));
                }
            }
            SolverKind::Cvc5 => {
                conf.option("--incremental").option("--lang=smt2");
            }
        }
        let cannot_start = |why: String| Halt::Failed(format!("cannot start {path}: {why}"));
        let mut solver = Solver::new(conf, ()).map_err(|error| cannot_start(error.to_string()))?;
        let mut replies = Framer::default();
        let id = receive(&mut solver, &mut replies)?.parse().ok();
        let pid = id.and_then(Pid::from_raw);
        let pid = pid.ok_or_else(|| cannot_start("it has no process id".into()))?;
        Ok(Process {
            solver,
            watch: Arc::new(Watch::new(pid, program.kind == SolverKind::Z3)),
            kind: program.kind,
            replies,
            fresh: true,
            greeted: false,
            spoilt: false,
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

    /// Waits until the solver is ready. Gives its version, the first time.
    pub fn greet(&mut self, stop: &Stop) -> Result<Option<String>, Halt> {
        if std::mem::replace(&mut self.greeted, true) {
            return Ok(None);
        }
        let greeting = self.converse(stop, Some(START_LIMIT), |process| {
            let reply = process.receive()?;
            let version = reply.strip_prefix("(:version");
            let version = version.and_then(|rest| rest.split('"').nth(1));
            let version = version.ok_or_else(|| nonsense(reply))?.to_owned();
            if !process.fresh && process.receive_answer()? != Some(true) {
                return Err(Halt::Failed("it cannot satisfy an empty problem".into()));
            }
            Ok(Some(version))
        });
        greeting.map_err(|halt| match halt {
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

    /// Looks without reaping, so the id stays ours.
    pub fn has_ended(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(self.watch.pid()), peek), Ok(None))
    }

    /// Sends a short command to an idle solver, which cannot block.
    pub fn tell(&mut self, command: &str) {
        self.spoilt |= self.send(command).is_err();
    }

    /// Sends commands that end in one check. `Ok(true)` is `sat`.
    pub fn check(&mut self, commands: &str, stop: &Stop, limit: Option<Duration>) -> Result<bool, Halt> {
        self.watch.begin(stop, limit);
        let answer = self.send(commands).and_then(|()| self.receive_answer());
        let intervention = self.watch.end();
        // Only an `unknown` shows that the interrupt was caught, and is not about to kill.
        let survives = matches!(intervention, Intervention::Interrupted(_)) && answer == Ok(None);
        let answer = self.conclude(answer, intervention, stop);
        self.spoilt &= !survives;
        answer?.ok_or_else(|| Halt::Unknown("it cannot decide the query".into()))
    }

    /// Runs an exchange under the keeper's watch. If it fails, the process is spoilt.
    pub fn converse<T>(
        &mut self,
        stop: &Stop,
        limit: Option<Duration>,
        exchange: impl FnOnce(&mut Process) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.watch.begin(stop, limit);
        let result = exchange(self);
        let intervention = self.watch.end();
        self.conclude(result, intervention, stop)
    }

    fn conclude<T>(&mut self, result: Result<T, Halt>, intervention: Intervention, stop: &Stop) -> Result<T, Halt> {
        if result.is_ok() && intervention == Intervention::None {
            return result;
        }
        self.spoilt = true;
        stop.check()?;
        match intervention {
            Intervention::None => result,
            _ => Err(Halt::Unknown("the query ran out of time".into())),
        }
    }

    pub fn send(&mut self, commands: &str) -> Result<(), Halt> {
        log::trace!("solver {} <- {commands}", self.watch.pid().as_raw_nonzero());
        if self.greeted && !self.replies.is_drained() {
            return Err(Halt::Failed("it answered out of turn".into()));
        }
        let written = self.solver.write_all(commands.as_bytes());
        written.and_then(|()| self.solver.flush()).map_err(|_| ended())
    }

    pub fn receive(&mut self) -> Result<&str, Halt> {
        receive(&mut self.solver, &mut self.replies)
    }

    /// The answer to a check, with `None` for `unknown`.
    pub fn receive_answer(&mut self) -> Result<Option<bool>, Halt> {
        match self.receive()? {
            "sat" => Ok(Some(true)),
            "unsat" => Ok(Some(false)),
            "unknown" => Ok(None),
            other => Err(nonsense(other)),
        }
    }
}

fn receive<'a>(solver: &mut Solver<()>, replies: &'a mut Framer) -> Result<&'a str, Halt> {
    replies.next(|buffer| {
        loop {
            match solver.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => return Err(ended()),
                Ok(count) => return Ok(count),
            }
        }
    })
}

pub(super) fn ended() -> Halt {
    Halt::Failed("it ended unexpectedly".into())
}

pub(super) fn nonsense(reply: &str) -> Halt {
    let excerpt: String = reply.chars().take(200).collect();
    Halt::Failed(format!("it replied {}", excerpt.escape_debug()))
}
