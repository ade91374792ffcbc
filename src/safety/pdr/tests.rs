use super::cube::Cube;
use super::{Pdr, search};
use crate::base::{Halt, Stop, Work};
use crate::game::{NodeId, Side};
use crate::logic::{Sort, Term};
use crate::model::Search;
use crate::model::system::TransitionSystem;
use crate::portfolio::testing::Trial;
use crate::solve::tests::solvers;

/// The checked verdict on Horn clauses, which is `true` if they have a solution.
fn verdict(clauses: &str) -> bool {
    Trial::new(&format!("(set-logic HORN) {clauses} (check-sat)"))
        .verdict(Side::Dual, &mut search::Pdr::default())
        .unwrap()
}

/// `x` counts up from zero, and `y` twice as fast.
fn two_counters() -> (Pdr, [Term; 2]) {
    let [x, y, next_x, next_y] = ["x", "y", "x'", "y'"].map(|name| Term::var(name, Sort::Int));
    let system = TransitionSystem {
        initial: Term::and([x.equals(&Term::int(0)), y.equals(&Term::int(0))]),
        step: Term::and([next_x.equals(&(&x + &Term::int(1))), next_y.equals(&(&y + &Term::int(2)))]),
        goal: Term::bool(false),
        vars: vec![x.clone(), y.clone()],
        next: vec![next_x, next_y],
    };
    (Pdr::new(system, Vec::new()), [x, y])
}

#[test]
fn a_cube_includes_those_with_more_literals_or_tighter_bounds() {
    let (x, flag) = (Term::var("x", Sort::Real), Term::var("flag", Sort::Bool));
    let cubes = [
        Cube::from_iter([x.at_least(&Term::int(1))]),
        Cube::from_iter([x.above(&Term::int(1))]),
        Cube::from_iter([x.above(&Term::int(1)), flag.clone()]),
        Cube::from_iter([x.at_least(&Term::int(2)), flag]),
    ];
    for (wider, narrower) in (0..4).flat_map(|wider| (0..4).map(move |narrower| (wider, narrower))) {
        assert_eq!(cubes[wider].includes(&cubes[narrower]), wider <= narrower);
    }
    assert!(!Cube::from_iter([x.at_most(&Term::int(5))]).includes(&cubes[0]));
}

#[test]
fn one_search_serves_several_targets_and_survives_stops() {
    let (solvers, (mut pdr, [x, y])) = (solvers(), two_counters());
    let mut reach = |target: Term| {
        let mut slices = (0..14).map(|doublings| Stop::never().with_budget(Work(1 << doublings)));
        slices
            .find_map(|stop| Some(pdr.reach(&target, &solvers, &stop)).filter(|end| *end != Err(Halt::Stopped)))
            .unwrap()
    };
    let path = Vec::from_iter((0..=3).map(|steps| vec![Term::int(steps), Term::int(2 * steps)]));
    assert_eq!(reach(Term::or([x.below(&Term::int(0)), y.equals(&Term::int(6))])), Ok(Some(path)));
    let apart = Term::and([x.above(&Term::int(0)), y.at_most(&Term::int(0))]);
    assert_eq!(reach(apart.clone()), Ok(None));
    let (invariant, mut smt) = (Term::and(pdr.invariant.clone()), solvers.lease(&Stop::never()).unwrap());
    let escapes = Term::and([invariant.clone(), pdr.system.step.clone(), !pdr.system.primed(&invariant)]);
    for flaw in [escapes, Term::and([pdr.system.initial.clone(), !&invariant]), Term::and([invariant, apart])] {
        assert!(!smt.is_sat(&flaw).unwrap());
    }
}

