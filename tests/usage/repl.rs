//! The REPL, on a real pseudo-terminal.

use crate::support::{COUNTDOWN, ENDLESS, MUNU, PATIENCE, Scratch};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
/// The line editor sends this, to turn on bracketed paste, each time that it starts to read.
const READY: &str = "\x1b[?2004h";

struct Terminal {
    child: Child,
    keyboard: File,
    output: Receiver<Vec<u8>>,
    unread: String,
}

impl Terminal {
    fn start(home: &Scratch, no_colour: &str) -> Terminal {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&master).and_then(|()| unlockpt(&master)).unwrap();
        let name = ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let device = || File::from(rustix::fs::open(&name, flags, Mode::empty()).unwrap());
        // With the device as its controlling terminal, munu and its solvers get a real Ctrl-C.
        let mut command = Command::new("setsid");
        command.args(["--ctty", MUNU]).stdin(device()).stdout(device()).stderr(device());
        command.env("TERM", "xterm").env("HOME", home.path("")).env("NO_COLOR", no_colour).env_remove("MUNU_LOG");
        let (child, keyboard, (sender, output)) = (command.spawn().unwrap(), File::from(master), mpsc::channel());
        let (mut screen, mut chunk) = (keyboard.try_clone().unwrap(), [0; 4096]);
        std::thread::spawn(move || {
            while let Ok(count @ 1..) = screen.read(&mut chunk) {
                let _ = sender.send(chunk[..count].to_vec());
            }
        });
        let mut terminal = Terminal { child, keyboard, output, unread: String::new() };
        assert!(terminal.until(READY).contains("(help)"));
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// What is shown before the marker.
    fn until(&mut self, marker: &str) -> String {
        while !self.unread.contains(marker) {
            let more =
                self.output.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("no {marker:?}: {:?}", self.unread));
            self.unread += &String::from_utf8_lossy(&more).replace('\r', "");
        }
        let (before, after) = self.unread.split_once(marker).map(|(a, b)| (a.to_owned(), b.to_owned())).unwrap();
        self.unread = after;
        before
    }

    /// Types an entry, and gives what is shown up to the next prompt.
    fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.until(READY)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[track_caller]
fn assert_shows(screen: String, expected: &str) {
    assert!(screen.contains(expected), "no {expected:?} in {screen:?}");
}

#[test]
fn commands_span_lines_and_are_completed_and_remembered() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter(COUNTDOWN);
    assert_shows(terminal.enter("(check-v\t\r  (Ha\t 3))"), "\nvalid\n");
    assert_shows(terminal.enter(UP), "\nvalid\n");
    assert_shows(terminal.enter("(help)"), "(find-bounds X)");
    terminal.enter("(get-info :name)");
    terminal.press(CTRL_D);
    assert_eq!(terminal.child.wait().unwrap().code(), Some(0));
    assert_shows(Terminal::start(&home, "1").enter(UP), "\n(:name \"munu\")\n");
}

#[test]
fn errors_are_underlined_and_cost_nothing() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter(COUNTDOWN);
    let underlined = "error: unknown symbol Hlts\n   (Hlts 1))\n    ^^^^ did you mean Halts?\n";
    assert_shows(terminal.enter("(assert\r (Hlts 1))"), underlined);
    assert_shows(terminal.enter("(check-valid (forall ((n Int)) (=> (>= n 0) (Halts n))))"), "\nvalid\n");
    assert_shows(Terminal::start(&home, "").enter("(chek-sat)"), "\x1b[1;31m^^^^^^^^\x1b[0m did you mean check-sat?");
}

#[test]
fn long_witnesses_are_indented() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    let name = "a_constant_whose_name_is_as_long_as_half_a_line";
    terminal.enter(&format!("(declare-const {name}1 Int) (declare-const {name}2 Int)"));
    let screen = terminal.enter(&format!("(check-valid (or (distinct {name}1 1) (distinct {name}2 2))) (get-witness)"));
    assert_shows(screen, &format!("(witness invalid parity\n  (value {name}1 1)\n  (value {name}2 2))\n"));
}

#[test]
fn ctrl_c_stops_the_check_or_drops_the_entry_but_not_the_repl() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    terminal.press(&format!("{}\r", ENDLESS.replace('\n', " ")));
    terminal.until("searching for");
    terminal.press(CTRL_C);
    assert_shows(terminal.until(READY), "\x1b[Kunknown\n");
    for _ in 0..2 {
        terminal.press(&format!("(assert (and{CTRL_C}"));
        terminal.until(READY);
    }
    assert_shows(terminal.enter("(check-valid (C 4))"), "\nvalid\n");
}

#[test]
fn a_file_is_loaded_and_its_equation_is_replaced() {
    let home = Scratch::new();
    let file = home.file("countdown.smt2", format!("{COUNTDOWN} (exit)"));
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter(&format!("load {file}"));
    assert_shows(terminal.enter("(check-valid (Halts 3))"), "\nvalid\n");
    terminal.enter("(assert-equation mu Halts ((x Int)) (Halts x))");
    assert_shows(terminal.enter("(check-valid (Halts 3))"), "\ninvalid\n");
    assert_shows(terminal.enter("help"), "(find-bounds X)");
    terminal.press("quit\r");
    assert_eq!(terminal.child.wait().unwrap().code(), Some(0));
}

#[test]
fn infix_operators_get_their_prefix_form() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter("(declare-const x Int)");
    assert_shows(terminal.enter("(assert (> x-1 0))"), "did you mean (- x 1)?");
    assert_shows(terminal.enter("(assert (!= x 0))"), "did you mean distinct?");
    assert_shows(terminal.enter("(assert (== x 0))"), "did you mean =?");
}

#[test]
fn a_run_is_shown_with_its_constants() {
    let home = Scratch::new();
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter("(declare-const top Int) (assert (= top 2)) (declare-system S ((n Int)) (= n 0))");
    terminal.enter("(define-action S up () true ((n (+ n 1))))");
    assert_shows(terminal.enter("(check-property S (always (< n top)))"), "The run is for top = 2.");
}

#[test]
fn a_second_load_replaces_the_first() {
    let home = Scratch::new();
    let system =
        |start: i64| format!("(declare-system S ((x Int)) (= x {start})) (define-action S up () true ((x (+ x 1))))");
    let mut terminal = Terminal::start(&home, "1");
    terminal.enter("(define-const floor Int 0)");
    for (name, start, verdict) in
        [("a.smt2", 0, "\nvalid\n"), ("a.smt2", -1, "\ninvalid\n"), ("b.smt2", 5, "\nvalid\n")]
    {
        let screen = terminal.enter(&format!("load {}", home.file(name, system(start))));
        assert!(!screen.contains("error"), "{screen}");
        assert_shows(terminal.enter("(check-property S (always (>= x floor)))"), verdict);
    }
}
