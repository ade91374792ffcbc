//! The worker as a child process.

use crate::base::lock;
use crate::cli::messages::{self, Job, Notice, Order};
use crate::solve::{family, has_ended, kill_family};
use anyhow::{Context, Result};
use rustix::process::{Pid, WaitOptions, waitpid};
use std::env;
use std::io::BufReader;
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};

/// The first argument of a worker. The others are the supervisor's.
pub const WORKER_FLAG: &str = "--worker";

pub struct Worker {
    child: Child,
    notices: BufReader<ChildStdout>,
    pub handle: Handle,
}

/// What another thread needs to watch a worker.
#[derive(Clone)]
pub struct Handle {
    pub pid: Pid,
    orders: Arc<Mutex<ChildStdin>>,
}

impl Handle {
    /// If the worker has died, its notices end, so a failure to write needs no report.
    pub fn send(&self, order: &Order<&Job>) {
        let _ = messages::write(&mut *lock(&self.orders), order);
    }
}

impl Worker {
    pub fn start() -> Result<Worker> {
        // The solvers of a killed worker become this process's children. As orphans they would stay behind as zombies,
        // in a container that has no init.
        #[cfg(target_os = "linux")]
        let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
        let mut command = Command::new(env::current_exe().context("cannot find munu's executable")?);
        command.arg(WORKER_FLAG).args(env::args_os().skip(1)).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().context("cannot start munu's worker process")?;
        let (orders, notices) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let handle = Handle { pid: Pid::from_child(&child), orders: Arc::new(Mutex::new(orders)) };
        Ok(Worker { child, notices: BufReader::new(notices), handle })
    }

    /// `None` once the worker has died.
    pub fn receive(&mut self) -> Option<Notice> {
        messages::read(&mut self.notices)
    }

    pub fn has_ended(&self) -> bool {
        has_ended(self.handle.pid)
    }

    /// Kills the worker and its solvers, and waits until they are gone. `killed` are those that were killed earlier.
    pub fn end(mut self, killed: &[Pid]) -> Option<ExitStatus> {
        let members = family(self.handle.pid);
        kill_family(self.handle.pid);
        let status = self.child.wait().ok();
        for &member in killed.iter().chain(&members).filter(|&&member| member != self.handle.pid) {
            // It fails for a process that its own parent has reaped.
            let _ = waitpid(Some(member), WaitOptions::empty());
        }
        status
    }
}
