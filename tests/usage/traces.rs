//! Traces say only what is true of a run, and leave out nothing that it needs.

use crate::support::{Scratch, answers, assert_has, explained, matches, run};

/// The sum makes the first loop irregular, so that it cannot be folded.
const TWO_LOOPS: &str = "(declare-pred Fill (Int Int)) (declare-pred Leak (Int Int))
    (assert-equation mu Fill ((i Int) (s Int)) (ite (< i 600) (Fill (+ i 1) (+ s i)) (Leak i s)))";

#[test]
fn a_long_loop_that_ends_is_not_blamed() {
    // In the second, the equations call each other, though the run never goes back.
    for leak in ["(Leak (+ i 1) s)", "(ite (< i 0) (Fill i s) (Leak (+ i 1) s))"] {
        let script = format!("{TWO_LOOPS} (assert-equation mu Leak ((i Int) (s Int)) {leak}) (check-valid (Fill 0 0))");
        let trace = answers(&format!("{script} (get-trace)"));
        assert!(matches(
            "invalid\n(trace (call Fill (i 0) (s 0))...(call Leak (i 600) (s 179700))...(forever ...))",
            &trace
        ));
    }
}

#[test]
fn a_program_is_blamed_for_the_loop_that_it_stays_in() {
    let program = "(format LCTRS) (theory Ints)
        (fun main (-> Int Int Int)) (fun sum (-> Int Int Int)) (fun grow (-> Int Int Int)) (entrypoint main)
        (rule (main i s) (sum 0 0))
        (rule (sum i s) (sum (+ i 1) (+ s i)) :guard (< i 600))
        (rule (sum i s) (grow i s) :guard (>= i 600))
        (rule (grow i s) (grow (+ i 1) (+ s i)))";
    let scratch = Scratch::new();
    let explanation = run(&["--explain", &scratch.file("sum.ari", program)], "").out;
    assert_has(&explanation, "From step ... it goes on for ever at grow...");
}

#[test]
fn the_run_of_a_system_stays_within_its_region() {
    let system = "(declare-system Meter ((day Int) (total Int)) (and (= day 0) (= total 0)))
        (define-action Meter read () true ((day (+ day 1)) (total (+ total day))))";
    let replies = answers(&format!(
        "{system} (check-property Meter (always (=> (= day 600) (eventually (< day 0))))) (get-trace)"
    ));
    let (listed, region) = replies.rsplit_once("(forever ").expect(&replies);
    let (last_day, region) = (listed.matches("(step read)").count(), region.strip_suffix("))").unwrap());
    let stays = format!("{system} (check-property Meter (always (=> (>= day {last_day}) {region})))");
    assert_eq!(answers(&stays), "valid", "{region}");
}

#[test]
fn an_endless_run_is_a_fair_one() {
    // Only `wait` keeps `mode` at 0, and a fair run must take `start`.
    let replies = answers(
        "(declare-system Job ((mode Int) (t Int)) (and (= mode 0) (= t 0)))
         (define-action Job wait () true ((t (+ t 1))))
         (define-action Job start () (= mode 0) ((mode 1)) :fair weak)
         (check-property Job (eventually (< t 0))) (get-trace)",
    );
    let region = replies.rsplit_once("(forever ").expect(&replies).1.strip_suffix("))").unwrap();
    let admits_started = format!("(check-valid (exists ((mode Int) (t Int)) (and (= mode 1) {region})))");
    assert_eq!(answers(&admits_started), "valid", "{replies}");
}

#[test]
fn a_trace_ends_with_the_input_or_the_step_that_breaks_an_invariant() {
    let traced = |guard: &str, invariant: &str| {
        let model = format!(
            "(declare-fun n () Int) (declare-fun m () Int) (declare-fun key () Int)
             (define-fun v () Int (! n :next m)) (define-fun i () Bool (! (= n 0) :init true))
             (define-fun t () Bool (! (and {guard} (= m (+ n 1))) :trans true))
             (define-fun p () Bool (! {invariant} :invar-property 0))"
        );
        run(&["--trace"], model).out
    };
    let start = "invalid\n(trace (state (n 0)) (step trans (key ...)) (state (n 1))";
    for (guard, invariant, end) in [
        ("true", "(not (and (= n 1) (= key 7)))", " (step trans (key 7)) (state (n 2)))"),
        ("(= key m)", "(< m 2)", " (step trans (key 2)) (state (n 2)))"),
        ("(< key 5)", "(not (and (= n 1) (= key 7)))", " (inputs (key 7)))"),
        ("(< key 5)", "(< n 1)", ")"),
    ] {
        let trace = traced(guard, invariant);
        assert!(matches(&format!("{start}{end}"), &trace), "{trace}");
    }
}

#[test]
fn the_flag_says_why_a_refutation_has_no_run() {
    let constant = "(declare-fun P (Int) Bool) (declare-const c Int) (assert (P c))";
    for (script, expected) in [
        ("(check-valid (> 0 1))".into(), "invalid\n(error \"there is no trace: the query fails before any call\")"),
        (format!("{constant} (assert (not (P c))) (check-sat)"), "unsat\n(error \"there is no trace: ...\")"),
        (format!("{constant} (assert (not (P 0))) (check-sat)"), "sat"),
        ("(declare-const c Int) (assert (> c 0)) (check-sat)".into(), "sat"),
    ] {
        let out = run(&["--trace"], &script).out;
        assert!(matches(expected, &out), "{script}\n{out}");
    }
}

#[test]
fn a_long_run_is_listed_in_full() {
    let script = "(declare-system Up ((n Int)) (= n 0)) (define-action Up add () true ((n (+ n 2))))
        (check-property Up (always (< n 3000)))";
    let out = run(&["--trace"], script).out;
    assert!(out.matches("(step add)").count() == 1500 && out.ends_with("(state (n 3000)))\n"));
}

#[test]
fn a_constant_of_horn_clauses_is_noted_as_chosen() {
    let clauses = "(declare-fun Paid (Int) Bool) (declare-const fee Int) (declare-const unused Int) (assert (Paid 3))";
    let free = explained(&format!("{clauses} (assert (=> (Paid fee) (< fee 0))) (check-sat)"));
    assert_has(&free, "Note: the constant fee is chosen, not quantified...");
    let bound = explained(&format!("{clauses} (assert (forall ((f Int)) (=> (Paid f) (> f 0)))) (check-sat)"));
    assert!(bound.starts_with("sat") && !bound.contains("Note"), "{bound}");
}
