//! munu over an SMT solver that misbehaves: a wrapper around the real one, with a switch.
#![cfg(target_os = "linux")]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

const SYSTEM: &str = "(declare-pred Drain (Int))
    (assert-equation mu Drain ((n Int)) (or (= n 0) (= n 1) (Drain (- n 2))))";
const VALID: &str = "(check-valid (forall ((n Int)) (=> (>= n 0) (Drain n))))";
const INVALID: &str = "(check-valid (forall ((n Int)) (Drain n)))";
const HANG: &str = "sleep 600";

/// While the file `broken` exists, `FAULT` takes the place of each answer to a check.
const WRAPPER: &str = r#"#!/bin/sh
cd "$(dirname "$0")" || exit
trap '' INT
exec 3>&1
while IFS= read -r line; do
    case $line in
        *:version*) ;;
        *check-sat*) if [ -e broken ]; then : >struck; FAULT; continue; fi ;;
    esac
    printf '%s\n' "$line"
done | SOLVER "$@"
"#;

/// A script cannot be run while a process forked by another test still has it open for writing.
static STARTING: Mutex<()> = Mutex::new(());

struct Munu {
    process: Child,
    replies: BufReader<ChildStdout>,
    folder: TempDir,
}

fn real_solver() -> String {
    std::env::var("MUNU_SMT").unwrap_or("z3".into())
}

impl Munu {
    fn over(wrapper: &str) -> Munu {
        let _alone = STARTING.lock();
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("solver");
        fs::write(&path, wrapper.replace("SOLVER", &real_solver())).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_munu"))
            .args(["--smt", &real_solver(), "--smt-path"])
            .arg(path)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(fs::File::create(folder.path().join("log")).unwrap())
            .spawn()
            .unwrap();
        let mut munu = Munu { replies: BufReader::new(process.stdout.take().unwrap()), process, folder };
        munu.send(SYSTEM);
        munu
    }

    fn broken_by(fault: &str) -> Munu {
        let munu = Munu::over(&WRAPPER.replace("FAULT", fault));
        fs::write(munu.folder.path().join("broken"), "").unwrap();
        munu
    }

    fn mend(&self) {
        fs::remove_file(self.folder.path().join("broken")).unwrap();
    }

    fn await_fault(&self) {
        eventually("the fault strikes", || self.folder.path().join("struck").exists());
    }

    fn send(&mut self, commands: &str) {
        self.process.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
    }

    fn reply(&mut self) -> String {
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        line.trim_end().into()
    }

    fn ask(&mut self, command: &str) -> String {
        self.send(command);
        self.reply()
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
    }

    fn descendants(&self) -> Vec<String> {
        let (mut found, mut pending) = (Vec::new(), vec![self.process.id().to_string()]);
        while let Some(id) = pending.pop() {
            for thread in fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
                let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
                found.extend(children.split_whitespace().map(String::from));
                pending.extend(children.split_whitespace().map(String::from));
            }
        }
        found
    }
}

impl Drop for Munu {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn is_running(id: &String) -> bool {
    fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

fn assert_costs_one_answer(fault: &str) {
    let mut munu = Munu::broken_by(fault);
    munu.send("(set-option :timeout 400)");
    // On a busy machine the time may be up before the solver is asked.
    eventually("the fault strikes", || {
        assert_eq!(munu.ask(VALID), "unknown");
        munu.folder.path().join("struck").exists()
    });
    std::thread::sleep(Duration::from_millis(100));
    munu.mend();
    munu.send("(set-option :timeout 120000)");
    assert_eq!([munu.ask(VALID), munu.ask(INVALID)], ["valid", "invalid"]);
}

#[test]
fn a_solver_that_dies_is_replaced() {
    assert_costs_one_answer("kill -9 $$; exit");
}

#[test]
fn a_solver_that_hangs_is_replaced() {
    assert_costs_one_answer(HANG);
}

#[test]
fn a_solver_that_talks_nonsense_is_replaced() {
    assert_costs_one_answer(r"printf 'unsatisfactory \377 )(\n' >&3");
}

#[test]
fn an_answer_after_an_error_is_not_believed() {
    assert_costs_one_answer(r#"printf '(error "no (such) thing")\nunsat\n' >&3"#);
}

#[test]
fn a_reply_that_never_ends_is_cut_off() {
    assert_costs_one_answer("yes '(' >&3");
}

#[test]
fn an_unknown_from_the_solver_proves_nothing() {
    assert_costs_one_answer("echo unknown >&3");
}

#[test]
fn a_flood_on_the_error_stream_costs_nothing() {
    let mut munu = Munu::over("#!/bin/sh\nhead -c 20000000 /dev/zero >&2\nexec SOLVER \"$@\"\n");
    assert_eq!(munu.ask(VALID), "valid");
    assert_eq!(fs::read(munu.folder.path().join("log")).unwrap(), b"");
}

#[test]
fn a_program_that_is_no_solver_is_named_as_the_reason() {
    let mut munu = Munu::over("#!/bin/sh\necho 'usage: frobnicate FILE'\n");
    assert_eq!(munu.ask(VALID), "unknown");
    let reason = munu.ask("(get-info :reason-unknown)");
    assert!(reason.contains("the SMT solver failed"), "{reason}");
}

#[test]
fn an_interrupt_ends_a_hanging_check_but_not_munu() {
    let mut munu = Munu::broken_by(HANG);
    munu.send(VALID);
    munu.await_fault();
    munu.signal(Signal::INT);
    assert_eq!(munu.reply(), "unknown");
    std::thread::sleep(Duration::from_millis(100));
    munu.mend();
    assert_eq!(munu.ask(VALID), "valid");
}

#[test]
fn no_child_outlives_munu() {
    // Under `nohup` munu would inherit an ignored SIGHUP, and rightly live on. A handler is not inherited.
    signal_hook::flag::register(signal_hook::consts::SIGHUP, Arc::new(AtomicBool::new(false))).unwrap();
    for signal in [Signal::KILL, Signal::TERM, Signal::HUP] {
        let mut munu = Munu::broken_by(HANG);
        munu.send(VALID);
        munu.await_fault();
        let children = munu.descendants();
        assert!(children.iter().any(is_running));
        munu.signal(signal);
        eventually("the children end", || !children.iter().any(is_running));
    }
}

#[test]
fn many_queries_leave_few_processes_and_threads() {
    let mut munu = Munu::over("#!/bin/sh\nexec SOLVER \"$@\"\n");
    for round in 0..100 {
        let query = format!("(check-valid (forall ((n Int)) (=> (>= n {}) (Drain n))))", round % 7 - 3);
        assert_eq!(munu.ask(&query), if round % 7 >= 3 { "valid" } else { "invalid" });
    }
    let threads = || fs::read_dir(format!("/proc/{}/task", munu.process.id())).unwrap().count();
    eventually("the spare ones have ended", || munu.descendants().len() <= 16 && threads() <= 8);
}

#[test]
fn a_child_that_munu_inherits_from_a_shell_lives_on() {
    // The child waits until munu has closed the pipe, and only then speaks.
    let line = r#"exec "$0" "$1" > >(tac)"#;
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/countdown.smt2");
    let run = Command::new("bash").args(["-c", line, env!("CARGO_BIN_EXE_munu"), example]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&run.stdout), "valid\n");
}
