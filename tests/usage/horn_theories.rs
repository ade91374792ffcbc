//! Horn clauses over arrays, lists and bits, with their models and derivations; and a second solver's opinion.

use crate::support::{COUNTDOWN, Scratch, answers, assert_has, finish, has_z3, munu, run};

fn filling(turns: u32) -> String {
    format!(
        "(declare-fun Fill ((Array Int Int) Int) Bool) (assert (Fill ((as const (Array Int Int)) 0) 0))
        (assert (forall ((a (Array Int Int)) (i Int)) (=> (Fill a i) (Fill (store a i (* 2 i)) (+ i 1)))))
        (assert (forall ((a (Array Int Int)) (i Int)) (=> (and (Fill a i) (= i {turns})) (distinct (select a 5) 10))))
        (check-sat)"
    )
}

#[test]
fn a_derivation_through_a_filling_loop_is_listed_or_folded() {
    let listed = answers(&format!("{} (get-derivation)", filling(150)));
    assert_has(
        &listed,
        "(derivation ...(fact 151 (Fill ... 149 298)... 150) :clause 2 :from (150)) (fact 152 false ...",
    );
    let folded = answers(&format!("{} (get-derivation)", filling(1_000_000)));
    assert_has(
        &folded,
        "(derivation ...(facts 3 (Fill ...lambda... 1000000) :from (2) :by (steps ((turn Int)) 999999 ...",
    );
    for flags in [&["--explain"][..], &["--json", "--trace"], &["--witness"]] {
        assert_eq!(run(flags, filling(1_000_000)).status, 0, "{flags:?}");
    }
}

#[test]
fn a_model_with_a_sum_is_plain_smt_lib() {
    let clauses = "(declare-fun Held ((Array Int Int) Int) Bool) (assert (Held ((as const (Array Int Int)) 0) 0))
        (assert (forall ((a (Array Int Int)) (s Int) (i Int)) (=> (Held a s) (Held (store a i (+ (select a i) 1)) (+ s 1)))))
        (assert (forall ((a (Array Int Int)) (s Int) (i Int) (j Int) (n Int))
            (=> (and (Held a s) (distinct i j) (<= 0 n (select a i))) (Held (store (store a i (- (select a i) n)) j (+ (select a j) n)) s))))
        (assert (forall ((a (Array Int Int)) (s Int) (i Int)) (=> (Held a s) (<= (select a i) s))))
        (check-sat) (get-witness) (get-model)";
    if has_z3() {
        let told = answers(clauses);
        assert_has(&told, "(witness valid parity ...sum-between...");
        assert_has(&told, "((define-fun Held ...(exists ((totals (Array Int Int))) ...");
        assert_eq!(told.matches("sum-between").count(), told.lines().nth(1).unwrap().matches("sum-between").count());
    }
}

#[test]
fn the_model_of_functions_on_lists_defines_them() {
    let clauses = "(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-fun Join (L L L) Bool)
        (assert (forall ((b L)) (Join nil b b)))
        (assert (forall ((h Int) (a L) (b L) (c L)) (=> (Join a b c) (Join (cons h a) b (cons h c)))))
        (assert (forall ((a L) (c L)) (=> (Join a nil c) (= a c))))
        (check-sat) (get-model) (get-value ((Join (cons 1 nil) nil (cons 1 nil)) (Join nil nil (cons 1 nil))))";
    let told = run(&["--engine", "lemmas", "--explain"], clauses);
    assert_has(&told.out, "((define-fun-rec Join.value ...) (define-fun Join ...");
    assert_has(&told.out, "(((Join ...) true) ((Join ...) false))");
}

#[test]
fn a_relation_without_a_cycle_gets_a_meaning_without_quantifiers() {
    let clauses = "(declare-fun Written ((Array Int Int) Int) Bool)
        (assert (forall ((a (Array Int Int)) (i Int) (v Int)) (=> (> v (select a (+ i 1)) 0) (Written (store (store a (+ i 1) 0) i v) i))))
        (assert (forall ((a (Array Int Int)) (i Int)) (=> (Written a i) (> (select a i) 0))))
        (check-sat) (get-model)";
    let told = answers(clauses);
    assert!(told.starts_with("sat\n((define-fun Written") && !(has_z3() && told.contains("exists")), "{told}");
}

#[test]
fn a_mask_on_a_converted_integer_is_arithmetic() {
    let clauses = |mask: &str| {
        format!(
            "(declare-fun Flags (Int) Bool) (assert (Flags 0))
            (assert (forall ((f Int)) (=> (Flags f) (Flags (bv2nat (bvor ((_ int2bv 16) f) ((_ int2bv 16) {mask})))))))
            (assert (forall ((f Int)) (=> (Flags f) (< f 16)))) (check-sat)"
        )
    };
    assert_eq!([answers(&clauses("12")), answers(&clauses("20"))], ["sat", "unsat"]);
}

#[test]
fn a_verdict_stands_only_if_the_second_solver_confirms_it() {
    let script =
        format!("{COUNTDOWN} (check-valid (forall ((n Int)) (=> (>= n 0) (Halts n)))) (get-info :reason-unknown)");
    assert_eq!(run(&["--confirm", "z3"], &script).result(), (0, "valid\n(:reason-unknown \"\")"));
    for (reply, cause) in [("sat", "cvc5 disagrees"), ("unknown", "cvc5 does not confirm it")] {
        let scratch = Scratch::new();
        let mock = format!(
            "#!/bin/sh\nwhile read -r line; do case $line in\n*get-info*) echo '(:version \"1.0.3\")'; echo sat;;
            *check-sat*) echo {reply};;\n'(echo '*) line=${{line#*\\\"}}; echo \"${{line%\\\"*}}\";;\nesac; done\n"
        );
        std::fs::set_permissions(scratch.file("cvc5", mock), std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .unwrap();
        let path = format!("{}:{}", scratch.path(""), std::env::var("PATH").unwrap());
        let told = finish(munu().env("PATH", path).args(["--smt", "z3", "--confirm", "cvc5"]), script.as_bytes());
        assert!(told.out.starts_with("unknown\n") && told.out.contains(cause), "{told:?}");
    }
}

#[test]
fn a_false_equation_between_lists_is_refuted_by_running_it() {
    let clauses = "(declare-datatype L ((nil) (cons (head Int) (tail L)))) (declare-fun Join (L L L) Bool)
        (declare-fun Differ (L L) Bool) (assert (forall ((b L)) (Join nil b b)))
        (assert (forall ((h Int) (a L) (b L) (c L)) (=> (Join a b c) (Join (cons h a) b (cons h c)))))
        (assert (forall ((h Int) (k Int) (a L) (b L)) (=> (distinct h k) (Differ (cons h a) (cons k b)))))
        (assert (forall ((h Int) (a L) (b L)) (=> (Differ a b) (Differ (cons h a) (cons h b)))))
        (assert (forall ((a L) (b L) (c L) (d L)) (=> (and (Join a b c) (Join b a d) (Differ c d)) false)))
        (check-sat) (get-derivation)";
    assert_has(&run(&["--engine", "lemmas"], clauses).out, "(derivation ...(Differ ... false :clause 5 ...");
}

#[test]
fn a_false_lemma_is_rejected() {
    let scratch = Scratch::new();
    let script = scratch.file("lists.smt2", "(declare-datatype L ((nil) (cons (tail L)))) (check-valid false)");
    let checked = run(&["check", &script, "-"], "(witness valid parity (lemma ((x L)) false))");
    assert!(checked.status == 1 && checked.out.starts_with("rejected: lemma 1 "), "{checked:?}");
}
