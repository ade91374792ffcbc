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

const QUEUE: &str = "(declare-const N Int)
    (declare-system Queue ((waits (Array Int Bool)) (ticket (Array Int Int)) (issued Int))
      (and (= issued 0) (forall ((i Int)) (not (select waits i)))))
    (define-action Queue join ((i Int)) (and (<= 0 i) (< i N))
      (((select waits i) true) ((select ticket i) issued) (issued (+ issued 1))))";
const DISTINCT_TICKETS: &str = "(forall ((i Int) (j Int)) (=> (and (select waits i) (select waits j) (= (select ticket i) (select ticket j))) (= i j)))";

#[test]
fn integer_indices_work_as_a_declared_sort_does() {
    let alone = format!("{QUEUE} (define-invariant Queue apart {DISTINCT_TICKETS})");
    assert_eq!(answers(&format!("{alone} (check-inductive Queue)")), "(not-inductive (fails apart join))");
    let rest = printed_invariant(&format!("{alone} (check-property Queue (always {DISTINCT_TICKETS}))")).concat();
    assert_eq!(answers(&format!("{alone} {rest} (check-inductive Queue)")), "inductive");
}

#[test]
fn a_universal_invariant_reaches_the_solver_without_quantifiers() {
    // That no action is enabled then has an existential.
    let if_alone =
        example("baton.smt2").replace("(running from)\n", "(forall ((r Runner)) (= (running r) (= r from)))\n");
    for text in [
        if_alone,
        example("baton.smt2"),
        example("baton.pyv"),
        format!("{QUEUE} (check-property Queue (always {DISTINCT_TICKETS}))"),
    ] {
        assert_has(&run(&["--statistics"], text).out, "(:engine ... :quantified-obligations 0 ...");
    }
}
