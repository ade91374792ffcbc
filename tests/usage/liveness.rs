//! Liveness for any number of processes, and what is told of a search that finds no verdict.

use crate::support::{answers, assert_has, files_in, has_z3, in_project, run};

/// The Collatz map, with a count of its steps.
const GROWTH: &str = "(declare-system G ((n Int) (first Int) (steps Int)) (and (> n 4) (= first n) (= steps 0)))
    (define-action G halve () (= (mod n 2) 0) ((n (div n 2)) (steps (+ steps 1))) :fair weak)
    (define-action G triple () (= (mod n 2) 1) ((n (+ (* 3 n) 1)) (steps (+ steps 1))) :fair weak)";

#[test]
fn each_protocol_is_proved_and_its_variant_starves() {
    for path in files_in("tests/protocols").iter().filter(|_| has_z3()) {
        assert_eq!(run(&[path.to_str().unwrap()], "").result(), (0, "valid\ninvalid"), "{path:?}");
    }
}

#[test]
fn starvation_is_shown_on_the_smallest_instance() {
    let script = std::fs::read_to_string(in_project("tests/protocols/spin-lock.smt2")).unwrap();
    let (before, rest) = script.split_once("(push)").unwrap();
    let told = answers(&format!("{before}{}(get-trace)", rest.split_once("(pop)").unwrap().1));
    assert_has(&told, "(trace (sort Thread 2) ...(step acquire ...(step release ...(loop ...))");
}

#[test]
fn fairness_for_each_value_names_parameters_of_a_countable_sort() {
    let system = "(declare-system S ((x Real)) true)";
    for (action, cause) in [
        ("((k Int)) true () :fair weak :for (j)", "...j..."),
        ("((k Int)) true () :for (k)", "...:fair..."),
        ("((k Real)) true () :fair weak :for (k)", "...Real..."),
    ] {
        assert_has(
            &run(&[], format!("{system} (define-action S a {action})")).out,
            &format!("(error \"line 1 column {cause}\")"),
        );
    }
    assert_has(
        &run(&[], "(declare-sort S 0) (check-valid (> (count-over ((s S)) true) 0))").out,
        "(error ...declare-finite-sort...",
    );
}

#[test]
fn a_suggested_ranking_is_in_the_systems_own_variables() {
    let script = "(declare-finite-sort Worker)
        (declare-system Pool ((left (Array Worker Int))) (forall ((w Worker)) (>= (select left w) 0)))
        (define-action Pool work ((w Worker)) (> (select left w) 0) (((select left w) (- (select left w) 1))) :fair weak :for (w))
        (suggest-ranking Pool ((w Worker)) (select left w))
        (check-property Pool (forall ((w Worker)) (eventually (= (select left w) 0))))";
    assert!(!has_z3() || answers(script) == "valid");
    assert_has(
        &run(&[], script.replace("((w Worker)) (select left w))", "() (select lift 0))")).out,
        "(error ...lift...",
    );
}

#[test]
fn after_unknown_the_explanation_says_how_far_the_search_came() {
    let told = run(
        &["--explain", "--engine", "induction"],
        format!("{GROWTH} (set-option :timeout 2500) (check-property G (always (=> (> steps 0) (distinct n first))))"),
    )
    .out;
    for line in ["unknown", "Runs were searched to depth ..., and none fails.", "What resists is ..."] {
        assert_has(&told, line);
    }
}

#[test]
fn progress_is_told_only_on_request() {
    let script = format!("{GROWTH} (set-option :timeout 1600) (check-property G (eventually (= n 1)))");
    assert_has(&run(&["--progress"], &script).err, "munu: searching for 1 s...");
    assert!(!run(&[], &script).err.contains("searching"));
}

#[test]
fn each_named_goal_gets_a_verdict() {
    let clauses = "(declare-fun R (Int) Bool) (assert (R 0)) (assert (forall ((n Int)) (=> (R n) (R (+ n 2)))))
        (assert (! (forall ((n Int)) (=> (R n) (>= n 0))) :named positive))";
    let more = "(assert (! (not (R 6)) :named six)) (assert (! (not (R 7)) :named seven))";
    assert_eq!(answers(&format!("{clauses} (check-goals)")), "(goals (positive sat))");
    assert_eq!(answers(&format!("{clauses} {more} (check-goals)")), "(goals (positive sat) (six unsat) (seven sat))");
    assert_has(
        &run(&["--json"], format!("{clauses} {more} (check-goals)")).out,
        "{\"goals\":...\"six\"...\"unsat\"...",
    );
    assert_has(&run(&[], "(check-goals)").out, "(error ...check-goals needs Horn clauses...");
}

#[test]
fn a_check_of_goals_leaves_the_last_core_as_it_was() {
    let check =
        "(declare-fun R (Int) Bool) (assert (R 0)) (assert (! (not (R 1)) :named one)) (check-sat-assuming ((R 1)))";
    let cores = "(get-unsat-assumptions) (get-unsat-core)";
    assert_eq!(answers(&format!("{check} (check-goals) {cores}")), "unsat\n(goals (one sat))\n((R 1))\n(one)");
}

#[test]
fn an_integer_starves_while_others_are_strongly_fair() {
    let script = "(declare-const N Int) (assert (>= N 1)) (declare-datatype Place ((idle) (waiting) (inside)))
        (declare-system L ((at (Array Int Place)) (locked Bool)) (and (= at ((as const (Array Int Place)) idle)) (not locked)))
        (define-view L is ((p Int) (place Place)) Bool (and (<= 0 p) (< p N) (= (select at p) place)))
        (define-action L ask ((p Int)) (is p idle) (((select at p) waiting)) :fair strong :for (p))
        (define-action L enter ((p Int)) (and (is p waiting) (not locked)) (((select at p) inside) (locked true)) :fair weak :for (p))
        (define-action L leave ((p Int)) (is p inside) (((select at p) idle) (locked false)) :fair strong :for (p))
        (check-property L (forall ((p Int)) (always (=> (is p waiting) (eventually (is p inside))))))";
    assert!(!has_z3() || answers(script) == "invalid");
}

#[test]
fn a_run_may_start_from_an_array_with_a_formula_for_its_cells() {
    for initial in ["(= id (lambda ((i Int)) i))", "(forall ((i Int)) (= (select id i) i))"].iter().filter(|_| has_z3())
    {
        let script = format!(
            "(declare-const N Int) (declare-system S ((id (Array Int Int))) {initial})
            (define-action S raise ((i Int)) (and (<= 0 i) (< i N)) (((select id i) (+ (select id i) 1))))
            (check-property S (always (< (select id 0) 3)))"
        );
        assert_has(&run(&["--explain"], &script).out, "...raise...lambda[0 := 3]");
        let told = run(&["--json", "--trace"], script).out;
        assert!(told.contains("\"invalid\"") && told.contains("\"id\":\"(lambda "), "{told}");
    }
}
