//! Random loops that fill an array, against running them; and transfers between its cells.

use super::verdicts::{assert_verdict, has_verdict};
use super::{assert_floor, seeds};
use crate::base::Work;
use crate::portfolio::tests::{deterministic, solver};
use crate::portfolio::{Engine, Settings};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Horn clauses that say that a cell does not have some value after a long loop, and whether they are right.
fn filling(seed: u64) -> (String, bool) {
    let rng = &mut Rng::with_seed(seed);
    let (turns, stride, start, slope) =
        (rng.i64(500..900), rng.choice([-2, -1, 1, 3]).unwrap(), rng.i64(0..9), rng.i64(0..3));
    let cells = BTreeMap::from_iter((0..turns).map(|turn| (start + stride * turn, 7 + slope * turn)));
    let index = start + stride * rng.i64(0..turns + turns / 4) + i64::from(rng.u8(..4) == 0);
    let is_valid = seed % 3 == 2;
    let value = cells.get(&index).copied().unwrap_or(0) + i64::from(is_valid);
    let script = format!(
        "(declare-fun Loop ((Array Int Int) Int) Bool) (assert (Loop ((as const (Array Int Int)) 0) 0))
        (assert (forall ((a (Array Int Int)) (t Int))
            (=> (and (Loop a t) (< t {turns})) (Loop (store a (+ {start} (* {stride} t)) (+ 7 (* {slope} t))) (+ t 1)))))
        (assert (forall ((a (Array Int Int)) (t Int)) (=> (and (Loop a t) (>= t {turns})) (distinct (select a {index}) {value}))))
        (check-sat)"
    );
    (script, is_valid)
}

#[test]
fn a_bug_behind_a_loop_that_fills_an_array_is_found() {
    let (solver, settings) =
        (solver(), Settings { engines: vec![Engine::Unfold], without: vec!["unfold".into()], ..deterministic() });
    let solved = seeds(12)
        .map(filling)
        .filter(|(script, is_valid)| has_verdict(&solver, script, *is_valid, &settings, Work(600)));
    assert_floor("fills", solved.count(), 8);
}

/// Clauses in which an amount moves between two cells, so many times as much arrives, and no cell may exceed the supply.
fn transfers(factor: i64, bounds: &str) -> String {
    format!(
        "(declare-fun Held ((Array Int Int) Int) Bool)
        (assert (forall ((s Int)) (=> (>= s 0) (Held (store ((as const (Array Int Int)) 0) 3 s) s))))
        (assert (forall ((a (Array Int Int)) (b (Array Int Int)) (s Int) (i Int) (j Int) (n Int))
            (=> (and (Held a s) {bounds} (<= 0 n (select a i)) (= b (store a i (- (select a i) n))))
                (Held (store b j (+ (select b j) (* {factor} n))) s))))
        (assert (forall ((a (Array Int Int)) (s Int) (i Int) (j Int))
            (=> (and (Held a s) {bounds} (distinct i j)) (<= (+ (select a i) (select a j)) s))))
        (check-sat)"
    )
}

#[test]
fn transfers_keep_the_total_unless_they_add_to_it() {
    let solver = solver();
    if !solver.solvers().is_z3() {
        return;
    }
    for bounds in ["true", "(<= 0 i 65535) (<= 0 j 65535)"] {
        for (factor, is_valid) in [(1, true), (2, false)] {
            assert_verdict(&solver, &transfers(factor, bounds), is_valid, Work(60_000));
        }
    }
}
