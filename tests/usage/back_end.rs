//! A client that keeps munu running on a pipe.

use crate::support::{ENDLESS, PATIENCE, answers, munu, run};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

pub struct Client {
    pub child: Child,
    replies: Receiver<String>,
}

impl Client {
    pub fn start() -> Client {
        let mut child = munu().spawn().unwrap();
        let (lines, (sender, replies)) = (BufReader::new(child.stdout.take().unwrap()).lines(), mpsc::channel());
        std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Client { child, replies }
    }

    /// Sends no newline, and leaves the pipe open.
    pub fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.send(text);
        self.replies.recv_timeout(PATIENCE).unwrap()
    }

    /// Waits until no process holds munu's output open any more.
    pub fn await_end_of_output(&self) {
        assert_eq!(self.replies.recv_timeout(PATIENCE), Err(RecvTimeoutError::Disconnected));
    }

    pub fn interrupt(&self) {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn each_reply_comes_at_the_closing_parenthesis() {
    let mut client = Client::start();
    assert_eq!(client.ask("(set-option :print-success true)"), "success");
    client.send("(declare-const |a)");
    assert_eq!(client.ask("b| Int)"), "success");
    assert_eq!(client.ask("(check-valid (distinct |a)b| 7))"), "invalid");
    assert_eq!(client.ask("(get-witness)"), "(witness invalid parity (value |a)b| 7))");
    assert_eq!(
        client.ask("(assert #xF)"),
        "(error \"line 1 column 111: expected a formula, found #xF of sort (_ BitVec 4)\")"
    );
    assert_eq!(client.ask("(exit)"), "success");
    client.await_end_of_output();
    assert_eq!(client.child.wait().unwrap().code(), Some(1));
}

#[test]
fn an_interrupt_ends_the_check_and_no_other() {
    let mut client = Client::start();
    assert_eq!(client.ask(&format!("(echo \"\") {ENDLESS}")), "\"\"");
    client.interrupt();
    assert_eq!(client.ask(""), "unknown");
    assert_eq!(client.ask("(get-info :reason-unknown)"), "(:reason-unknown \"interrupted\")");
    assert_eq!(client.ask("(check-valid (C 4))"), "valid");
}

#[test]
fn repeated_interrupts_end_an_idle_munu() {
    let mut client = Client::start();
    assert_eq!(client.ask("(echo \"\")"), "\"\"");
    let started = Instant::now();
    while client.child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
        client.interrupt();
        std::thread::sleep(Duration::from_millis(20));
    }
    assert_eq!(client.child.try_wait().unwrap().unwrap().code(), Some(130));
}

#[test]
fn limits_end_in_unknown_and_say_why() {
    let reason = "(get-info :reason-unknown)";
    let timed = answers(&format!("(set-option :timeout 100) {ENDLESS} {reason} (reset) (check-valid true)"));
    assert_eq!(timed, "unknown\n(:reason-unknown \"timeout\")\nvalid");
    let starved = run(&["--memory", "1"], format!("{ENDLESS} {reason}"));
    assert_eq!(starved.result(), (0, "unknown\n(:reason-unknown \"memout\")"));
}

#[test]
fn a_closed_output_ends_munu_quietly_even_in_a_check() {
    for commands in ["(echo \"lost\")", ENDLESS] {
        let mut child = munu().args(["--timeout", "0"]).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.as_mut().unwrap().write_all(commands.as_bytes()).unwrap();
        let started = Instant::now();
        while child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
            // Another test's child may hold a copy of the pipe for an instant, and so hide the first loss.
            let _ = child.stdin.as_mut().unwrap().write_all(b"(echo \"again\")");
            std::thread::sleep(Duration::from_millis(50));
        }
        let _ = child.kill();
        let mut complaints = String::new();
        child.stderr.take().unwrap().read_to_string(&mut complaints).unwrap();
        assert_eq!((child.wait().unwrap().code(), complaints.as_str()), (Some(0), ""));
    }
}

#[test]
fn a_bad_first_command_gets_its_error_at_once() {
    for command in ["(frobnicate 1)", "(ASSERT true)", "(assert (> 1x))", "(declare-datatype D)", "check-sat ", "( ) "]
    {
        let reply = Client::start().ask(command);
        assert!(reply.starts_with("(error \"line 1 "), "{command}: {reply}");
    }
}

#[test]
fn a_pause_on_the_pipe_does_not_change_the_format() {
    let vmt = ["(declare-const k Int)\n", "(define-fun p () Bool (! (= k k) :invar-property 0))"];
    for [start, rest] in [vmt, ["(Holds 1)\n", "s.t. Holds (k: int): bool =nu true;"]] {
        let mut client = Client::start();
        client.send(start);
        std::thread::sleep(Duration::from_millis(400));
        client.send(rest);
        drop(client.child.stdin.take());
        assert_eq!(client.replies.recv_timeout(PATIENCE).unwrap(), "valid");
    }
}
