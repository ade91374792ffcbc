//! Input that could be misread, or that could take long to read.

use crate::back_end::Client;
use crate::support::{COUNTDOWN, PATIENCE, Scratch, answers, run};
use std::time::Instant;

#[test]
fn hes_division_is_euclidean() {
    assert_eq!(answers("forall (n: int). n % 3 >= 0 /\\ 3 * (n / 3) <= n s.t."), "valid");
}

#[test]
fn a_quotient_of_ints_beside_a_real_is_refused_with_advice() {
    let refused = run(&[], "forall (r: real). r + 3/4 > r s.t.");
    assert!(refused.status == 1 && refused.out.contains("column 24: / of two ints rounds"), "{refused:?}");
    assert_eq!(answers("forall (r: real). r + 3.0/4 > r /\\ r + 3 div 4 = r s.t."), "valid");
}

#[test]
fn a_slip_for_an_assertion_withholds_the_verdict() {
    let last_reply = |command: &str| {
        let script = format!("(declare-rel R (Int)) (rule (R 1)) ({command} (R 2)) (query (R 2))");
        run(&[], script).out.lines().last().unwrap().to_owned()
    };
    for slip in ["rul", "rules", "Rule", "asssert", "assret", "ASSERT"] {
        assert_eq!(last_reply(slip), "unknown", "{slip}");
    }
    assert_eq!(last_reply("display"), "unsat");
}

#[test]
fn too_deep_a_term_is_refused_before_it_ends() {
    let reply = Client::start().ask(&format!("(check-valid {}", "(not ".repeat(250_000)));
    assert!(reply.contains("nesting is deeper than the limit"), "{reply}");
}

#[test]
fn each_of_many_misspelt_names_gets_its_error() {
    const COUNT: usize = 10_000;
    let declarations = (0..COUNT).map(|i| format!("(declare-const level{i} Bool)\n"));
    let script: String = declarations.chain((0..COUNT).map(|i| format!("(assert levle{i})\n"))).collect();
    let started = Instant::now();
    assert_eq!(run(&[], script).out.matches("unknown symbol levle").count(), COUNT);
    assert!(started.elapsed() < PATIENCE);
}

#[test]
fn a_witness_fits_the_conversion_of_a_location_named_like_an_operator() {
    let (scratch, sort) = (Scratch::new(), "(-> Int Int Int)");
    for (name, guard, verdict) in [("mod", "(= (mod a 2) 1)", "NO"), ("<", "(< a 0 a)", "YES")] {
        let rule = format!("(rule ({name} a b) ({name} a b) :guard {guard})");
        let system = format!("(format LCTRS) (theory Ints) (fun {name} {sort}) (entrypoint {name}) {rule}");
        let saved = run(&["--witness"], &system).out;
        assert!(saved.starts_with(verdict), "{saved}");
        for problem in [run(&["convert", "-"], &system).out, system] {
            assert_eq!(run(&["check", &scratch.file("problem", problem), "-"], &saved).result(), (0, "accepted"));
        }
    }
}

#[test]
fn check_holds_bounds_to_their_exactness() {
    let scratch = Scratch::new();
    let script = scratch.file("bounds.smt2", format!("{COUNTDOWN} (find-bounds Halts)"));
    let witness = "(witness valid parity
        (claim Halts ((x Int)) (>= x 0) :measure ((x))) (claim (not Halts) ((x Int)) (< x 0)))";
    for (lower, exact, status) in [("(> x 5)", false, 0), ("(> x 5)", true, 1), ("(> x (- 1))", true, 0)] {
        let saved = format!("(bounds Halts ((x Int)) :lower {lower} :upper (>= x 0) :exact {exact})\n{witness}");
        assert_eq!(run(&["check", &script, "-"], &saved).status, status, "{saved}");
    }
}

#[test]
fn converting_keeps_sharing_under_binders() {
    let step = "(let ((f (and (forall ((a Int)) (or (> a n) f)) (exists ((b Int)) (or (> b n) f))))) ";
    let query = format!("(check-valid (forall ((n Int)) (let ((f (> n 0))) {}f{})))", step.repeat(40), ")".repeat(40));
    let converted = run(&["convert", "-"], &query);
    assert!(converted.status == 0 && converted.out.len() < 2 * query.len(), "{}", converted.out.len());
}
