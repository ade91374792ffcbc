//! The facts about counts and sums, each with its near misses, and random formulas against brute force.

use super::read;
use crate::base::Stop;
use crate::certify::check;
use crate::formats::written;
use crate::solve::Solvers;
use crate::solve::tests::solvers;
use fastrand::Rng;
use std::time::Duration;

const DECLARATIONS: &str = "(declare-finite-sort S) (declare-const c S) (declare-const d S)
    (declare-const p (Array S Bool)) (declare-const q (Array S Bool)) (declare-const w (Array S Int))
    (declare-const a (Array Int Int)) (declare-const k Int) (declare-const n Int)
    (define-fun count ((set (Array S Bool))) Int (count-over ((x S)) (select set x)))
    (define-const all Int (count-over ((x S)) true))
    (define-fun total ((cells (Array S Int))) Int (sum-over ((x S)) (select cells x)))
    (define-fun below ((cells (Array Int Int)) (end Int)) Int (sum-between ((i Int)) 0 end (select cells i)))";

fn is_accepted_within(seconds: u64, formula: &str, solvers: &Solvers) -> bool {
    let problem = written(&format!("{DECLARATIONS} (check-valid {formula})"));
    let stop = Stop::never().within(Duration::from_secs(seconds));
    check(&problem, read(&problem, "valid parity").unwrap(), solvers, &stop).is_ok()
}

fn is_accepted(formula: &str, solvers: &Solvers) -> bool {
    is_accepted_within(120, formula, solvers)
}

/// A near miss with a quantifier may stay undecided, so it gets only some times as long as a truth needs.
#[track_caller]
fn assert_rule(truth: &str, near_misses: &[&str]) {
    let solvers = solvers();
    // cvc5 gives up on many quantified facts.
    assert!(!solvers.is_z3() || is_accepted(truth, &solvers), "{truth}");
    near_misses.iter().for_each(|formula| assert!(!is_accepted_within(3, formula, &solvers), "{formula}"));
}

#[test]
fn a_sum_changes_by_the_cells_that_differ() {
    assert_rule(
        "(= (total (store w c k)) (+ (total w) (- k (select w c))))",
        &[
            "(= (total (store w c k)) (+ (total w) k))",
            "(= (total (store (store w c 0) d 0)) (- (total w) (select w c) (select w d)))",
        ],
    );
    assert_rule(
        "(=> (<= 0 k (- n 1)) (= (below (store a k 0) n) (- (below a n) (select a k))))",
        &["(=> (<= 0 k n) (= (below (store a k 0) n) (- (below a n) (select a k))))"],
    );
}

#[test]
fn a_range_grows_by_its_last_term_and_is_empty_below_its_start() {
    assert_rule(
        "(=> (>= n 0) (= (below a (+ n 1)) (+ (below a n) (select a n))))",
        &["(= (below a (+ n 1)) (+ (below a n) (select a n)))"],
    );
    assert_rule("(=> (<= n 0) (= (below a n) 0))", &["(=> (<= n 1) (= (below a n) 0))"]);
    assert_rule(
        "(=> (>= n 0) (= (sum-between ((i Int)) 0 n 3) (* 3 n)))",
        &["(= (sum-between ((i Int)) 0 n 3) (* 3 n))"],
    );
}

#[test]
fn a_sum_of_terms_that_are_no_smaller_is_no_smaller() {
    let included = "(forall ((x S)) (=> (select p x) (select q x)))";
    assert_rule(
        &format!("(=> {included} (<= (count p) (count q)))"),
        &[&format!("(=> {included} (< (count p) (count q)))"), &format!("(=> (<= (count p) (count q)) {included})")],
    );
}

#[test]
fn a_sum_of_non_negative_terms_bounds_each() {
    assert_rule(
        "(=> (forall ((x S)) (>= (select w x) 0)) (<= (select w c) (total w)))",
        &[
            "(<= (select w c) (total w))",
            "(=> (forall ((x S)) (>= (select w x) 0)) (<= (+ (select w c) (select w d)) (total w)))",
        ],
    );
}

#[test]
fn two_counts_that_exceed_the_whole_share_an_element() {
    let share = "(exists ((x S)) (and (select p x) (select q x)))";
    assert_rule(
        &format!("(=> (> (+ (count p) (count q)) all) {share})"),
        &[&format!("(=> (>= (+ (count p) (count q)) all) {share})")],
    );
}

#[test]
fn only_a_finite_sort_has_a_least_term() {
    let has_least = |sort: &str, array: &str, mention: &str| {
        format!(
            "(or (distinct {mention} {mention}) (exists ((x {sort})) (forall ((y {sort})) (<= (select {array} x) (select {array} y)))))"
        )
    };
    assert_rule(
        &has_least("S", "w", "(sum-over ((x S)) (ite true (select w x) (select w x)))"),
        &[&has_least("Int", "a", "(sum-between ((x Int)) 0 n (ite true (select a x) (select a x)))")],
    );
}

/// The sets `p` and `q` as bits, the elements `c` and `d`, and the size.
type Structure = (u8, u8, u8, u8, u8);
/// A set, as text and as code.
type Subset = (&'static str, fn(Structure) -> u8);

const SUBSETS: [Subset; 7] = [
    ("(count p)", |(p, ..)| p),
    ("(count q)", |(_, q, ..)| q),
    ("all", |(.., size)| (1 << size) - 1),
    ("(count (store p c true))", |(p, _, c, ..)| p | 1 << c),
    ("(count (store (store p c false) d true))", |(p, _, c, d, _)| p & !(1 << c) | 1 << d),
    ("(count-over ((x S)) (and (select p x) (select q x)))", |(p, q, ..)| p & q),
    ("(count-over ((x S)) (or (= x c) (= x d)))", |(_, _, c, d, _)| 1 << c | 1 << d),
];

fn structures() -> impl Iterator<Item = Structure> {
    let pairs = |count: u8| (0..count).flat_map(move |one| (0..count).map(move |other| (one, other)));
    let of_size =
        move |size: u8| pairs(1u8 << size).flat_map(move |(p, q)| pairs(size).map(move |(c, d)| (p, q, c, d, size)));
    (1..=4).flat_map(of_size)
}

#[test]
fn a_bound_on_a_difference_of_counts_is_accepted_only_if_it_holds() {
    let (solvers, rng) = (solvers(), &mut Rng::with_seed(0));
    let mut accepted = 0;
    for _ in 0..10 {
        let [(one, left), (other, right)] = [(); 2].map(|()| rng.choice(SUBSETS).unwrap());
        let difference = |structure| left(structure).count_ones() as i32 - right(structure).count_ones() as i32;
        let largest = structures().map(difference).max().unwrap();
        let formula = |bound: i32| format!("(<= (- {one} {other}) {bound})");
        assert!(!is_accepted(&formula(largest - 1), &solvers), "{}", formula(largest - 1));
        // A difference that grows with the size has no bound.
        let is_bounded = structures().filter(|structure| structure.4 < 4).map(difference).max() == Some(largest);
        let is_proved = is_accepted(&formula(largest), &solvers);
        assert!(is_bounded || !is_proved, "{}", formula(largest));
        accepted += usize::from(is_proved);
    }
    assert!(accepted >= 3 || !solvers.is_z3(), "{accepted}");
}
