//! Random protocols of three processes, with an array over them, a message that may be absent, and a counter that
//! nothing reads.

use super::seeds;
use super::verdicts::assert_verdict;
use crate::base::Work;
use crate::kernel::graph::closure;
use crate::portfolio::tests::solver;
use fastrand::Rng;

const PROCESSES: usize = 3;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct State {
    /// Idle, waiting or busy.
    at: [u8; PROCESSES],
    wire: Option<bool>,
}

/// About the state and the process `p`, as text and as code.
type Guard = (&'static str, fn(State, usize) -> bool);
type Update = (&'static str, fn(State, usize) -> State);

const GUARDS: [Guard; 7] = [
    ("(= (select at p) idle)", |state, p| state.at[p] == 0),
    ("(= (select at p) waiting)", |state, p| state.at[p] == 1),
    ("(distinct (select at p) idle)", |state, p| state.at[p] != 0),
    ("(forall ((q Proc)) (distinct (select at q) busy))", |state, _| !state.at.contains(&2)),
    ("(exists ((q Proc)) (and (distinct p q) (= (select at q) waiting)))", |state, p| {
        (0..PROCESSES).any(|q| q != p && state.at[q] == 1)
    }),
    ("(= wire quiet)", |state, _| state.wire.is_none()),
    ("(and (distinct wire quiet) (bit wire))", |state, _| state.wire == Some(true)),
];

const MOVES: [Update; 3] = [
    ("(at (store at p idle))", |state, p| state.moved(p, 0)),
    ("(at (store at p waiting))", |state, p| state.moved(p, 1)),
    ("(at (store at p busy))", |state, p| state.moved(p, 2)),
];

const SIGNALS: [Update; 3] = [
    ("(turns (+ turns 1))", |state, _| state),
    ("(wire quiet)", |state, _| State { wire: None, ..state }),
    ("(wire (frame (= (select at p) idle)))", |state, p| State { wire: Some(state.at[p] == 0), ..state }),
];

impl State {
    fn moved(mut self, process: usize, place: u8) -> State {
        self.at[process] = place;
        self
    }
}

/// A script that asks whether at most one process is ever busy, and the answer.
pub(super) fn random(seed: u64) -> (String, bool) {
    let mut rng = Rng::with_seed(seed);
    let mut guard = || GUARDS[rng.usize(..GUARDS.len())];
    let guards = [[GUARDS[0], guard()], [guard(), guard()], [GUARDS[1], guard()], [guard(), guard()]];
    let targets = [1, 1, 2, 0];
    let actions = Vec::from_iter(
        guards.into_iter().zip(targets).map(|(guards, to)| (guards, MOVES[to], SIGNALS[rng.usize(..3)])),
    );

    let mut script = String::from(
        "(declare-datatype Proc ((p1) (p2) (p3))) (declare-datatype Place ((idle) (waiting) (busy)))
        (declare-datatype Wire ((quiet) (frame (bit Bool))))
        (declare-system S ((at (Array Proc Place)) (wire Wire) (turns Int))
            (and (= at ((as const (Array Proc Place)) idle)) (= wire quiet) (= turns 0)))\n",
    );
    for (number, ([one, other], step, signal)) in actions.iter().enumerate() {
        script +=
            &format!("(define-action S a{number} ((p Proc)) (and {} {}) ({} {}))\n", one.0, other.0, step.0, signal.0);
    }
    script +=
        "(check-property S (always (forall ((p Proc) (q Proc)) (=> (= (select at p) (select at q) busy) (= p q)))))";

    let reached = closure([State::default()], |state: State| {
        let mut successors = Vec::new();
        for (guards, step, signal) in &actions {
            let enabled = (0..PROCESSES).filter(|&p| guards.iter().all(|guard| guard.1(state, p)));
            successors.extend(enabled.map(|p| step.1(signal.1(state, p), p)));
        }
        successors
    });
    (script, reached.iter().all(|state| state.at.iter().filter(|&&place| place == 2).count() <= 1))
}

#[test]
fn protocols_over_an_array_of_processes_get_their_verdict() {
    let (solver, cases) = (solver(), Vec::from_iter(seeds(24).map(|seed| random(100 + seed))));
    assert!([true, false].iter().all(|verdict| cases.iter().any(|(_, is_valid)| is_valid == verdict)));
    for (script, is_valid) in cases {
        assert_verdict(&solver, &script, is_valid, Work(60_000));
    }
}
