//! Explanations, notes on slips, suggestions, flaws and drawings.

use crate::support::{COUNTDOWN, Scratch, assert_has, explained, matches, run};

#[test]
fn a_lasso_is_a_table_of_changes_with_its_loop_marked() {
    let script = "(declare-pred Ends (Int Int))
        (assert-equation mu Ends ((x Int) (top Int)) (or (> x top) (Ends (ite (= x top) 1 (+ x 1)) top)))
        (check-valid (Ends 0 2))";
    let expected = "invalid
The query fails.
        step  by        x
        0     start     0
  loop  1     branch 1  1
     :  2     branch 1  2
     :  3     branch 1  1
Throughout, top = 2.
Step 3 is back at step 1. The loop repeats for ever.
";
    assert_eq!(explained(script), expected);
}

#[test]
fn the_flag_prints_a_trace_or_a_derivation_only_where_there_is_one() {
    let traced = |script: &str| run(&["--trace"], script).out;
    let script = format!("{COUNTDOWN} (check-valid (Halts 1)) (check-valid (Halts -1))");
    assert!(matches("valid\ninvalid\n(trace (call Halts (x (- 1)))...(forever ...))", &traced(&script)));
    let expected = "unsat\n(derivation (fact 1 P :clause 1 :from ()) (fact 2 false :clause 2 :from (1)))\n";
    assert_eq!(traced("(declare-rel P ()) (assert P) (assert (not P)) (check-sat)"), expected);
}

#[test]
fn saved_output_with_traces_and_explanations_is_still_checked() {
    let scratch = Scratch::new();
    let file = scratch.file("query.smt2", format!("{COUNTDOWN} (check-valid (Halts -1)) (check-valid (Halts 9))"));
    let saved = run(&["--witness", "--trace", "--explain", &file], "").out;
    assert_eq!(run(&["check", &file, "-"], saved).result(), (0, "accepted\naccepted"));
}

#[test]
fn likely_slips_are_noted_in_explanations_alone() {
    let declared = "(declare-const n Int) (declare-pred A (Int)) (declare-pred B (Int))";
    for (script, note) in [
        ("(assert (< n n)) (check-valid (> n 0))", "Note: the assumptions contradict each other..."),
        ("(assert-equation nu A ((x Int)) (A (+ x 1))) (check-valid (A n))", "Note: A is true everywhere..."),
        (
            "(assert-equation mu A ((x Int)) (or (= x 0) (=> (> x 0) (A (- x 2))))) (check-valid (A 3))",
            "Note: no branch applies at A(-1), which is reachable. So A holds there without reaching its goal.",
        ),
        (
            "(assert-equation mu A ((x Int)) (or (= x 0) (and (> x 0) (A (- x 2))))) (check-valid (A 3))",
            "Note: no branch applies at A(-1), which is reachable. So A fails there.",
        ),
        (
            "(assert-equation mu A ((x Int)) (B x)) (assert-equation nu B ((x Int)) (and (> x 0) (A x))) (check-valid (A 1))",
            "Note: the verdict rests on A being asserted before B...",
        ),
    ] {
        let script = format!("{declared} {script}");
        assert_has(&explained(&script), note);
        let piped = run(&[], &script);
        assert!(piped.out.lines().count() == 1 && piped.err.is_empty(), "{piped:?}");
    }
    assert!(!explained(&format!("{COUNTDOWN} (check-valid (Halts 3))")).contains("Note"));
}

/// The engine that won, when the others are switched off.
fn winner(engines: &str, script: &str) -> String {
    // On a second thread, `direct` could read the verdict off the ledger first.
    let script = format!("(set-option :engine ({engines})) {script} (get-info :all-statistics)");
    let replies = run(&["--threads", "1"], script).out;
    replies.split_once('\n').map(|(verdict, rest)| format!("{verdict} {}", rest.split(' ').nth(1).unwrap())).unwrap()
}

