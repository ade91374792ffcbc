//! Which SMT solver munu takes, and which it refuses.

use crate::support::{MUNU, Run, Scratch, finish, in_project, run};
use std::env;
use std::path::PathBuf;
use std::process::Command;

/// munu under the solver's name. Should munu ever take it for the solver, the count of starts cuts the chain.
const DISGUISED: &str = r#"echo >>"$0.starts"
[ "$(wc -l <"$0.starts")" -le 8 ] || exit 1
exec"#;

const AGED: &str = r#"SOLVER "$@" | sed -u 's/(:version .*)/(:version "0.9.1")/'"#;

fn solver_name() -> String {
    env::var("MUNU_SMT").unwrap_or("z3".into())
}

fn real_solver() -> PathBuf {
    which::which(in_project(".tools/bin").join(solver_name())).or(which::which(solver_name())).unwrap()
}

/// A folder with a script under the solver's name.
fn impostor(body: &str) -> Scratch {
    let folder = Scratch::new();
    let body = body.replace("SOLVER", &format!("'{}'", real_solver().display()));
    let text = folder.file("text", format!("#!/bin/sh\nOWN_PATH=$PATH\nPATH=/usr/bin:/bin\n{body}\n"));
    // A script cannot be run while a process forked by another test still has it open for writing.
    assert!(Command::new("install").args([text, folder.path(&solver_name())]).status().unwrap().success());
    folder
}

/// munu away from its checkout, where it finds solvers only on `PATH`.
struct Installed(tempfile::TempDir);

impl Installed {
    fn new() -> Installed {
        let folder = tempfile::tempdir().unwrap();
        assert!(Command::new("cp").arg(MUNU).arg(folder.path()).status().unwrap().success());
        Installed(folder)
    }

    fn program(&self) -> PathBuf {
        self.0.path().join("munu")
    }

    fn solve(&self, path: &[&Scratch]) -> Run {
        let path = env::join_paths(path.iter().map(|folder| folder.0.path())).unwrap();
        finish(Command::new(self.program()).arg("examples/countdown.smt2").env("PATH", path), b"")
    }
}

#[test]
fn munu_passes_over_itself_and_over_old_solvers() {
    let (munu, real) = (Installed::new(), impostor(r#"exec SOLVER "$@""#));
    let disguised = |start: &str, arguments: &str| {
        format!(r#"{DISGUISED} {start} PATH="$OWN_PATH" '{}' {arguments}"#, munu.program().display())
    };
    let mut cases = vec![
        (disguised("env", r#""$@""#), "it is munu itself"),
        (disguised("env", "-in"), "it is munu itself"),
        (AGED.into(), "version 0.9.1 is too old"),
    ];
    if solver_name() == "z3" {
        cases.push((disguised("env -i", r#""$@""#), "it is munu itself"));
    }
    for (body, cause) in cases {
        let unfit = impostor(&body);
        let alone = munu.solve(&[&unfit]);
        assert!(alone.result() == (2, "") && alone.err.contains(cause), "{body}: {alone:?}");
        assert!(alone.err.contains(" install "), "{alone:?}");
        let followed = munu.solve(&[&unfit, &real]);
        assert_eq!((followed.result(), followed.err.as_str()), ((0, "valid"), ""), "{body}");
        // Each run starts one for the search and one for the kernel.
        let starts = std::fs::read_to_string(unfit.path(&format!("{}.starts", solver_name()))).unwrap_or_default();
        assert!(starts.len() <= 4, "{body}");
    }
}

#[test]
fn the_kernel_asks_for_the_version_of_its_own_solver() {
    // Only the search sets options before its first check.
    let aged_for_the_kernel = impostor(&format!(
        r#"read -r opening
        replay() {{ printf '%s\n' "$opening"; cat; }}
        case $opening in *set-option*) replay | SOLVER "$@" ;; *) replay | {AGED} ;; esac"#
    ));
    let solver = aged_for_the_kernel.path(&solver_name());
    let witness = "(witness valid parity (claim Halts ((x Int)) (>= x 0) :measure ((x))))";
    let checked = run(&["check", "--smt-path", &solver, "examples/countdown.smt2", "-"], witness);
    assert!(checked.status == 3 && checked.out.contains("version 0.9.1 is too old"), "{checked:?}");
}

#[test]
fn an_array_is_a_counterexample_under_either_solver() {
    let script = "(declare-const shelf (Array Int Int)) (check-valid (<= (select shelf 4) (select shelf 7)))";
    assert_eq!(run(&[], script).result(), (0, "invalid"));
}
