//! The rules for folds, ranges, arrays and bit-vectors, each with its near misses.

use super::{ACCEPTED, expect, judge, read, verdict_on};
use crate::formats::written;
use crate::kernel::{self, Branch, Fold, Map, Op, Recursion, Sort, Term};
use crate::solve::tests::solvers;

const LIST: &str = "(declare-datatype List ((nil) (cons (head Int) (tail List))))";
const LENGTH: &str = "(fold length ((l List)) Int (match l ((nil 0) ((cons h t) (+ 1 (length t))))))";
const NOT_STRUCTURAL: &str = "after a match or a tester, and use no predicate or quantifier";

fn walk(step: &str) -> String {
    format!(
        "{LIST} (declare-pred Ends (List)) (assert-equation mu Ends ((l List)) (or (= l nil) (Ends {step})))
         (check-valid (forall ((l List)) (Ends l)))"
    )
}

#[test]
fn a_fold_may_be_a_measure_if_it_drops_and_has_a_range() {
    let claim = "(claim Ends ((l List)) true :measure (((length l))))";
    let with_range = |range: &str| format!("valid parity {LENGTH} (range length ((v Int)) {range}) {claim}");
    expect(
        &walk("(tail l)"),
        &[
            (&with_range("(>= v 0)"), ACCEPTED),
            (&format!("valid parity {LENGTH} {claim}"), ACCEPTED),
            (&with_range("(>= v (- 5))"), "claim 1 for Ends does not hold"),
            (&with_range("(>= v 1)"), "the range of length does not hold"),
            (&with_range("(<= v 9)"), "the range of length does not hold"),
            (&with_range("false"), "the range of length does not hold"),
            (&with_range("(> v (length nil))"), "the range of length is no plain formula over its value"),
        ],
    );
    expect(&walk("(cons 0 (tail l))"), &[(&with_range("(>= v 0)"), "claim 1 for Ends does not hold")]);
}

#[test]
fn a_recursion_that_is_not_structural_proves_nothing() {
    let with = |body: &str| {
        format!("valid parity (fold f ((l List)) Int {body}) (claim Ends ((l List)) true :measure (((f l))))")
    };
    expect(
        &walk("l"),
        &[
            (&with("(+ 1 (f l))"), NOT_STRUCTURAL),
            (&with("(+ 1 (f (tail l)))"), NOT_STRUCTURAL),
            (&with("(ite ((_ is cons) l) 0 (+ 1 (f (tail l))))"), NOT_STRUCTURAL),
            (&with("(match l ((nil 0) ((cons h t) (+ 1 (f (cons h t))))))"), NOT_STRUCTURAL),
            (&with("(match l ((nil 0) ((cons h t) (+ 1 (f (tail t))))))"), NOT_STRUCTURAL),
            (&with("(match l ((nil 0) ((cons h t) (ite (exists ((t List)) (< (f t) 0)) 1 (f t)))))"), NOT_STRUCTURAL),
            (&format!("{} (fold g ((l List)) Int (f l))", with("(+ 1 (g l))")), NOT_STRUCTURAL),
            (&with("(match l ((nil 0) ((cons h t) (+ 1 (f t)))))"), "claim 1 for Ends does not hold"),
        ],
    );
}

#[test]
fn the_kernel_itself_refuses_a_call_on_anything_but_a_field() {
    let list = written(&format!("{LIST} (declare-const l List) (check-valid true)")).constants[0].clone();
    let fields = vec![Term::var("h", Sort::Int), Term::var("t", list.sort())];
    for (arg, is_structural) in [(list.clone(), false), (list.fresh_copy(), false), (fields[1].clone(), true)] {
        let fold = Fold::declare("f", vec![list.clone()], Sort::Int);
        let at_nil = Branch { fields: Vec::new(), body: Term::int(0) };
        let at_cons = Branch { fields: fields.clone(), body: Term::of(Op::Fold(fold), [arg]) };
        let group = Map::from_iter([(fold, Recursion { subject: 0, branches: vec![at_nil, at_cons] })]);
        assert_eq!((Fold::define(group), fold.recursion().is_some()), (is_structural, is_structural));
    }
}

#[test]
fn no_solver_is_given_a_recursive_definition() {
    let problem = written(&walk("(tail l)"));
    let text = format!(
        "valid parity {LENGTH} (range length ((v Int)) (>= v 0)) (claim Ends ((l List)) true :measure (((length l))))"
    );
    let script = kernel::export(&problem, &read(&problem, &text).unwrap()).unwrap();
    assert!(script.contains("(declare-fun f") && !script.contains("define-fun"), "{script}");
}

#[test]
fn a_selector_on_the_wrong_constructor_may_have_any_value() {
    let script = |query: &str| format!("{LIST} (check-valid {query})");
    let fails = "the query does not hold";
    expect(&script("(= (head nil) 0)"), &[("valid parity", fails), ("invalid parity", fails)]);
    expect(&script("(= (tail nil) nil)"), &[("valid parity", fails), ("invalid parity", fails)]);
    expect(&script("(= (head nil) (head (tail (cons 1 nil))))"), &[("valid parity", ACCEPTED)]);
}

#[test]
fn a_universal_invariant_is_checked_at_instances() {
    let script = "(set-logic HORN) (declare-fun Fill ((Array Int Int) Int Int) Bool)
        (assert (forall ((a (Array Int Int)) (b Int)) (Fill a b 0)))
        (assert (forall ((a (Array Int Int)) (b Int) (i Int)) (=> (Fill a b i) (Fill (store a (+ b (* 4 i)) 7) b (+ i 1)))))
        (assert (forall ((a (Array Int Int)) (b Int) (i Int) (j Int))
          (=> (and (Fill a b i) (<= 0 j) (< j i)) (= (select a (+ b (* 4 j))) 7))))
        (check-sat)";
    let claim = |bound: &str| {
        format!(
            "valid parity (claim (not Fill) ((a (Array Int Int)) (b Int) (i Int))
               (and (<= 0 k) ({bound} k i) (distinct (select a (+ b (* 4 k))) 7)) :ghost ((k Int)))"
        )
    };
    let problem = written(script);
    assert_eq!(verdict_on(&problem, &claim("<")).quantified_obligations(), 0);
    assert_ne!(judge(&problem, &read(&problem, &claim("<=")).unwrap(), &solvers()), ACCEPTED);
}

#[test]
fn a_bit_vector_measure_must_not_wrap() {
    let script = |step: &str| {
        format!(
            "(declare-pred Ends ((_ BitVec 32)))
             (assert-equation mu Ends ((x (_ BitVec 32))) (or (= x #x00000000) (Ends (bvsub x {step}))))
             (check-valid (forall ((x (_ BitVec 32))) (Ends x)))"
        )
    };
    let witness = "valid parity (claim Ends ((x (_ BitVec 32))) true :measure (((bv2nat x))))";
    expect(&script("#x00000001"), &[(witness, ACCEPTED)]);
    for step in ["#x00000002", "#x00000000"] {
        expect(&script(step), &[(witness, "claim 1 for Ends does not hold")]);
    }
}