#[test]
fn nonlinear_clauses_get_solutions_and_derivations() {
    for (goal, is_safe) in [("(< r (- n 1))", true), ("(and (= n 6) (= r 8))", false), ("(and (= n 6) (= r 9))", true)]
    {
        let clauses = format!(
            "(declare-fun fib (Int Int) Bool)
             (assert (forall ((n Int)) (=> (<= 0 n 1) (fib n n))))
             (assert (forall ((n Int) (a Int) (b Int)) (=> (and (> n 1) (fib (- n 1) a) (fib (- n 2) b)) (fib n (+ a b)))))
             (assert (forall ((n Int) (r Int)) (=> (and (fib n r) {goal}) false)))"
        );
        assert_eq!(verdict(&clauses), is_safe, "{goal}");
    }
}

#[test]
fn linear_clauses_of_several_relations_are_read_in_either_direction() {
    for (end, is_safe) in [("(< x 0)", true), ("(= x 0)", false)] {
        let clauses = format!(
            "(declare-fun up (Int) Bool) (declare-fun down (Int) Bool)
             (assert (up 0))
             (assert (forall ((x Int)) (=> (and (up x) (< x 3)) (up (+ x 1)))))
             (assert (forall ((x Int)) (=> (and (up x) (>= x 3)) (down x))))
             (assert (forall ((x Int)) (=> (and (down x) (> x 0)) (down (- x 1)))))
             (assert (forall ((x Int)) (=> (and (down x) {end}) false)))"
        );
        assert_eq!(verdict(&clauses), is_safe, "{end}");
    }
    for (least, is_safe) in [(0, true), (1, false)] {
        let trial = Trial::new(&format!(
            "Up 0 s.t. Up (x: int): bool =nu (x >= 3 \\/ Up (x + 1)) /\\ (x < 3 \\/ Down x);
             Down (x: int): bool =nu x >= {least} /\\ (x <= 0 \\/ Down (x - 1));"
        ));
        assert_eq!(trial.verdict(Side::Dual, &mut search::Pdr::default()), Some(is_safe));
    }
}

#[test]
fn lemmas_speak_of_cells_and_words_and_not_of_their_values() {
    let cells = "(declare-fun P ((Array Int Int) Int) Bool)
        (assert (forall ((a (Array Int Int)) (k Int)) (=> (>= (select a k) 0) (P a k))))
        (assert (forall ((a (Array Int Int)) (k Int) (i Int)) (=> (P a k) (P (store a i (+ (select a i) 1)) k))))
        (assert (forall ((a (Array Int Int)) (k Int)) (=> (and (P a k) (< (select a k) (- 5))) false)))";
    let words = "(declare-fun P ((_ BitVec 16) (_ BitVec 16)) Bool)
        (assert (forall ((n (_ BitVec 16))) (P #x0000 n)))
        (assert (forall ((x (_ BitVec 16)) (n (_ BitVec 16)) (y (_ BitVec 16))) (=> (and (P x n) (bvule y n)) (P y n))))
        (assert (forall ((x (_ BitVec 16)) (n (_ BitVec 16)) (z (_ BitVec 16))) (=> (and (P x n) (bvult n z) (bvule z x)) false)))";
    assert!([cells, words].iter().all(|clauses| verdict(clauses)));
}

#[test]
fn a_part_of_the_goal_is_published_while_another_is_open() {
    let trial = Trial::new(
        "(set-logic HORN) (declare-fun P (Int) Bool) (declare-fun Q (Int) Bool)
         (assert (P 0))
         (assert (forall ((x Int)) (=> (P x) (P (+ x 1)))))
         (assert (forall ((x Int)) (=> (P x) (Q x))))
         (assert (forall ((x Int)) (=> (and (Q x) (or (< x 0) (= x 1000000))) false)))
         (check-sat)",
    );
    let (task, mut pdr) = (trial.task(Side::Dual), search::Pdr::default());
    let is_published = |node| !task.lost(NodeId::new(node)).is_false();
    for _ in 0..100 {
        assert_eq!(pdr.run(&task, &Stop::never().with_budget(Work(50))), Err(Halt::Stopped));
        if is_published(0) && is_published(1) {
            return assert!(pdr.progress() > Some(0));
        }
    }
    panic!("no invariant reached the ledger");
}
