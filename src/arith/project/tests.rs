use super::*;
use crate::base::Stop;
use crate::formats::terms::Env;
use crate::logic::{Num, Sort, Value, lower, raise};
use crate::solve::tests::solvers;

fn read(vars: &[Term], text: &str) -> Term {
    let env = Env::default();
    let (mut scope, sexpr) = (env.scope(), crate::syntax::parse(text).unwrap());
    vars.iter().for_each(|var| scope.define(var.name(), raise(var)));
    lower(&scope.formula(&sexpr).unwrap())
}

#[test]
fn elimination_gives_the_known_equivalent() {
    let sorts = [("x", Sort::Int), ("y", Sort::Int), ("r", Sort::Real), ("s", Sort::Real), ("b", Sort::Bool)];
    let vars = sorts.map(|(name, sort)| Term::var(name, sort));
    let mut smt = solvers().lease(&Stop::never()).unwrap();
    for (formula, expected) in [
        ("(exists ((k Int)) (and (>= k 0) (= x (* 3 k))))", "(and (>= x 0) (= (mod x 3) 0))"),
        ("(exists ((k Int)) (and (<= x (* 3 k)) (<= (* 3 k) y)))", "(<= x (* 3 (div y 3)))"),
        ("(exists ((k Int)) (and (= (mod k 4) 1) (< x k) (< k y)))", "(< x (+ 1 (* 4 (div (- y 2) 4))))"),
        ("(exists ((k Int)) (and (= (div k 2) x) (> k y)))", "(>= (* 2 x) y)"),
        ("(exists ((t Real)) (and (< r t) (<= t s) (distinct t 0)))", "(< r s)"),
        ("(forall ((t Real)) (=> (and (<= 0 t) (< t 1)) (< (+ r t) s)))", "(<= (+ r 1) s)"),
        ("(exists ((k Int)) (and (< r k) (< k 2)))", "(< r 1)"),
        ("(exists ((t Real)) (and (= (to_int t) x) (> t 0.5)))", "(>= x 0)"),
        ("(exists ((c Bool) (k Int)) (and (> k 0) (=> c b) (= x (ite c k 0))))", "(or (= x 0) (and b (> x 0)))"),
        ("(forall ((k Int)) (exists ((m Int)) (and (> m k) (or (< k x) (> m y)) (<= m (+ k 1)))))", "(>= x y)"),
    ] {
        let result = without_quantifiers(&mut smt, &read(&vars, formula)).unwrap();
        assert!(!result.has_quantifiers());
        assert!(!smt.is_sat(&!result.iff(&read(&vars, expected))).unwrap(), "{formula} gave {result:?}");
    }
}

#[test]
fn a_variable_in_a_product_takes_its_value() {
    let vars = ["x", "y"].map(|name| Term::var(name, Sort::Int));
    let model: Model = vars.iter().cloned().zip([2, 5].map(|n| Value::Num(Num::from(n)))).collect();
    let cube = implicant(&read(&vars, "(or (< y 0) (> (* x y) 7))"), &model).unwrap();
    assert_eq!(project(&cube, &vars[..1], &model), Some(vec![read(&vars, "(>= y 4)")]));
    assert_eq!(implicant(&read(&vars, "(< y 0)"), &model), None);
}

/// Projects onto the first `kept` variables, around a model that the solver picks.
fn assert_projects(vars: &[Term], kept: usize, formula: &str, expected: &str) {
    let mut smt = solvers().lease(&Stop::never()).unwrap();
    let formula = read(vars, formula).nnf();
    let model = smt.find(&formula, vars).unwrap().unwrap();
    let cube = Term::and(project_onto(&formula, |var| vars[..kept].contains(var), &model).unwrap());
    assert!(!smt.is_sat(&!cube.iff(&read(vars, expected))).unwrap(), "{formula:?} gave {cube:?}");
}

#[test]
fn a_definition_that_nothing_uses_leaves_no_case() {
    let vars = ["x", "y", "z"].map(|name| Term::var(name, Sort::Int));
    assert_projects(&vars, 1, "(and (= y (ite (> x 9) 1 2)) (= z (+ x 1)) (> z 0))", "(>= x 0)");
}

#[test]
fn arrays_are_projected_to_their_cells() {
    let array = Sort::array(Sort::Int, Sort::Int);
    let sorts = [("b", array), ("i", Sort::Int), ("j", Sort::Int), ("a", array), ("v", Sort::Int)];
    let vars = sorts.map(|(name, sort)| Term::var(name, sort));
    assert_projects(
        &vars,
        3,
        "(and (= b (store a i v)) (> v 3) (< i j) (= (select a j) v))",
        "(and (< i j) (> (select b i) 3) (= (select b i) (select b j)))",
    );
    assert_projects(&vars, 3, "(and (<= i j) (< (select a i) (select a j)))", "(< i j)");
    assert_projects(&vars, 3, "(and (= i j) (< i (select a i)) (< (select a j) 9))", "(and (= i j) (< i 8))");
}

#[test]
fn a_word_is_replaced_by_a_bound() {
    let vars = ["low", "high", "x"].map(|name| Term::var(name, Sort::BitVec(8)));
    assert_projects(&vars, 2, "(and (bvult low x) (bvule x high))", "(bvult low high)");
}
