//! The rule for lemmas, with its near misses.

use super::{ACCEPTED, expect, read};
use crate::base::Stop;
use crate::certify::check;
use crate::formats::written;
use crate::solve::tests::solvers;
use std::time::Duration;

const SCRIPT: &str = "(declare-datatype Nat ((zero) (next (before Nat))))
    (define-fun-rec plus ((a Nat) (b Nat)) Nat (match a ((zero b) ((next c) (next (plus c b))))))
    (define-fun-rec is-even ((a Nat)) Bool (match a ((zero true) ((next c) (not (is-even c))))))";
const FAILS: &str = "lemma 1 does not hold";

fn about(query: &str) -> String {
    format!("{SCRIPT} (check-valid (forall ((n Nat)) {query}))")
}

/// One lemma about `x`, whose hypothesis is taken at these terms over `v`.
fn witness(formula: &str, hypotheses: &[&str]) -> String {
    let instances = String::from_iter(hypotheses.iter().map(|term| format!("(0 {term})")));
    format!(
        "valid parity (lemma ((x Nat)) {formula}) (choices (lemma 0) ((v Nat 0)) {instances})
        (choices query ((v Nat 0)) (0 v))"
    )
}

#[test]
fn a_lemma_may_assume_itself_at_a_field() {
    let truth = "(= (plus x zero) x)";
    expect(
        &about("(= (plus n zero) n)"),
        &[(&witness(truth, &["(before v)"]), ACCEPTED), ("valid parity", "the query does not hold")],
    );
}

/// Without helpful choices its solver may fail to decide.
#[track_caller]
fn assert_refused(query: &str, text: &str) {
    let (problem, solvers) = (written(&about(query)), solvers());
    let stop = Stop::never().within(Duration::from_secs(2));
    let witness = read(&problem, text).unwrap();
    assert!(check(&problem, witness, &solvers, &stop).is_err(), "{text}");
}

#[test]
fn a_lemma_may_not_assume_itself_elsewhere() {
    // Each would follow from its hypothesis: at the same value, at a larger one, or at a selector that does not apply.
    for (formula, hypothesis) in [
        ("(is-even x)", "v"),
        ("(is-even x)", "(next (next v))"),
        ("(distinct x x)", "(before v)"),
        ("(distinct x x)", "(before (before v))"),
        ("(is-even x)", "(before (before v))"),
    ] {
        assert_refused(&formula.replace('x', "n"), &witness(formula, &[hypothesis]));
    }
}

#[test]
fn lemmas_rest_only_on_earlier_ones() {
    let circle = "valid parity (lemma ((x Nat)) (is-even x)) (lemma ((x Nat)) (is-even x))
        (choices (lemma 0) ((v Nat 0)) (1 v)) (choices (lemma 1) ((v Nat 0)) (0 v)) (choices query ((v Nat 0)) (0 v))";
    assert_refused("(is-even n)", circle);
}

#[test]
fn a_range_does_not_rest_on_a_lemma() {
    let circle =
        "valid parity (range is-even ((b Bool)) b) (lemma ((x Nat)) (is-even x)) (choices query ((v Nat 0)) (0 v))";
    expect(&about("(is-even n)"), &[(circle, "the range of is-even does not hold")]);
}

#[test]
fn a_lemma_is_a_plain_formula_over_its_own_variables() {
    let (script, fault) = (format!("{SCRIPT} (declare-const c Nat) (check-valid true)"), "over its own variables");
    for lemma in ["() true", "((x Nat)) (= x c)", "((x Nat)) (exists ((y Nat)) (= x y))"] {
        expect(&script, &[(&format!("valid parity (lemma {lemma})"), fault)]);
    }
    expect(&script, &[("valid parity (lemma ((k Int)) (> k 0))", FAILS)]);
}
