//! The paper's examples.

use super::{Method, Priorities, explain};
use crate::formats::problem;
use crate::kernel::graph::CallGraph;

const RUNNING_EXAMPLE: &str = "
    (declare-pred X1 (Int)) (declare-pred X2 (Int Int))
    (assert-equation nu X1 ((x Int)) (and (X1 (+ x 1)) (X2 x 0)))
    (assert-equation mu X2 ((x Int) (y Int)) (or (= x y) (X2 x (+ y 1))))
    (check-valid (X1 1))";

const THREE_EQUATIONS: &str = "
    (declare-pred X1 (Int)) (declare-pred X2 (Int)) (declare-pred X3 (Int))
    (assert-equation mu X1 ((x Int)) (and (>= x 0) (X3 (- x 1))))
    (assert-equation nu X2 ((x Int)) (X1 x))
    (assert-equation mu X3 ((x Int)) (X2 x))
    (check-valid (X1 0))";

const NESTED: &str = "
    (declare-pred X (Int)) (declare-pred Y (Int Int))
    (assert-equation nu X ((x Int)) (exists ((y Int)) (Y x y)))
    (assert-equation mu Y ((x Int) (y Int)) (ite (<= y x) (X (+ x 1)) (Y x (- y 1))))
    (check-valid (X 0))";

/// Depths and priorities, in the order of the equations.
fn numbers(script: &str, scc: bool, alternation_depth: bool) -> (Vec<usize>, Vec<usize>) {
    let problem = problem(script);
    let graph = CallGraph::new(&problem, problem.asked(true), |_| false);
    let found = Priorities::new(&problem, &graph, scc, alternation_depth);
    let mut literals = found.groups.concat();
    literals.sort_by_key(|literal| problem.position(*literal));
    literals.iter().map(|literal| (found.depths[literal], found.priorities[literal])).unzip()
}

fn assert_shows(text: &str, lines: &[&str]) {
    for line in lines {
        assert!(text.lines().any(|shown| shown.trim() == *line), "{line}\nis not in\n{text}");
    }
}

#[test]
fn depths_follow_the_definition_where_the_papers_example_does_not() {
    assert_eq!(numbers(THREE_EQUATIONS, true, true), (vec![2, 1, 1], vec![1, 2, 3]));
}

#[test]
fn a_complete_graph_alternates_as_its_equations_do() {
    let kinds = ["mu", "mu", "nu", "nu", "mu"];
    let declarations = (0..5).map(|at| format!("(declare-pred X{at} ())"));
    let equations = (0..5).map(|at| format!("(assert-equation {} X{at} () (and X0 X1 X2 X3 X4))", kinds[at]));
    let script = String::from_iter(declarations.chain(equations)) + "(check-valid X0)";
    assert_eq!(numbers(&script, true, true), (vec![3, 3, 2, 2, 1], vec![1, 1, 2, 2, 3]));
    assert_eq!(numbers(&script, true, false).1, [1, 3, 6, 8, 9]);
}

#[test]
fn each_switch_changes_the_running_examples_priorities() {
    assert_eq!(numbers(RUNNING_EXAMPLE, true, true).1, [0, 1]);
    assert_eq!(numbers(RUNNING_EXAMPLE, false, true).1, [2, 1]);
    assert_eq!(numbers(RUNNING_EXAMPLE, false, false).1, [2, 3]);
}

#[test]
fn only_calls_within_a_component_get_a_parity_relation() {
    let text = explain(&problem(RUNNING_EXAMPLE), Method::Parity, true, true);
    assert_shows(&text, &["(X1 1)", "(forall ((x Int)) (=> (X1 x) (and (X1 (+ x 1)) (X2 x 0))))"]);
    assert_shows(
        &text,
        &["(forall ((x Int) (y Int)) (=> (X2 x y) (or (= x y) (and (X2 x (+ y 1)) (R1.X2.X2 x y x (+ y 1))))))"],
    );
    let text = explain(&problem(RUNNING_EXAMPLE), Method::Parity, false, true);
    assert_shows(&text, &["R2.X1.X2 (Int Int Int): (r1.X1) >= (r1.X2), lexicographically"]);
}

#[test]
fn the_well_founded_method_carries_the_last_visit() {
    let text = explain(&problem(THREE_EQUATIONS), Method::WellFounded, true, true);
    let clause = "(forall ((x Int) (visited Bool) (x_old Int)) (=> (and (X2 x) (or (not visited) (Last1.X1.X2 x_old x))) \
                  (and (X1 x) (or (not visited) (W1.X1 x_old x)))))";
    assert_shows(&text, &[clause]);
}

#[test]
fn the_disjunctive_method_extends_every_earlier_visit() {
    let text = explain(&problem(THREE_EQUATIONS), Method::Disjunctive, true, true);
    let clause = "(forall ((x Int) (x_old Int)) (=> (X2 x) (and (X1 x) \
                  (or (not (Since1.X1.X2 x_old x)) (and (Since1.X1.X1 x_old x) (D1.X1 x_old x))))))";
    assert_shows(&text, &[clause]);
}

#[test]
fn an_outer_call_resets_the_counter_and_exists_gets_a_skolem_function() {
    let text = explain(&problem(NESTED), Method::Counter, true, true);
    let reset = "(forall ((x Int) (c2 Int) (y Int)) (=> (and (X x) (start.c2.X x c2) (choice.6.y x y)) (Y x y)))";
    assert_shows(&text, &[reset]);
    assert!(text.contains("(>= c2 1) (Enough.c2.Y (- c2 1) x (- y 1))"), "{text}");
}
