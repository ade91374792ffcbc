//! Limits that hold whatever the work is doing, and the session that goes on after them.

use crate::back_end::Client;
use crate::support::{COUNTDOWN, ENDLESS, Scratch, matches, run};
use rustix::process::{Pid, Signal, kill_process};

const REASON: &str = "(get-info :reason-unknown)";

/// A formula about a number with 2^40 digits, which one multiplication after another works out.
fn tower() -> String {
    format!("(let ((n 10)) {}(> n 7){})", "(let ((n (* n n))) ".repeat(40), ")".repeat(40))
}

/// A term that takes gigabytes once its definitions are expanded, since no two of its parts are equal.
fn explosion() -> String {
    let level = |n| format!("(define-fun f{} ((x Int)) Int (+ (f{n} (* 2 x)) (f{n} (* 3 x))))\n", n + 1);
    format!("(define-fun f0 ((x Int)) Int x)\n{}", String::from_iter((0..30).map(level)))
}

#[test]
fn work_that_never_looks_at_the_clock_is_cut_off() {
    let scoped =
        "(declare-const k Int) (push) (assert (< k 0)) (pop) (push) (assert (> k 3)) (set-option :random-seed 5)";
    let hopeless = format!("(set-option :timeout 100) (check-valid {}) {REASON} (set-option :timeout 0)", tower());
    let later = "(check-valid (Halts k)) (check-valid (> k 4)) (get-option :random-seed) (pop) (check-valid (Halts k))";
    let run = run(&[], format!("{COUNTDOWN} {scoped} {hopeless} {later}"));
    assert_eq!(run.result(), (0, "unknown\n(:reason-unknown \"timeout\")\nvalid\ninvalid\n5\ninvalid"));
}

#[test]
fn each_format_has_its_own_word_for_a_reading_that_was_cut_off() {
    let rule = format!("(rule (start x) (start x) :guard {})", tower());
    let system = format!("(format LCTRS) (theory Ints) (fun start (-> Int Int)) (entrypoint start) {rule}");
    assert_eq!(run(&["--timeout", "0.1"], system).result(), (0, "MAYBE"));
}

#[test]
fn an_interrupt_reaches_such_work_too() {
    let mut client = Client::start();
    assert_eq!(client.ask(&format!("{COUNTDOWN} (echo \"\") (check-valid {})", tower())), "\"\"");
    client.interrupt();
    assert_eq!(client.ask(""), "unknown");
    assert_eq!(client.ask(REASON), "(:reason-unknown \"interrupted\")");
    assert_eq!(client.ask("(check-valid (Halts 4))"), "valid");
}

#[cfg(target_os = "linux")]
#[test]
fn a_scope_that_ran_out_of_memory_spoils_no_other() {
    let script =
        format!("{COUNTDOWN} (push) {} (check-valid (> (f30 1) 0)) (pop) (check-valid (Halts 4))", explosion());
    let run = run(&["--memory", "150"], script);
    let lines = Vec::from_iter(run.out.lines());
    assert!(matches("(error \"line ...: memout while this was read\")", lines[0]), "{run:?}");
    assert_eq!((run.status, lines.last()), (1, Some(&"valid")), "{run:?}");
    assert_eq!(lines.iter().filter(|line| line.contains("valid")).count(), 1, "{run:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_crash_costs_one_answer() {
    let mut client = Client::start();
    // The reply is printed when the check has begun.
    assert_eq!(client.ask(&ENDLESS.replace("(check-valid", "(echo \"\") (check-valid")), "\"\"");
    let id = client.child.id();
    let worker = std::fs::read_to_string(format!("/proc/{id}/task/{id}/children")).unwrap();
    kill_process(Pid::from_raw(worker.trim().parse().unwrap()).unwrap(), Signal::KILL).unwrap();
    assert_eq!(client.ask(""), "unknown");
    assert!(client.ask(REASON).contains("the worker process ended"));
    assert_eq!(client.ask("(check-valid (C 4))"), "valid");
}

#[test]
fn a_limit_on_work_ends_a_check() {
    let limited = run(&["--timeout", "0", "rlimit=50000"], format!("{ENDLESS} {REASON} (get-option :rlimit)"));
    let reasons = ["resourceout", "timeout"].map(|why| format!("unknown\n(:reason-unknown \"{why}\")\n50000\n"));
    assert!(reasons.contains(&limited.out), "{limited:?}");
}

#[test]
fn statistics_and_models_follow_the_answer_as_in_z3() {
    let script = "(set-option :dump_models true) (declare-const n Int) (assert (= n 4)) (check-sat)";
    let run = run(&["-st"], script);
    assert!(matches("sat\n((define-fun n () Int 4))\n(...:checks 1)", &run.out), "{run:?}");
}

#[test]
fn a_failed_write_leaves_the_old_controller() {
    let scratch = Scratch::new();
    let file = scratch.file("pump.py", "old");
    let line = format!("trap '' XFSZ; ulimit -f 0; exec \"$0\" --controller '{file}' examples/pump.rpg");
    let run = crate::support::finish(std::process::Command::new("sh").args(["-c", &line, crate::support::MUNU]), b"");
    assert_eq!((run.status, std::fs::read_to_string(&file).unwrap().as_str()), (2, "old"), "{run:?}");
    assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 1);
}
