//! The scripts in `tests/scripts` and `examples`, whose comments give their output.

use crate::support::{MUNU, assert_replies_as_commented, files_in, finish, has_z3, run};
use std::fs;
use std::process::Command;

fn inputs_in(folder: &str) -> impl Iterator<Item = (String, String)> {
    let is_input = |path: &String| {
        [".smt2", ".hes", ".ari", ".vmt", ".pyv", ".rpg", ".issy", ".tslmt"].iter().any(|ending| path.ends_with(ending))
    };
    let paths = files_in(folder).into_iter().map(|path| path.display().to_string()).filter(is_input);
    paths.map(|path| (fs::read_to_string(&path).unwrap(), path))
}

fn examples() -> impl Iterator<Item = (String, String)> {
    inputs_in("examples").filter(|(text, _)| has_z3() || !text.contains("needs z3"))
}

#[test]
fn scripts_give_their_expected_output() {
    inputs_in("tests/scripts").for_each(|(text, path)| assert_replies_as_commented(&path, &text));
}

#[test]
fn examples_give_their_expected_output() {
    examples().for_each(|(text, path)| assert_replies_as_commented(&path, &text));
}

#[test]
fn the_printed_witnesses_of_the_examples_are_accepted() {
    for (_, path) in examples() {
        let checked = run(&["check", &path, "-"], run(&["--witness", &path], "").out);
        assert!(checked.status == 0 && checked.out.starts_with("accepted\n"), "{path}: {checked:?}");
    }
}

#[test]
fn a_deterministic_run_repeats_its_output_under_load() {
    for (_, path) in examples() {
        let output = || run(&["--threads", "1", "--deterministic", "--witness", &path], "").out;
        let alone = output();
        let crowded =
            std::thread::scope(|threads| [(); 2].map(|()| threads.spawn(output)).map(|run| run.join().unwrap()));
        assert!(alone.contains("(witness") && crowded.iter().all(|out| *out == alone), "{path}:\n{alone}{crowded:#?}");
    }
}

#[test]
fn the_python_verifier_runs() {
    let run = finish(Command::new("python3").args(["examples/verifier.py", MUNU]), b"");
    assert_eq!(run.result(), (0, "countdown always ends\nby twos never ends from ((x 1))"), "{}", run.err);
}
