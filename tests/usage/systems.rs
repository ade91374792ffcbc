//! Systems and VMT-LIB files: notes on slips, reuse, and the forms of one problem.

use crate::support::{answers, assert_has, explained, run};

const COUNTER: &str = "(declare-system S ((n Int)) (= n 0)) (define-action S up () (< n 2) ((n (+ n 1))))";
const VMT: &str = "(declare-const n Int) (define-fun pair () Int (! n :next m))
    (define-fun start () Bool (! (= n 0) :init true))
    (define-fun step () Bool (! (and (< n 2) (= m (+ n 1))) :trans true))";

#[test]
fn a_deadlock_and_an_action_that_is_never_enabled_are_noted() {
    let text =
        explained(&format!("{COUNTER} (define-action S down () (> n 5) ()) (check-property S (always (< n 3)))"));
    assert_has(&text, "Note: ...deadlock...n = 2...");
    assert_has(&text, "Note: ...down is never enabled...");
}

#[test]
fn a_property_that_holds_for_want_of_a_run_is_noted() {
    let text = explained(&format!("{VMT} (define-fun p () Bool (! (ltl.G (< n 0)) :ltl-property 0))"));
    assert!(text.starts_with("valid\n"), "{text}");
    assert_has(&text, "Note: ...run...");
}

#[test]
fn an_invariant_of_vmt_counts_runs_that_end_and_verdicts_come_in_order_of_number() {
    let properties =
        "(define-fun p () Bool (! (< n 2) :invar-property 7)) (define-fun q () Bool (! (< n 3) :invar-property 1))";
    let expected = "valid\ninvalid\n(trace (state (n 0)) (step trans) (state (n 1)) (step trans) (state (n 2)))";
    assert_eq!(run(&["--trace"], format!("{VMT} {properties}")).result(), (0, expected));
}

#[test]
fn a_script_with_checks_keeps_its_annotations_to_itself() {
    let property = "(define-fun p () Bool (! (> n 9) :invar-property 0 :unheard-of 1))";
    let script = format!("{VMT} {property} (declare-const m Int) (assert (and p (< m n 0))) (check-sat)");
    assert_eq!(run(&[], script).result(), (0, "unsat"));
}

#[test]
fn vmt_reads_fractions_real_quotients_and_hints() {
    let halves = "(= (/ (to_real n) 2) (* (/ (- 1) 2) (- n)) (/ n 2.0))";
    let property = format!("(define-fun p () Bool (! {halves} :invar-property 0 :predicate true))");
    assert_eq!(run(&[], format!("{VMT} {property}")).result(), (0, "valid"));
}

#[test]
fn faults_of_vmt_files_are_named() {
    for (rest, cause) in [
        ("", "has no :invar-property"),
        ("(define-fun p () Bool (! true :ltlf-property 0))", "finite traces"),
        ("(define-fun p () Bool (! (ltl.G true) :invar-property 0))", "only in an :ltl-property"),
        ("(define-fun p () Bool (! true :live-property 0 :invar-property 0))", "two properties have the number 0"),
        ("(declare-const k Int) (define-fun again () Int (! k :next m))", "in another :next"),
        ("(define-fun c () Int (! n :nextclock m :invar-property 0))", "VMT-LIB has no :nextclock"),
        ("(define-fun f ((k Int)) Bool (! (> k n) :urgent true))", "may have :urgent"),
        ("(define-fun p () Bool (ltl.G true)) (check-valid p)", "no checks of its own"),
        ("(define-fun p () Bool (! (let ((k n)) (> (/ k 2) 0)) :invar-property 0))", "/ of integers is ambiguous"),
        ("(define-fun f ((k Int)) Real (/ 7 k)) (define-fun p () Bool (! true :live-property 0))", "is ambiguous"),
        ("(assert (> n 0))", "no meaning in VMT-LIB"),
    ] {
        let run = run(&[], format!("{VMT} {rest}"));
        assert!(run.status == 1 && run.out.starts_with("(error \"line ") && run.out.contains(cause), "{rest}: {run:?}");
    }
}

