//! Labels, expected verdicts, JSON and ITF, and runs that no check guides.

use crate::support::{Scratch, assert_has, explained, in_project, run};
use serde_json::{Value, json};

const CLOCK: &str = "(declare-sort S 0) (declare-system C ((n Int) (seen (Array S Bool))) (and (= n (- 1)) (forall ((s S)) (not (select seen s)))))
    (define-action C |tick \"| ((s S)) (< n 1) ((n (+ n 1)) ((select seen s) true)))";

fn objects(args: &[&str], script: &str) -> Vec<Value> {
    run(&[&["--json"], args].concat(), script).out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn an_unexpected_verdict_gives_status_four() {
    for (args, script, status) in [
        (&[][..], "(check-valid false)", 0),
        (&[], "(check-valid false :expect invalid) (check-valid true :named t :expect valid)", 0),
        (&[], "(check-valid false :expect valid) (check-valid true)", 4),
        (&[], "(check-valid (= (div 1 0) 2) :expect invalid)", 4),
        (&[], "(check-valid false :expect valid) (pop)", 1),
        (&[], "(check-valid true :expect sat)", 1),
        (&["--expect", "valid"], "(check-valid true) (check-valid false :expect invalid)", 0),
        (&["--expect", "valid"], "(check-valid true) (check-valid false)", 4),
        (&["--expect", "unsat"], "(check-sat)", 4),
    ] {
        assert_eq!(run(args, script).status, status, "{args:?} {script}");
    }
    let gcd = in_project("examples/gcd.ari").display().to_string();
    assert_eq!(["YES", "valid", "NO"].map(|word| run(&["--expect", word, &gcd], "").status), [0, 0, 4]);
}

#[test]
fn a_summary_follows_labelled_checks_and_no_others() {
    let labelled = run(&[], "(check-valid true :named first) (check-valid false :expect valid)");
    assert_eq!(labelled.result(), (4, "valid\ninvalid"));
    for line in ["first    valid  ... s", "check 2  invalid ... s  expected valid", "Not as expected: 1 of 2."] {
        assert_has(&labelled.err, line);
    }
    assert_eq!(run(&[], "(check-valid true) (check-valid false)").err, "");
}

#[test]
fn a_check_is_one_object_with_its_evidence() {
    let script = format!(
        "{CLOCK} (check-property C (always (< n 0)) :named early) (check-valid (= (div 1 0) 2)) (echo \"x\")\n(frob)"
    );
    let [failed, open, echo, error] = &objects(&["--trace", "--statistics"], &script)[..] else {
        panic!("four responses")
    };
    assert_eq!([&failed["verdict"], &failed["name"]], ["invalid", "early"]);
    assert_eq!(failed["trace"]["sorts"], json!({"S": 1}));
    assert_eq!(failed["trace"]["steps"], json!([{"action": "tick \"", "values": {"s": "@S_0"}}]));
    assert_eq!(failed["trace"]["states"][0]["values"], json!({"n": -1, "seen": {"default": false, "cells": []}}));
    assert!(open["verdict"] == "unknown" && open["reason"].is_string() && open["seconds"].is_number(), "{open}");
    let keys = |check: &Value| Vec::from_iter(check["statistics"].as_object().unwrap().keys().cloned());
    assert_eq!(keys(failed), keys(open));
    assert_eq!(*echo, json!({"response": "\"x\""}));
    assert_eq!(*error, json!({"error": "unknown command frob", "line": 3, "column": 2}));
}

#[test]
fn values_keep_their_size_and_their_parts() {
    let script = "(declare-datatype Pair ((pair (left Int) (right Real)))) (declare-const p Pair) (declare-const a (Array Int Bool))
        (assert (= p (pair 100000000000000000000 0.5))) (assert (= a (store ((as const (Array Int Bool)) false) (- 2) true)))
        (check-sat)";
    let values = &objects(&["--model"], script)[0]["model"]["values"];
    assert_eq!(values["p"], json!({"constructor": "pair", "fields": ["100000000000000000000", "(/ 1.0 2.0)"]}));
    assert_eq!(values["a"], json!({"default": false, "cells": [[-2, true]]}));
}

#[test]
fn each_trace_is_written_as_itf() {
    let scratch = Scratch::new();
    let script = format!("{CLOCK} (check-property C (always (< n 0))) (check-property C (eventually (> n 1)))");
    assert_eq!(run(&["--itf", &scratch.path("run.itf.json")], script).result(), (0, "invalid\ninvalid"));
    let read = |name| serde_json::from_str::<Value>(&std::fs::read_to_string(scratch.path(name)).unwrap()).unwrap();
    let (first, second) = (read("run.itf.json"), read("run-2.itf.json"));
    assert_eq!(first["vars"], json!(["n", "seen", "mbt::actionTaken"]));
    let last = json!({"#meta": {"index": 1}, "n": {"#bigint": "0"}, "seen": {"#map": [["@S_0", true]]}, "mbt::actionTaken": "tick \""});
    assert_eq!(first["states"][1], last);
    assert!(first["loop"].is_null() && second["loop"].is_number(), "{second}");
}

#[test]
fn a_simulation_follows_the_guards_and_the_seed() {
    let system = "(declare-system W ((x Int)) (= x 0)) (define-action W add ((k Int)) (<= 1 k 5) ((x (+ x k))))";
    let runs = ["1", "1", "2"].map(|seed| objects(&["--seed", seed], &format!("{system} (simulate W 12)")).remove(0));
    assert!(runs[0] == runs[1] && runs[0] != runs[2], "{runs:?}");
    let trace = &runs[0]["trace"];
    for position in 0..12 {
        let k = trace["steps"][position]["values"]["k"].as_i64().unwrap();
        let x = |position: usize| trace["states"][position]["values"]["x"].as_i64().unwrap();
        assert!((1..=5).contains(&k) && x(position + 1) == x(position) + k, "{trace}");
    }
}

#[test]
fn a_person_steps_through_the_enabled_actions() {
    let told = run(&[], format!("{CLOCK} (explore C) (move 3) (move 4) (move 1) (move 1)")).out;
    for line in [
        "  (move 3)  ...(s = S...)",
        "(error \"...with n from 1 to 3\")",
        "No action is enabled.",
        "(error \"...no step is offered...\")",
    ] {
        assert_has(&told, line);
    }
}

#[test]
fn a_verdict_that_rests_on_a_forced_step_is_noted() {
    let explanation = |fairness: &str| {
        explained(&format!(
            "(declare-system L ((on Bool)) (not on)) (define-action L light () true ((on true)) {fairness})
            (check-property L (eventually on))"
        ))
    };
    assert_has(&explanation(""), "Note: the property holds only because a run must take some enabled action...");
    assert!(!explanation(":fair weak").contains("Note"));
}
