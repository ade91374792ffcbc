use super::{assert_means, refusal, written};

/// Locations `a` and `b` with two variables; the start is the second.
fn ari(rules: &str) -> String {
    format!("(format LCTRS) (theory Ints) (fun a (-> Int Int Int)) (fun b (-> Int Int Int)) (entrypoint b) {rules}")
}

fn its(state: &str, initial: &str, transitions: &str) -> String {
    format!(
        "(declare-sort Loc 0) (declare-const a Loc) (declare-const b Loc) (assert (distinct a b))
         (define-fun cfg_init ((p Loc) (s Loc) (r Bool)) Bool (and (= p s) r))
         (define-fun cfg_trans2 ((p Loc) (s Loc) (q Loc) (d Loc) (r Bool)) Bool (and (= p s) (= q d) r))
         (define-fun init_main ((pc Loc) (u Int) (v Int)) Bool (cfg_init pc b {initial}))
         (define-fun next_main ({state}) Bool {transitions})"
    )
}

const STATE: &str = "(pc Loc) (x Int) (y Int) (pc' Loc) (x' Int) (y' Int)";

/// `a` has no rule, so its runs have ended.
fn script(body_of_b: &str, initial: &str) -> String {
    format!(
        "(declare-pred a (Int Int)) (declare-pred b (Int Int))
         (assert-equation mu a ((x Int) (y Int)) true) (assert-equation mu b ((x Int) (y Int)) {body_of_b})
         (check-valid (forall ((x Int) (y Int)) (=> {initial} (b x y))))"
    )
}

#[test]
fn ari_rules_are_relations() {
    for (rules, meaning) in [
        // A new value that the guard does not mention is arbitrary.
        ("(rule (b x y) (a |x'| |y'|) :guard (= |x'| x))", "(forall ((n Int)) (a x n))"),
        // An equality is a constraint, and may define one new value through another.
        ("(rule (b x y) (a p q) :guard (and (= x (* 2 p)) (= q p)))", "(=> (= 0 (mod x 2)) (a (div x 2) (div x 2)))"),
        ("(rule (b x x) (a x 0))", "(=> (= x y) (a x 0))"),
        ("(rule (b (+ n 1) n) (a n (- 1)))", "(=> (= x (+ y 1)) (a y -1))"),
        ("(rule (b x y) (a x y) :guard (< x free y))", "(=> (< (+ x 1) y) (a x y))"),
        ("(rule (b x y) (a x y) :guard (exists ((x Int)) (< 0 x y)))", "(=> (> y 1) (a x y))"),
        ("(rule (b x y) (a x y) :guard (not (exists ((k Int)) (< 0 k y))))", "(=> (<= y 1) (a x y))"),
        // Names are local to a rule, and a rule may lead back to the start.
        ("(rule (b x y) (a x y)) (rule (b y x) (b x 4294967296))", "(and (a x y) (b y 4294967296))"),
        ("(rule (b x^0 y!1) (a y!1 a) :guard (= a -1))", "(a y (- 1))"),
    ] {
        assert_means(&ari(rules), &script(meaning, "true"));
    }
}

#[test]
fn each_use_of_an_abbreviation_has_its_own_existential() {
    let rules = "(define-fun any ((n Int)) Bool (exists ((k Int)) (= k n)))
        (rule (b x y) (a x y) :guard (and (any x) (any y)))";
    assert_means(&ari(rules), &script("(a x y)", "true"));
}

#[test]
fn the_last_sort_of_a_location_is_no_parameter() {
    assert_means(
        "(format LCTRS) (fun s Int) (fun t (-> Int Int)) (entrypoint s) (rule (s) (t n)) (rule (t n) s)",
        "(declare-pred s ()) (declare-pred t (Int)) (assert-equation mu s () (forall ((n Int)) (t n)))
         (assert-equation mu t ((n Int)) s) (check-valid s)",
    );
}

#[test]
fn old_and_new_variables_are_paired_by_position() {
    let crossed = "(pc Loc) (x Int) (y Int) (next Loc) (yP Int) (xP Int)";
    let swap = "(cfg_trans2 pc b next a (and (= xP x) (= yP y)))";
    assert_means(&its(crossed, "true", swap), &script("(a y x)", "true"));
}

#[test]
fn the_initial_condition_counts_and_unmentioned_variables_change() {
    let transitions = "(or (cfg_trans2 pc b pc' a (= x' (- x 1))) (cfg_trans2 pc b pc' b false))";
    assert_means(&its(STATE, "(> u v)", transitions), &script("(forall ((n Int)) (a (- x 1) n))", "(> x y)"));
}

#[test]
fn what_is_not_covered_is_refused_by_name() {
    let plain = its(STATE, "true", "(cfg_trans2 pc b pc' a true)");
    for (text, expected) in [
        (ari("(rule (b x y) (a x y) :cost 2)"), "the attribute :cost is not supported"),
        (ari("(rule (b x y) (a x))"), "a takes 2 arguments, not 1"),
        (ari("(rule (b x y) (c x y))"), "the location c is not declared"),
        (ari("(rule (b x y) (a (a x y) y))"), "unknown symbol a"),
        (ari("(fun c Int) (rule (b x y) (a c y))"), "the location c stands inside a term"),
        (ari("(fun abs (-> Int Int)) (rule (b x y) (a (abs x) y))"), "the location abs stands inside a term"),
        (ari("(define-fun c () Int 0) (rule (b x y) (a c y) :var ((c Int)))"), "c is defined already"),
        (ari("(fun c (-> Real Int))"), "the sort Real is not supported"),
        ("(format TRS)".into(), "the format TRS is not supported"),
        ("(format LCTRS) (fun a Int)".into(), "has no entrypoint"),
        (its(STATE, "true", "(cfg_trans3 pc a pc' b pc' a true)"), "cfg_trans3, a procedure call, is not supported"),
        (its(STATE, "true", "(cfg_trans2 pc' b pc a true)"), "expected pc, found pc'"),
        (plain.replace("(= q d) r", "(= q s) r"), "cfg_trans2 does not have its standard definition"),
        (plain.replace("(distinct a b)", "(distinct a)"), "does not assert that all its locations are distinct"),
        (plain.replace(" (y' Int)", ""), "of the same size"),
    ] {
        assert!(refusal(&text).contains(expected), "{text}: {}", refusal(&text));
    }
}

#[test]
fn a_rule_is_kept_whatever_its_guard() {
    for guard in ["(and (> x 0) (and (<= 2 0) true))", "(< x x)", "false", "(< x y)"] {
        let problem = written(&ari(&format!("(rule (b x y) (a x y) :guard {guard})")));
        assert!(problem.equations[1].body.has_calls(), "{guard}");
    }
}

#[test]
fn a_variable_is_a_boolean_if_its_uses_say_so() {
    assert_means(
        "(format LCTRS) (theory Ints) (fun run (-> Bool Int Int)) (entrypoint run)
         (rule (run on n) (run on (ite c m 0)) :guard (and (= b a) (distinct a on) (= d (> m n)) (= k m)))",
        "(declare-pred run (Bool Int))
         (assert-equation mu run ((on Bool) (n Int)) (forall ((a Bool) (b Bool) (c Bool) (d Bool) (m Int) (k Int))
           (=> (and (= b a) (distinct a on) (= d (> m n)) (= k m)) (run on (ite c m 0)))))
         (check-valid (forall ((on Bool) (n Int)) (run on n)))",
    );
}
