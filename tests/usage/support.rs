//! Running the program.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use tempfile::TempDir;

pub const MUNU: &str = env!("CARGO_BIN_EXE_munu");
/// Only a broken munu makes a test wait this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub const COUNTDOWN: &str =
    "(declare-pred Halts (Int)) (assert-equation mu Halts ((x Int)) (or (= x 0) (Halts (- x 1))))";
/// The Collatz conjecture: a check that lasts until it is stopped.
pub const ENDLESS: &str = "(declare-pred C (Int))
    (assert-equation mu C ((n Int)) (or (<= n 1) (C (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))))
    (check-valid (forall ((n Int)) (C n)))";

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Its status and standard output.
    pub fn result(&self) -> (i32, &str) {
        (self.status, self.out.trim_end())
    }
}

/// Only z3 decides most obligations that have quantifiers and sums.
pub fn has_z3() -> bool {
    !std::env::var("MUNU_SMT").is_ok_and(|solver| solver == "cvc5")
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: &str) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = fs::read_dir(in_project(folder)).unwrap().map(|file| file.unwrap().path()).collect();
    files.sort();
    files
}

/// munu with a time limit that no test should reach, and all three streams piped.
pub fn munu() -> Command {
    let mut command = Command::new(MUNU);
    command.args(["--timeout", &PATIENCE.as_secs().to_string()]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).env_remove("MUNU_LOG");
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Run {
    command.current_dir(in_project("")).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|threads| {
        // munu may end without reading it all.
        threads.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!err.contains("panicked") && !err.contains("rejected a witness"), "{err}");
    Run { status: output.status.code().unwrap_or_else(|| panic!("munu was killed: {err}")), out, err }
}

pub fn run(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(munu().args(args), input.as_ref())
}

/// The output of an input that has no error.
pub fn answers(input: &str) -> String {
    let run = run(&[], input);
    assert_eq!(run.status, 0, "{run:?}");
    run.out.trim_end().to_owned()
}

pub fn explained(script: &str) -> String {
    run(&["--explain", "--deterministic"], script).out
}

#[track_caller]
pub fn assert_has(text: &str, pattern: &str) {
    assert!(text.lines().any(|line| matches(pattern, line)), "no line {pattern:?} in\n{text}");
}

/// Whether the lines are the expected ones, in which `...` stands for any text.
pub fn matches(expected: &str, found: &str) -> bool {
    let pattern: Vec<String> = expected.trim_end().split("...").map(regex_lite::escape).collect();
    regex_lite::Regex::new(&format!("^{}$", pattern.join(".*"))).unwrap().is_match(found.trim_end())
}

/// Runs a text whose comments `; => reply` give its output.
pub fn assert_replies_as_commented(place: &str, text: &str) {
    let replies = text
        .lines()
        .filter_map(|line| Some(["; => ", "// => ", "# => "].iter().find_map(|mark| line.split_once(mark))?.1));
    let expected = replies.collect::<Vec<_>>().join("\n");
    let run = run(&["--deterministic"], text);
    assert!(!expected.is_empty() && matches(&expected, &run.out), "{place}: expected\n{expected}\nfound\n{}", run.out);
    assert_eq!(run.status, i32::from(expected.contains("(error")), "{place}");
}

/// A folder that lasts as long as a test.
pub struct Scratch(pub TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// munu under another name.
    pub fn link(&self, name: &str) -> String {
        std::os::unix::fs::symlink(MUNU, self.path(name)).unwrap();
        self.path(name)
    }
}
