//! Ends the solvers when munu ends, however it ends.
//!
//! A killed process cannot clean up, and a program that links munu as a library cannot act as a
//! launcher. So a shell outside the terminal's process group is told the ids of the living
//! solvers, and kills them when the operating system closes its input.

use std::fs;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

const SCRIPT: &str = r#"
trap '' HUP INT TERM
end() {
    children=
    read -r children < "/proc/$1/task/$1/children"
    kill -9 "$1"
    for child in $children; do end "$child"; done
}
while read -r line; do living=$line; done
for id in $living; do end "$id"; done
"#;

pub(super) struct Guardian {
    shell: Child,
    pub living: Vec<Pid>,
}

impl Guardian {
    pub fn start() -> io::Result<Guardian> {
        let shell = Command::new("/bin/sh")
            .args(["-c", SCRIPT])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        let living = Vec::new();
        Ok(Guardian { shell, living })
    }

    pub fn adopt(&mut self, solver: Pid) {
        self.living.push(solver);
        self.report();
    }

    /// To be called before the solver is reaped, after which its id may be another's.
    pub fn forget(&mut self, solver: Pid) {
        self.living.retain(|&other| other != solver);
        self.report();
    }

    fn report(&mut self) {
        let ids = self.living.iter().map(|id| id.as_raw_nonzero().to_string());
        let line = ids.collect::<Vec<_>>().join(" ") + "\n";
        if let Some(input) = &mut self.shell.stdin
            && let Err(error) = input.write_all(line.as_bytes())
        {
            log::debug!("the guardian of the SMT solvers is gone: {error}");
        }
    }
}

impl Drop for Guardian {
    fn drop(&mut self) {
        // Waiting closes the shell's input first.
        let _ = self.shell.wait();
    }
}

/// A process and, where the system tells, its descendants: a solver may be a wrapper script.
pub fn family(root: Pid) -> Vec<Pid> {
    let mut members = vec![root];
    let mut next = 0;
    while let Some(id) = members.get(next).map(|member| member.as_raw_nonzero()) {
        let threads = fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten();
        members.extend(threads.flat_map(|thread| children_of(&thread.path())));
        next += 1;
    }
    members
}

/// Kills a child that has not been reaped yet, with its descendants.
pub fn kill_family(root: Pid) {
    for member in family(root) {
        // It fails only if the process has already ended.
        let _ = kill_process(member, Signal::KILL);
    }
}

fn children_of(thread: &Path) -> Vec<Pid> {
    let ids = fs::read_to_string(thread.join("children")).unwrap_or_default();
    ids.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?)).collect()
}