#[test]
fn a_second_property_reuses_the_invariants_of_the_first() {
    let system =
        "(declare-system S ((i Int) (s Int)) (= i s 0)) (define-action S add () true ((i (+ i 1)) (s (+ s i i 1))))";
    let second = "(set-option :engine equational) (check-property S (always (=> (= i 7) (= s 49))))";
    assert_eq!(answers(&format!("{system} (set-option :timeout 500) {second}")), "unknown");
    assert_eq!(answers(&format!("{system} (check-property S (always (= s (* i i)))) {second}")), "valid\nvalid");
}

#[test]
fn each_engine_for_safety_proves_a_lock_in_all_three_forms() {
    let (vars, all) = ("((a Int) (b Int) (free Int))", "a b free");
    let steps = [
        ("(and (= a 0) (> free 0))", ["1", "b", "(- free 1)"]),
        ("(= a 1)", ["0", "b", "(+ free 1)"]),
        ("(and (= b 0) (> free 0))", ["a", "1", "(- free 1)"]),
        ("(= b 1)", ["a", "0", "(+ free 1)"]),
    ];
    let each = |write: &dyn Fn(usize, &str, [&str; 3]) -> String| {
        String::from_iter(steps.iter().enumerate().map(|(number, (guard, next))| write(number, guard, *next)))
    };
    let (safe, call) = ("(not (= a b 1))", |next: [&str; 3]| format!("(P {})", next.join(" ")));
    let clauses =
        each(&|_, guard, next| format!("(assert (forall {vars} (=> (and (P {all}) {guard}) {})))", call(next)));
    let conjuncts = each(&|_, guard, next| format!("(=> {guard} {})", call(next)));
    let actions =
        each(&|n, guard, [a, b, free]| format!("(define-action S s{n} () {guard} ((a {a}) (b {b}) (free {free})))"));
    let forms = [
        (
            format!(
                "(declare-fun P (Int Int Int) Bool) (assert (P 0 0 1)) {clauses} (assert (forall {vars} (=> (P {all}) {safe}))) (check-sat)"
            ),
            "sat",
        ),
        (
            format!(
                "(declare-pred P (Int Int Int)) (assert-equation nu P {vars} (and {safe} {conjuncts})) (check-valid (P 0 0 1))"
            ),
            "valid",
        ),
        (
            format!(
                "(declare-system S {vars} (and (= a b 0) (= free 1))) {actions} (check-property S (always {safe}))"
            ),
            "valid",
        ),
    ];
    for engine in ["houdini", "induction", "pdr", "simulate", "enumerate"] {
        for (script, verdict) in &forms {
            assert_eq!(run(&["--engine", engine], script).result(), (0, *verdict), "{engine} on {script}");
        }
    }
}

#[test]
fn a_remainder_by_a_variable_and_a_polynomial_invariant_are_within_reach() {
    let ring = "(declare-const size Int) (assert (> size 0)) (declare-system R ((at Int)) (= at 0))
        (define-action R turn () true ((at (mod (+ at 1) size)))) (check-property R (always (< at size)))";
    let sum = "(declare-system S ((i Int) (s Int)) (= i s 0)) (define-action S add () true ((i (+ i 1)) (s (+ s i))))
        (check-property S (always (<= (* 2 s) (* i i))))";
    assert_eq!([ring, sum].map(answers), ["valid"; 2]);
}

#[test]
fn many_invariants_of_one_file_each_get_their_own_verdict() {
    let system = "(declare-const n Int) (declare-const n2 Int) (define-fun s () Int (! n :next n2))
        (define-fun i () Bool (! (= n 0) :init true)) (define-fun t () Bool (! (= n2 (mod (+ n 1) 9)) :trans true))";
    for (lowest, expected) in [(9, ["valid"; 2]), (8, ["invalid", "valid"])] {
        let property = |bound| format!("(define-fun p{bound} () Bool (! (< n {bound}) :invar-property {bound}))");
        let replies = answers(&format!("{system} {}", String::from_iter((lowest..lowest + 10).map(property))));
        assert_eq!(Vec::from_iter(replies.lines()), [&expected[..], &["valid"; 8]].concat());
    }
}
