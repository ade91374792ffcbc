use super::*;
use crate::formats::terms::Env;
use crate::logic::lower;
use crate::solve::tests::solvers;
use std::time::Duration;

struct Bounds {
    lower: Term,
    upper: Term,
    exact: bool,
}

/// The bounds of `X`, and a test of whether a formula is equivalent to one written over X's parameters.
fn bounds_of(equations: &str, seconds: u64) -> Option<(Bounds, impl FnMut(&Term, &str) -> bool + use<>)> {
    let problem = formats::problem(&format!("{equations} (check-valid true)"));
    let (&pred, _) = problem.equations.iter().find(|(_, equation)| &*equation.name == "X").unwrap();
    let solver = Solver::new(solvers());
    let stop = Stop::never().within(Duration::from_secs(seconds));
    let verdict = solver.find_bounds(&problem, pred, &Settings::default(), &stop).ok()?;
    let (params, statement) = verdict.problem().leading_foralls();
    let bound = |index: usize| lower(&statement.children()[index].children()[index]);
    let exact = formats::bounds::write(&verdict, pred).ends_with(":exact true)");

    let mut smt = solver.solvers().lease(&Stop::never()).unwrap();
    problem.assumptions.iter().for_each(|assumed| smt.assert(assumed));
    let constants = [&problem.source.constants[..], &params].concat();
    let env = Env::of(&kernel::Problem { constants, ..(*problem.source).clone() });
    Some((Bounds { lower: bound(0), upper: bound(1), exact }, move |bound: &Term, text: &str| {
        let expected = lower(&env.scope().formula(&crate::syntax::parse(text).unwrap()).unwrap());
        !smt.is_sat(&!bound.iff(&expected)).unwrap()
    }))
}

fn assert_exact(equations: &str, expected: &str) {
    let (bounds, mut is) = bounds_of(equations, 120).unwrap();
    assert!(bounds.exact && is(&bounds.lower, expected), "{:?} to {:?}", bounds.lower, bounds.upper);
    assert!(bounds.lower.size() <= 30, "{:?} is hard to read", bounds.lower);
}

fn one_equation(kind: &str, sort: &str, params: &[&str], body: &str) -> String {
    let sorts = vec![sort; params.len()].join(" ");
    let params: String = params.iter().map(|name| format!("({name} {sort})")).collect();
    format!("(declare-pred X ({sorts})) (assert-equation {kind} X ({params}) {body})")
}

#[test]
fn countdowns() {
    assert_exact(&one_equation("mu", "Int", &["x"], "(or (= x 0) (X (- x 1)))"), "(>= x 0)");
    assert_exact(&one_equation("mu", "Int", &["x"], "(or (= x 0) (X (- x 3)))"), "(and (>= x 0) (= (mod x 3) 0))");
    assert_exact(
        &one_equation("mu", "Int", &["x", "y"], "(or (= x y) (X (- x 1) (+ y 1)))"),
        "(and (>= x y) (= (mod (- x y) 2) 0))",
    );
}

#[test]
fn the_weakest_precondition_for_termination() {
    assert_exact(&one_equation("mu", "Int", &["x", "y"], "(=> (> x 0) (X (+ x y) y))"), "(or (<= x 0) (< y 0))");
    assert_exact(&one_equation("mu", "Int", &["x", "y"], "(=> (> x 0) (X (+ x y) (- y 1)))"), "true");
}

#[test]
fn a_safety_region_over_two_counters() {
    let body = "(and (>= y 0) (=> (> x 0) (X (- x 1) (- y 1))))";
    assert_exact(&one_equation("nu", "Int", &["x", "y"], body), "(and (>= y 0) (>= y x))");
    let body = "(and (<= x y) (X (+ x 1) (+ y 2)) (=> (< x 10) (X (+ x 1) y)))";
    assert_exact(&one_equation("nu", "Int", &["x", "y"], body), "(and (<= x y) (>= y 10))");
}

#[test]
fn games_in_which_both_players_choose() {
    let body =
        "(or (<= x 0) (and (> y 0) (forall ((d Int)) (=> (<= 0 d 1) (or (X (+ x d (- 2)) (- y 1)) (X (+ x d) y))))))";
    assert_exact(&one_equation("mu", "Int", &["x", "y"], body), "(or (<= x 0) (<= x y))");
    let body = "(or (>= x 5) (and (>= x 0) (exists ((u Real)) (and (<= 0 u 2) (X (+ x u 1)) (X (+ x u (- 1)))))))";
    assert_exact(&one_equation("mu", "Real", &["x"], body), "(>= x 0)");
}

#[test]
fn bounds_may_mention_constants_and_rest_on_negated_predicates() {
    let equations = "(declare-const c Int) (assert (> c 0)) (declare-pred X (Int)) (declare-pred Y (Int))
        (assert-equation nu X ((x Int)) (and (not (Y x)) (Y (+ x 5)) (=> (< x 0) (X x))))
        (assert-equation mu Y ((x Int)) (or (= x c) (Y (- x 1))))";
    assert_exact(equations, "(and (< x c) (>= (+ x 5) c))");
}

#[test]
fn a_time_out_gives_the_best_so_far() {
    // No linear formula describes the powers of two. A slow machine gets more time.
    let halving = one_equation("mu", "Int", &["x"], "(or (= x 1) (and (> x 0) (= (mod x 2) 0) (X (div x 2))))");
    let mut attempts = [1, 4, 16, 64].into_iter().filter_map(|seconds| bounds_of(&halving, seconds));
    let (bounds, mut is) = attempts.find(|(bounds, _)| !bounds.lower.is_false()).expect("some progress");
    assert!(!bounds.exact);
    assert!(is(&Term::and([bounds.lower.clone(), !&bounds.upper]), "false"));
}
