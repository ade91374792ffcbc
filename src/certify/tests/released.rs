//! Witnesses of version 0.1.0 that rest on its simplifications.

use super::*;
use crate::certify::migrated;

/// The answers before and after the migration.
fn answers(text: &str, entries: &str) -> [String; 2] {
    let (problem, solvers) = (written(text), solvers());
    let witness = read(&problem, entries).unwrap();
    let migrated = migrated(&problem.clone().into(), &witness, true).unwrap();
    [witness, migrated].map(|witness| judge(&problem, &witness, &solvers))
}

const SYSTEM: &str = "(format LCTRS) (theory Ints) (fun a (-> Int Int)) (fun b (-> Int Int)) (entrypoint a)";

#[test]
fn a_dead_call_may_reach_an_unclaimed_cycle() {
    let text = format!("{SYSTEM} (rule (a x) (b x) :guard (< 1 0)) (rule (b x) (b x))");
    assert_eq!(answers(&text, "valid parity"), ["rejected: no claim cuts a cycle through b", ACCEPTED]);
}

#[test]
fn a_dead_call_may_join_components() {
    let text = |step: &str| {
        format!(
            "{SYSTEM} (rule (a x) (a (- x 1)) :guard (> x 0)) (rule (a x) (b 9)) (rule (b x) (a x) :guard (< 1 0))
            (rule (b x) (b {step}) :guard (> x 0))"
        )
    };
    let entries = "valid parity (claim a ((x Int)) true :measure ((x))) (claim b ((x Int)) true :measure ((x)))";
    assert_eq!(answers(&text("(- x 1)"), entries), ["rejected: claim 1 for a does not hold", ACCEPTED]);
    assert_eq!(answers(&text("x"), entries)[1], "rejected: claim 1 for b does not hold");
}

#[test]
fn the_names_of_ghosts_give_the_choices_of_k_induction() {
    let problem = written(
        "(declare-pred P (Int Int)) (assert-equation nu P ((a Int) (b Int))
            (and (distinct a 1) (forall ((v Int)) (=> (> v 0) (P b a)))))
        (check-valid (P 0 2))",
    );
    let entries = "valid parity (claim P ((a Int) (b Int))
        (and (distinct a 1) (or (and (= a 0) (= b 2)) (and (distinct a@1 1) (= a b@1) (= b a@1))))
        :ghost ((a@1 Int) (b@1 Int) (v@s1 Int)))";
    let verdict = verdict_on(&problem, entries);
    let handed = &verdict.witness().choices[&kernel::Subject::Claim(0)][0].terms;
    assert_eq!(Vec::from_iter(handed.iter().map(kernel::Term::as_numbered)), [0, 1, 5].map(Some));
}