#[test]
fn a_whole_suggestion_needs_no_engine_and_lasts_for_its_scope() {
    let query = "(check-valid (forall ((n Int)) (=> (>= n 0) (Halts n))))";
    let suggestion = "(suggest Halts ((y Int)) (or (>= y 0) (= y -7)) :measure ((y)))";
    assert_eq!(winner("equational", &format!("{COUNTDOWN} {suggestion} {query}")), "valid suggested");
    assert!(winner("equational", &format!("{COUNTDOWN} (push) {suggestion} (pop) {query}")).starts_with("unknown"));

    let clauses = "(declare-fun Sum (Int Int) Bool) (assert (Sum 0 0))
        (assert (forall ((i Int) (s Int)) (=> (Sum i s) (Sum (+ i 1) (+ s (* 2 i) 1)))))
        (assert (forall ((i Int) (s Int)) (=> (Sum i s) (= s (* i i)))))
        (suggest Sum ((i Int) (s Int)) (= s (* i i))) (check-sat)";
    assert_eq!(winner("equational", clauses), "sat suggested");
}

#[test]
fn a_partial_suggestion_is_completed() {
    // Abstract interpretation finds the region, but could not find a measure.
    let loop_ = "(declare-pred L (Int Int)) (assert-equation mu L ((x Int) (d Int)) (or (<= x 0) (L (- x d) (+ d 1))))";
    let query = "(check-valid (forall ((n Int)) (L n 1)))";
    assert!(winner("houdini", &format!("{loop_} {query}")).starts_with("unknown"));
    let measure = "(suggest L ((x Int) (d Int)) true :measure ((x)))";
    assert_eq!(winner("houdini", &format!("{loop_} {measure} {query}")), "valid houdini");
}

#[test]
fn a_false_suggestion_costs_no_verdict_and_is_explained() {
    let query = "(check-valid (forall ((n Int)) (=> (>= n 0) (Halts n))))";
    let explained = explained(&format!("{COUNTDOWN} (suggest Halts ((x Int)) (>= x -1) :measure ((x))) {query}"));
    assert!(explained.starts_with("valid\n"));
    assert_has(&explained, "...since a step fails: Halts(-1) needs Halts(-2), which is in no region.");
}

#[test]
fn a_rejected_witness_is_told_its_part_and_its_values() {
    for (claim, flaw) in [
        ("(>= x 1) :measure ((x))", "the start fails for n = 0: the query needs Halts(0), which is in no region"),
        ("(>= x -1) :measure ((x))", "a step fails: Halts(-1) needs Halts(-2), which is in no region"),
        (
            "(>= x 0) :measure (((ite (= x 4) 9 x)))",
            "the measure fails: Halts(5) calls Halts(4), and the measure goes from 5 to 9",
        ),
    ] {
        let witness = format!("(witness valid parity (claim Halts ((x Int)) {claim}))");
        let checked = run(&["check", "examples/countdown.smt2", "-"], witness);
        assert!(
            checked.status == 1 && matches(&format!("rejected: ... does not hold: {flaw}"), &checked.out),
            "{checked:?}"
        );
    }
}

#[test]
fn a_drawing_labels_its_edges_and_marks_a_trace_or_a_proof() {
    let draw = |mark: &str, start: i32| {
        run(&["explain", "--dot", "--mark", mark, "-"], format!("{COUNTDOWN} (check-valid (Halts {start}))")).out
    };
    assert_has(&draw("trace", -1), r#"  query -> n0 [label="(-1)\nstep 0", color=red, penwidth=2];"#);
    assert_has(&draw("trace", 1), r#"  n0 -> n0 [label="(x - 1) if x != 0"];"#);
    assert_has(
        &draw("proof", 1),
        r#"...label="Halts\nmu, priority 1\nholds where ...", color=darkgreen, penwidth=2];"#,
    );
}

#[test]
fn a_parameter_may_be_named_like_the_column_of_predicates() {
    let text = explained(
        "(declare-pred P (Int)) (declare-pred Q (Int))
         (assert-equation nu P ((in Int)) (Q (+ in 1)))
         (assert-equation nu Q ((in Int)) (and (< in 2) (P in)))
         (check-valid (P 0))",
    );
    assert_has(&text, "  step  by ... (in)  in");
}
