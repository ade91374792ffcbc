//! Kinds of input that trouble solvers of Horn clauses and of fixed-point logic.

use crate::back_end::Client;
use crate::support::answers;

const EVENS: &str = "(assert (Even 0)) (assert (forall ((n Int)) (=> (Even n) (Even (+ n 2)))))";

/// Solves the clauses, and asks whether the printed model, read back as definitions, satisfies each.
fn assert_model_satisfies(declarations: &str, clauses: &[&str]) {
    let asserted: String = clauses.iter().map(|clause| format!("(assert {clause})")).collect();
    let output = answers(&format!("(set-logic HORN) {declarations} {asserted} (check-sat) (get-model)"));
    let model = output.strip_prefix("sat\n(").and_then(|rest| rest.strip_suffix(')')).expect(&output);
    assert_eq!(model.matches("(define-fun ").count(), declarations.matches("(declare-fun ").count(), "{model}");
    assert!(!model.contains("(exists ") && !model.contains("(forall "), "{model}");
    for clause in clauses {
        assert_eq!(answers(&format!("{model} (check-valid {clause})")), "valid", "{clause} in {model}");
    }
}

#[test]
fn negative_arguments_need_no_brackets() {
    let system = "s.t. Sum (a: real) (b: int) (c: real): bool =nu a + b = c;";
    assert_eq!(answers(&format!("Sum -0.5 -2 -2.5 /\\ Sum 3 -(1 + 1) 1 {system}")), "valid");
    assert_eq!(answers(&format!("Sum 1 -1 2 {system}")), "invalid");
}

#[test]
fn whole_numerals_may_stand_for_reals() {
    let system = "s.t. Fill (v: real): bool =mu 2 * v >= 7 \\/ Fill (v + 1 / 4.0 + -0);";
    assert_eq!(answers(&format!("Fill 0 /\\ forall (v: real). Fill v {system}")), "valid");
    assert_eq!(answers("forall (v: real). v > 0 => v >= 1 s.t."), "invalid");
}

#[test]
fn clauses_need_no_quantifier() {
    let facts = "(declare-const armed Bool) (declare-fun at (Int Bool) Bool) (assert (at 1 true))
        (assert (=> (at 1 true) (at 2 false))) (assert (=> (at 2 true) armed)) (assert (not armed))";
    assert_eq!(answers(&format!("{facts} (check-sat) (assert (at (+ 1 1) (< 0 1))) (check-sat)")), "sat\nunsat");
}

#[test]
fn an_invariant_may_need_a_bound_that_the_goal_does_not_mention() {
    assert_model_satisfies(
        "(declare-fun debt (Int Int) Bool)",
        &[
            "(debt (- 1) (- 4))",
            "(forall ((rate Int) (sum Int)) (=> (debt rate sum) (debt (- rate 2) (+ sum rate))))",
            "(forall ((rate Int) (sum Int)) (=> (debt rate sum) (<= sum (- 4))))",
        ],
    );
}

#[test]
fn a_model_covers_mixed_sorts_and_repeated_calls() {
    assert_model_satisfies(
        "(declare-fun weight (Bool Int Real) Bool)",
        &[
            "(weight true 1 0.75)",
            "(weight true 2 3)",
            "(forall ((b Bool) (k Int) (u Real) (w Real)) (=> (and (weight b k u) (weight true k w)) (= u w)))",
        ],
    );
}

#[test]
fn a_model_keeps_bars_and_defines_unused_and_intermediate_predicates() {
    assert_model_satisfies(
        "(declare-fun |f(x): 1| (Int) Bool) (declare-fun |2nd| (Int) Bool) (declare-fun |push| (Real) Bool)
         (declare-fun done () Bool)",
        &[
            "(forall ((|a b| Int) (k Int)) (=> (and (= |a b| (* 3 k)) (> k 0)) (|f(x): 1| |a b|)))",
            "(forall ((|;| Int) (m Int)) (=> (and (|f(x): 1| |;|) (> m |;|)) (|2nd| m)))",
            "(=> (|2nd| 3) done)",
            "(not done)",
        ],
    );
}

#[test]
fn horn_clauses_are_answered_on_an_open_pipe_and_nothing_lingers() {
    let mut client = Client::start();
    let safe = "(assert (forall ((n Int)) (=> (Even n) (>= n 0))))";
    assert_eq!(
        client.ask(&format!("(set-logic HORN) (declare-fun Even (Int) Bool) {EVENS} {safe} (check-sat)")),
        "sat"
    );
    assert_eq!(client.ask("(assert (not (Even 6))) (check-sat) (exit)"), "unsat");
    client.await_end_of_output();
}

#[test]
fn scopes_change_no_answer() {
    let ask = |goal: &str| format!("(push 2) (assert (not (Even {goal}))) (check-sat) (pop 2)");
    let script =
        format!("(push) (declare-fun Even (Int) Bool) (push) {EVENS} {} {} {}", ask("-2"), ask("4"), ask("-2"));
    assert_eq!(answers(&script), "sat\nunsat\nsat");
}

#[test]
fn like_equations_may_come_in_any_order() {
    let equations = [
        "U (x: int) (y: int): bool =mu x = 1 /\\ y = 2 \\/ (exists (p: int). W p y /\\ x = p - 3);",
        "V (x: int) (y: int): bool =mu exists (q: int). U x q /\\ y = q + 2;",
        "W (x: int) (y: int): bool =mu exists (p: int). V p y /\\ x = p + 4;",
    ];
    for order in [[0, 1, 2], [2, 1, 0], [1, 2, 0]] {
        let system = order.map(|index| equations[index]).join("\n");
        assert_eq!(answers(&format!("exists (x: int) (y: int). U x y /\\ y <= x s.t. {system}")), "invalid");
    }
}

#[test]
fn a_fixed_point_equals_its_unfolding() {
    let body = "n = 1 \\/ (exists (h: int). n = 2 * h /\\ Q h \\/ n = 2 * h + 1 /\\ Q (3 * n + 1))";
    for kind in ["mu", "nu"] {
        let text = format!("forall (n: int). Q n <=> ({body}) s.t. Q (n: int): bool ={kind} {body};");
        assert_eq!(answers(&text), "valid");
    }
}
