//! Choices free a true obligation of its quantifiers, and no choice saves a false one.

use super::*;

/// Whether the kernel, with no help, proves every obligation by the witness's own choices.
fn holds_by_choices(script: &str, text: &str) -> bool {
    let problem = written(script);
    let witness = read(&problem, text).unwrap();
    assert!(!witness.choices.is_empty(), "the hints are malformed: {text}");
    let solvers = solvers();
    let verdict = solvers.with_link(&Stop::never(), |link| kernel::check(&problem, &witness, link));
    verdict.is_ok_and(|verdict| verdict.witness().choices == witness.choices)
}

#[test]
fn the_prover_sees_only_earlier_moves() {
    let answers = "(check-valid (forall ((x Int)) (exists ((y Int)) (= x y))))";
    assert!(holds_by_choices(answers, "valid parity (choices query ((x Int 0)) (0 x))"));
    assert!(!holds_by_choices(answers, "valid parity (choices query ((x Int 0)) (0 (+ x 1)))"));
    assert!(!holds_by_choices(answers, "valid parity (choices query ((y Int 1)) (0 y))"));
    let foresees = "(check-valid (exists ((y Int)) (forall ((x Int)) (= x y))))";
    assert!(!holds_by_choices(foresees, "valid parity (choices query ((x Int 1)) (0 x))"));
    // Each case has an opponent of its own.
    assert!(!holds_by_choices(foresees, "valid parity (choices query ((x Int 1)) (0 0) (0 x))"));
}

#[test]
fn a_choice_must_fit_its_point() {
    let between = |sort| format!("(check-valid (exists ((y {sort})) (< 0 y 1)))");
    assert!(holds_by_choices(&between("Real"), "valid parity (choices query () (0 0.5))"));
    for choice in ["(0 0.5)", "(0)", "(0 1 1)", "(1 1)", "(0 :claim 0 1)"] {
        assert!(!holds_by_choices(&between("Int"), &format!("valid parity (choices query () {choice})")), "{choice}");
    }
}

#[test]
fn a_call_enters_only_its_own_claims() {
    let script = |query| {
        format!(
            "(declare-pred Yes ()) (declare-pred No ()) (assert-equation nu Yes () true) (assert-equation nu No () false)
            (check-valid {query})"
        )
    };
    let text = "valid parity (claim Yes () true) (claim No () false) (choices query () (0 :claim 0))";
    assert!(holds_by_choices(&script("Yes"), text));
    assert!(!holds_by_choices(&script("No"), text));
}

#[test]
fn poor_choices_do_not_refute_a_witness() {
    expect("(check-valid (exists ((y Int)) (> y 3)))", &[("valid parity (choices query () (0 1))", ACCEPTED)]);
}

/// The choices must also survive printing.
#[track_caller]
fn assert_free_of_quantifiers(script: &str, text: &str) {
    let (problem, solvers) = (written(script), solvers());
    let verdict = check(&problem, read(&problem, text).unwrap(), &solvers, &Stop::never()).unwrap();
    assert_eq!(verdict.quantified_obligations(), 0, "{script}");
    let reread = witness::read(&parse(&witness::text(verdict.witness(), &problem)).unwrap(), &problem).unwrap();
    let again = solvers.with_link(&Stop::never(), |link| kernel::check(&problem, &reread, link)).unwrap();
    assert_eq!(again.quantified_obligations(), 0, "{script}");
}

#[test]
fn linear_sentences_get_their_skolem_terms() {
    for sentence in [
        "(exists ((k Int)) (and (<= x (* 3 k)) (< (* 3 k) (+ x 3))))",
        "(exists ((k Int)) (and (> k x) (> k y) (= (mod k 4) 1)))",
        "(exists ((k Int)) (and (= (div k 2) x) (distinct k (* 2 x))))",
        "(exists ((k Int) (m Int)) (and (= (+ (* 2 k) (* 3 m)) x) (> m y)))",
        "(exists ((k Int)) (< r k (+ r 2)))",
        "(=> (< r s) (exists ((t Real)) (< r t s)))",
        "(exists ((b Bool) (k Int)) (and (= b (> x y)) (>= k (ite b x y))))",
        "(exists ((k Int)) (or (and (> x 0) (= k x)) (and (<= x 0) (= k (- y)))))",
        "(exists ((k Int)) (forall ((m Int)) (=> (> m k) (exists ((n Int)) (and (< x n m) (> n y))))))",
        "(=> (forall ((k Int)) (=> (> k x) (> k y))) (>= x y))",
        "(exists ((k Int)) (and (= k (* x y)) (>= (* k k) 0)))",
    ] {
        let script = format!("(check-valid (forall ((x Int) (y Int) (r Real) (s Real)) {sentence}))");
        assert_free_of_quantifiers(&script, "valid parity");
    }
}

#[test]
fn ghosts_get_their_terms() {
    let script = format!("{DRAIN} (check-valid (forall ((n Int)) (=> (>= n 0) (Drain (* 4 n)))))");
    let claim = "(claim Drain ((l Int)) (and (>= k 0) (= l (* 2 k))) :ghost ((k Int)) :measure ((k)))";
    assert_free_of_quantifiers(&script, &format!("valid parity {claim}"));
}

#[test]
fn a_long_run_offers_each_call_few_claims() {
    let problem = written(&format!("{DRAIN} (check-valid (Drain 200))"));
    let claims: String =
        (0..=100).map(|n| format!("(claim Drain ((l Int)) (= l {}) :measure (({n})))", 2 * n)).collect();
    let verdict = verdict_on(&problem, &format!("valid parity {claims}"));
    assert_eq!(verdict.witness().choices.values().map(Vec::len).sum::<usize>(), 101);
}

/// The claims fix one field and one cell. The other parts of each local must be copied from the parameter.
#[test]
fn a_counterexample_may_leave_parts_of_records_and_arrays_open() {
    let script = "(declare-datatype Desk ((front) (back)))
        (declare-datatype Bank ((bank (cash Int) (queues (Array Desk Int)) (log (Array Int Int)))))
        (declare-fun Open (Bank) Bool)
        (assert (forall ((b Bank)) (=> (= (cash b) (select (queues b) front) 0) (Open b))))
        (assert (forall ((b Bank) (d Desk)) (=> (and (Open b) (distinct d back))
          (Open (bank (+ (cash b) 5) (store (queues b) d 1) (log b))))))
        (assert (forall ((b Bank)) (=> (Open b) (< (cash b) 5))))
        (check-sat)";
    let claim = |cash: u32, queue: u32| {
        format!(
            "(claim Open ((b Bank)) (and (= (cash b) {cash}) (= (select (queues b) front) {queue})) :measure (({queue})))"
        )
    };
    assert_free_of_quantifiers(script, &format!("invalid parity {} {}", claim(0, 0), claim(5, 1)));
}

#[test]
fn a_quantifier_over_a_few_values_is_offered_all_of_them() {
    for (sort, range, count) in [("Seat", "true", 3), ("Int", "(and (<= 1 s) (< s 6))", 5)] {
        let script = format!(
            "(declare-datatype Seat ((window) (middle) (aisle)))
                 (check-valid (forall ((age (Array {sort} Int)) (s {sort})) (=> (and {range} (> (select age s) 17))
                   (exists ((s {sort})) (and {range} (> (select age s) 9))))))"
        );
        let verdict = verdict_on(&written(&script), "valid parity");
        assert_eq!(verdict.quantified_obligations(), 0);
        assert_eq!(verdict.witness().choices.values().map(Vec::len).sum::<usize>(), count);
    }
}
