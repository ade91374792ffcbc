use super::{assert_means, refusal, written};

const P_AND_Q: &str = "(declare-fun P (Int) Bool) (declare-fun Q (Int Real) Bool)";

fn assert_clauses_mean(clauses: &str, p: &str, q: &str, goal: &str) {
    assert_means(
        &format!("{P_AND_Q} {clauses} (check-sat)"),
        &format!(
            "(declare-pred P (Int)) (declare-pred Q (Int Real))
             (assert-equation mu P ((x Int)) {p}) (assert-equation mu Q ((x Int) (r Real)) {q}) (check-valid {goal})"
        ),
    );
}

#[test]
fn a_clause_means_the_same_however_it_is_written() {
    for clause in [
        "(forall ((a Int)) (=> (and (P a) (> a 0)) (P (+ a 1))))",
        "(forall ((a Int)) (=> (P a) (> a 0) (P (+ a 1))))",
        "(forall ((a Int)) (or (P (+ a 1)) (not (P a)) (<= a 0)))",
        "(not (exists ((a Int)) (and (P a) (> a 0) (not (P (+ a 1))))))",
        "(forall ((a Int)) (=> (P a) (forall ((b Int)) (=> (= b (+ a 1)) (or (<= a 0) (P b))))))",
        "(forall ((b Int)) (=> (exists ((a Int)) (and (P a) (> a 0) (= b (+ a 1)))) (P b)))",
        "(! (forall ((a Int)) (let ((h (P (+ a 1)))) (ite (> a 0) (=> (P a) h) true))) :named step)",
    ] {
        assert_clauses_mean(&format!("(assert {clause})"), "(and (P (- x 1)) (> x 1))", "false", "true");
    }
}

#[test]
fn heads_may_repeat_a_variable_widen_it_or_be_constraints() {
    assert_clauses_mean(
        "(assert (forall ((a Int)) (=> (P a) (and (Q a a) (< a 9))))) (assert (P 3))",
        "(= x 3)",
        "(and (P x) (= r x))",
        "(forall ((a Int)) (=> (P a) (< a 9)))",
    );
}

#[test]
fn an_abbreviation_inside_itself_binds_two_variables() {
    assert_clauses_mean(
        "(define-fun given ((n Int) (b Bool)) Bool (forall ((a Int)) (=> (and (P a) (= a n)) b)))
         (assert (given 1 (given 2 (Q 0 0))))",
        "false",
        "(and (P 1) (P 2) (= x 0) (= r 0))",
        "true",
    );
}

#[test]
fn rules_bind_their_variables_and_boolean_constants_are_predicates() {
    assert_means(
        "(declare-rel P (Int)) (declare-const on Bool) (declare-var v Int)
         (rule (=> (and on (> v 0)) (P v))) (rule on) (query (and (P v) (< v 5)))",
        "(declare-pred P (Int)) (declare-pred on ())
         (assert-equation mu P ((x Int)) (and on (> x 0))) (assert-equation mu on () true)
         (check-valid (forall ((v Int)) (=> (P v) (>= v 5))))",
    );
}

#[test]
fn only_a_clause_whose_head_is_true_is_left_out() {
    for (clauses, is_kept) in [
        ("(assert (forall ((a Int)) (P a))) (assert (=> (P 1) (P 2)))", true),
        ("(assert (=> (and (P 1) (< 1 0)) (P 2)))", true),
        ("(assert (=> (P 1) true))", false),
    ] {
        let problem = written(&format!("{P_AND_Q} {clauses} (check-sat)"));
        assert_eq!(problem.equations[0].body.has_calls(), is_kept, "{clauses}");
        assert!(!problem.goal.has_calls(), "{clauses}");
    }
}

#[test]
fn what_is_not_horn_is_refused() {
    for (commands, expected) in [
        ("(assert (or (P 1) (P 2)))", "it has two heads"),
        ("(assert (=> (not (P 1)) (P 2)))", "negates a predicate in its body"),
        ("(assert (exists ((a Int)) (P a)))", "its head is under an existential quantifier"),
        ("(declare-const b Bool) (assert (P (ite b 1 0)))", "the predicate b stands inside a number"),
        ("(declare-pred X ()) (assert (=> X (P 1)))", "X is from declare-pred"),
        ("(rule (=> (P 1) false))", "the head of a rule must be a predicate"),
        ("(rule (=> (not (P 1)) false))", "whose head is a predicate"),
        ("(rule (=> (P 0) (=> (not (P 1)) (not (P 2)))))", "whose head is a predicate"),
        ("(declare-rel P (Bool)) (rule (P true)) (query P)", "P names several predicates"),
        ("(assert (not (P 1))) (query P)", "this assertion is no rule"),
        ("(query (not (P 1)))", "a query cannot negate a predicate"),
        ("(declare-fun A (String) Bool)", "the sort String is not supported"),
    ] {
        let message = refusal(&format!("(set-logic HORN) {P_AND_Q} {commands} (check-sat)"));
        assert!(message.contains(expected), "{commands}: {message}");
    }
}
