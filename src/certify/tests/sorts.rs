//! The rules for declared sorts, functions and `lambda`, each with its near misses.

use super::{ACCEPTED, expect};
use crate::base::Stop;
use crate::certify::check_on;
use crate::formats::{witness, written};
use crate::kernel::Verdict;
use crate::solve::tests::solvers;
use crate::syntax::parse;
use std::time::Duration;

const DECLARATIONS: &str = "(declare-sort S 0) (declare-const c S) (declare-fun f (S) S)";
const FAILS: &str = "does not hold";
/// An injection reaches every element just in a finite set.
const IS_FINITE: &str = "(=> (forall ((a S) (b S)) (=> (= (f a) (f b)) (= a b))) (exists ((a S)) (= (f a) c)))";

fn query(formula: &str) -> String {
    format!("{DECLARATIONS} (check-valid {formula})")
}

fn verdict(formula: &str, text: &str) -> Option<Verdict> {
    let (problem, form) = (written(&query(formula)), parse(&format!("(witness {text})")).unwrap());
    let instance = witness::instance(&form, &problem).ok()?;
    let witness = witness::read(&form, instance.as_ref().map_or(&problem, |own| own.problem())).ok()?;
    let (solvers, stop) = (solvers(), Stop::never().within(Duration::from_secs(3)));
    check_on(&problem, instance.as_ref(), witness, &solvers, &stop).ok()
}

#[test]
fn a_sort_is_not_taken_to_be_finite() {
    assert!(verdict(IS_FINITE, "valid parity").is_none());
}

#[test]
fn a_sort_is_not_taken_to_have_one_element_or_two() {
    expect(&query("(exists ((a S)) (= a c))"), &[("valid parity", ACCEPTED)]);
    for formula in ["(exists ((a S)) (distinct a c))", "(forall ((a S)) (= a c))"] {
        assert!(verdict(formula, "valid parity").is_none(), "{formula}");
        assert!(verdict(formula, "invalid parity").is_none(), "{formula}");
    }
}

#[test]
fn constant_arrays_do_not_make_a_sort_infinite() {
    let [none, all] = ["false", "true"].map(|value| format!("((as const (Array S Bool)) {value})"));
    expect(&query(&format!("(distinct {none} {all})")), &[("valid parity", ACCEPTED)]);
    assert!(verdict(&format!("(distinct (store {none} c true) {all})"), "valid parity").is_none());
}

#[test]
fn a_lambda_has_its_value_at_each_index() {
    let at_c = |value: &str| query(&format!("(= (select (lambda ((a S)) (f (f a))) c) {value})"));
    expect(&at_c("(f (f c))"), &[("valid parity", ACCEPTED)]);
    expect(&at_c("(f c)"), &[("valid parity", FAILS)]);
    let captured = "(forall ((a Int)) (= (select (let ((b a)) (lambda ((a Int)) (- a b))) 0) 0))";
    expect(&query(captured), &[("valid parity", FAILS)]);
}

#[test]
fn an_instance_refutes_and_never_proves() {
    let is_alone = "(forall ((a S)) (= a c))";
    let values = "(value c (as @S_0 S)) (value a (as @S_1 S))";
    assert!(verdict(is_alone, &format!("invalid parity (sort S 2) {values}")).is_some_and(|own| !own.is_valid()));
    assert!(verdict(is_alone, &format!("invalid parity (sort S 1) {values}")).is_none());
    assert!(verdict(is_alone, "valid parity (sort S 1)").is_none());
    assert!(verdict("(= c c)", "invalid parity (sort S 0)").is_none());
}
