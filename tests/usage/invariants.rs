//! Invariants for any number of processes, as they are printed and read back.

use crate::support::{answers, assert_has, explained, in_project, run};

fn example(name: &str) -> String {
    std::fs::read_to_string(in_project(&format!("examples/{name}"))).unwrap()
}

fn printed_invariant(text: &str) -> Vec<String> {
    let out = run(&["--invariant"], text).out;
    out.strip_prefix("valid\n").unwrap_or_else(|| panic!("{out}")).lines().map(str::to_owned).collect()
}

#[test]
fn a_printed_invariant_is_inductive_and_has_nothing_to_spare() {
    let script = example("baton.smt2");
    let (model, conjuncts) = (&script[..script.find("(check-property").unwrap()], printed_invariant(&script));
    assert_eq!(answers(&format!("{model}{}(check-inductive Relay)", conjuncts.concat())), "inductive");
    for spared in 0..conjuncts.len() {
        let others = [&conjuncts[..spared], &conjuncts[spared + 1..]].concat().concat();
        assert_has(&answers(&format!("{model}{others}(check-inductive Relay)")), "(not-inductive (fails ...))");
    }
}

#[test]
fn the_invariant_of_a_pyv_file_is_read_back_as_complete() {
    let file = example("baton.pyv");
    let conjuncts = printed_invariant(&file);
    assert_eq!(conjuncts.len(), 2, "{conjuncts:?}");
    assert_eq!(printed_invariant(&(file.clone() + &conjuncts.join("\n"))), [""; 0]);
    assert_eq!(printed_invariant(&(file + &conjuncts[0])).len(), 1);
}

#[test]
fn a_table_names_the_cells_that_change() {
    let explanation = explained(&example("baton.smt2").replace(" ((select mail r) false)", ""));
    assert_has(&explanation, "...mail[Runner...] = true");
    assert!(!explanation.contains("store") && !explanation.contains('@'), "{explanation}");
}

#[test]
fn the_witness_of_a_bug_is_accepted_with_its_sizes() {
    let scratch = crate::support::Scratch::new();
    let file = scratch.file("bug.smt2", example("baton.smt2").replace(" ((select mail r) false)", ""));
    let saved = run(&["--witness", &file], "").out;
    assert_eq!(run(&["check", &file, "-"], &saved).result(), (0, "accepted"));
    assert_ne!(run(&["check", &file, "-"], saved.replace("(sort Runner 2)", "(sort Runner 1)")).status, 0);
}
