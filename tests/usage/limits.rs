//! The sizes that docs/limits.md promises.

use crate::support::{COUNTDOWN, answers, run};

const DEEP: usize = 50_000;

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn terms_may_be_nested_deeply() {
    let sum = nested(DEEP, "(+ 1 ", "n", ")");
    let negations = nested(DEEP, "(not ", &format!("(Halts {sum})"), ")");
    assert_eq!(answers(&format!("{COUNTDOWN} (check-valid (forall ((n Int)) (=> (>= n 0) {negations})))")), "valid");
    let lets = nested(DEEP, "(let ((n (+ n 1))) ", &format!("(= n (+ m {DEEP}))"), ")");
    assert_eq!(answers(&format!("(check-valid (forall ((m Int)) (let ((n m)) {lets})))")), "valid");
    let binders = nested(DEEP, "(forall ((n Int)) ", "(distinct n 7)", ")");
    let innermost = format!("n_{}", DEEP - 1);
    let replies = answers(&format!("(check-valid {binders}) (get-value ({innermost}))"));
    assert_eq!(replies, format!("invalid\n(({innermost} 7))"));
    assert_eq!(answers(&format!("forall (x: int). {} > x s.t.", nested(DEEP, "(1 + ", "x", ")"))), "valid");
}

#[test]
fn shared_terms_stay_shared() {
    let numbers = nested(200, "(let ((n (+ n n))) ", "(Halts n)", ")");
    let formulas = nested(200, "(let ((f (and (or a f) (or b f)))) ", "f", ")");
    for goal in [numbers, format!("(let ((f (Halts n))) {formulas})")] {
        let query = format!("(check-valid (forall ((n Int) (a Bool) (b Bool)) (=> (>= n 0) {goal})))");
        let converted = run(&["convert", "-"], format!("{COUNTDOWN} {query}")).out;
        assert!(converted.len() < 20_000);
        assert_eq!(answers(&converted), "valid");
    }
}

#[test]
fn a_cycle_may_have_ten_thousand_equations() {
    const COUNT: usize = 10_000;
    let declarations = (0..COUNT).map(|i| format!("(declare-pred P{i} (Int))\n"));
    let equation = |i| format!("(assert-equation mu P{i} ((x Int)) (or (<= x 0) (P{} (- x 1))))\n", (i + 1) % COUNT);
    let script: String = declarations.chain((0..COUNT).map(equation)).collect();
    assert_eq!(answers(&(script + "(check-valid (forall ((x Int)) (P0 x)))")), "valid");
}

#[test]
fn a_long_cycle_through_a_negation_is_found_by_the_check() {
    let declarations = (0..=1000).map(|i| format!("(declare-pred P{i} ())"));
    let equations = (0..1000).map(|i| format!("(assert-equation nu P{i} () P{})", i + 1));
    let script: String = declarations.chain(equations).collect();
    let run = run(&[], script + "(assert-equation nu P1000 () (not P0))\n(check-valid P5)");
    let message = "line 2 column 14: P1000 depends on its own negation: it negates P0, which depends on P1000";
    assert_eq!(run.result(), (1, format!("(error \"{message}\")").as_str()));
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let script = run(&[], format!("(assert {}) (check-valid false)", nested(300_000, "(not ", "true", ")")));
    assert!(script.out.ends_with("nesting is deeper than the limit of 250000\")\nunknown\n"), "{script:?}");
    for hes in [nested(300_000, "(", "true", ")"), nested(300_000, "not ", "true", "")] {
        let run = run(&[], format!("forall (x: int). {hes} s.t."));
        assert!(run.status == 1 && run.out.contains("nesting is deeper than the limit of 250000"), "{run:?}");
    }
}
