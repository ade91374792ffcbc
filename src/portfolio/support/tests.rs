use super::{evict_false_pieces, trimmed};
use crate::base::{Stop, Work};
use crate::certify::conclude;
use crate::formats::problem;
use crate::game::{NodeId, Piece, Side};
use crate::games::Iterate;
use crate::logic::{Problem, Term};
use crate::model::Task;
use crate::portfolio::Solver;
use crate::portfolio::games::{GamePair, plain_game};
use crate::portfolio::tests::{deterministic, solver};
use crate::properties::finite::System;

const DOWN: &str = "(declare-pred Down (Int)) (assert-equation mu Down ((x Int)) (or (= x 0) (Down (- x 1))))";

struct Case {
    problem: Problem,
    pair: GamePair,
    solver: Solver,
}

impl Case {
    fn new(text: &str) -> Case {
        let problem = problem(text);
        Case { pair: GamePair::new(plain_game(&problem, &deterministic())), problem, solver: solver() }
    }

    fn task(&self, side: Side) -> Task<'_> {
        self.pair.task(side, self.solver.solvers(), 0)
    }

    /// Whether the kernel accepts all of the side's pieces as a proof.
    fn is_proved(&self, task: &Task) -> bool {
        conclude(&self.problem, task.game, &task.proof_with_ledger(Vec::new()), task.solvers, &Stop::never()).is_ok()
    }
}

/// Records that the first node's first parameter lies in the range, and is its own measure.
fn record_range(task: &Task, least: i64, most: i64) {
    let node = NodeId::new(0);
    let x = &task.game.nodes[node].params[0];
    let region = Term::and([x.at_least(&Term::int(least)), x.at_most(&Term::int(most))]);
    task.record(vec![Piece { measure: vec![vec![x.clone()]], ..Piece::new(node, region) }]);
}

#[test]
fn a_proof_keeps_the_pieces_that_the_query_rests_on() {
    let case = Case::new(&format!("{DOWN} (check-valid (Down 15))"));
    let task = case.task(Side::Primal);
    for (least, most) in [(0, 9), (-9, -1), (10, 19), (20, 29)] {
        record_range(&task, least, most);
    }
    let whole = task.proof_with_ledger(Vec::new());
    assert!(!case.is_proved(&task), "the second piece is false");
    let proof = trimmed(&task, &whole, || true, &Stop::never()).unwrap();
    let needed = [whole.pieces[0].clone(), whole.pieces[2].clone()];
    assert!(needed.iter().all(|piece| proof.pieces.contains(piece)));
    // cvc5's cores may hold every assumption.
    if task.solvers.is_z3() {
        assert_eq!(proof.pieces, needed);
        assert!(conclude(&case.problem, task.game, &proof, task.solvers, &Stop::never()).is_ok());
    }
    assert_eq!(trimmed(&task, &whole, || false, &Stop::never()).unwrap(), whole);
}

#[test]
fn a_refutation_keeps_the_pieces_of_one_counterexample() {
    let case = Case::new(&format!("{DOWN} (check-valid (forall ((n Int)) (=> (> n (- 5)) (Down n))))"));
    let (task, node) = (case.task(Side::Dual), NodeId::new(0));
    for bound in [-100, 0] {
        task.record(vec![Piece::new(node, task.game.nodes[node].params[0].below(&Term::int(bound)))]);
    }
    let whole = task.proof_with_ledger(Vec::new());
    assert_eq!(trimmed(&task, &whole, || true, &Stop::never()).unwrap().pieces, whole.pieces[1..]);
}

#[test]
fn a_false_piece_is_evicted_with_those_that_rest_on_it() {
    let case = Case::new(&format!("{DOWN} (check-valid (Down 15))"));
    let task = case.task(Side::Primal);
    for (least, most) in [(0, 9), (-9, -5), (-4, -4), (10, 19)] {
        record_range(&task, least, most);
    }
    let (before, version) = (task.ledger.pieces(Side::Primal), task.ledger.version());
    assert!(!case.is_proved(&task));
    assert_eq!(evict_false_pieces(&task, &Stop::never()), 2);
    assert!(task.ledger.pieces(Side::Primal).keys().eq(before.keys().step_by(3)));
    assert!(case.is_proved(&task) && task.ledger.version() > version);
    assert_eq!(evict_false_pieces(&task, &Stop::never()), 0);
}

#[test]
fn pieces_and_evictions_cross_between_a_game_and_its_simplification() {
    // Simplification finds that `step` is always 1, and drops it.
    let case = Case::new(
        "(declare-pred Down (Int Int))
         (assert-equation mu Down ((x Int) (step Int)) (or (<= x 0) (Down (- x step) step)))
         (check-valid (forall ((n Int)) (=> (<= 0 n 19) (Down n 1))))",
    );
    let simplified = case.pair.refined(&Stop::never()).unwrap();
    let (coarse, fine) = (case.task(Side::Primal), simplified.task(Side::Primal, case.solver.solvers(), 0));
    let node = NodeId::new(0);
    let [x, step] = &coarse.game.nodes[node].params[..] else { unreachable!() };
    assert_eq!(fine.game.nodes[node].params.len(), 1);

    let region = Term::and([x.at_most(&Term::int(9)), step.above(&Term::int(0))]);
    coarse.record(vec![Piece { measure: vec![vec![x + step]], ..Piece::new(node, region) }]);
    assert_eq!(fine.won(node), x.at_most(&Term::int(9)));
    assert!(!case.is_proved(&coarse) && !case.is_proved(&fine));
    record_range(&fine, 10, 19);
    assert!(case.is_proved(&coarse) && case.is_proved(&fine));

    record_range(&fine.opposite(), 3, 4);
    assert!(!coarse.lost(node).is_false());
    assert_eq!(evict_false_pieces(&coarse.opposite(), &Stop::never()), 1);
    assert!(fine.lost(node).is_false());
}

#[test]
fn what_an_engine_records_on_one_game_holds_on_the_other() {
    let mut proved = 0;
    for seed in 0..40 {
        let system = System::random(seed / 2);
        let case = Case::new(&system.script());
        let stop = Stop::never().with_budget(Work(2000));
        let inlined = GamePair::new(case.pair.primal.inlined(&stop).unwrap());
        let simplified = inlined.refined(&stop).unwrap();
        let mut tasks = [&inlined, &simplified].map(|pair| pair.task(Side::Primal, case.solver.solvers(), 0));
        tasks.rotate_left(seed as usize % 2);
        let [writer, reader] = tasks;
        if Iterate::default().settle_all(&writer, &stop).is_ok() && reader.ledger.size() > 0 {
            let winner = if system.is_valid() { reader } else { reader.opposite() };
            assert!(case.is_proved(&winner), "{}", system.script());
            assert_eq!(evict_false_pieces(&winner.opposite(), &Stop::never()), 0, "{}", system.script());
            proved += 1;
        }
    }
    assert!(proved >= 20, "only {proved} systems were settled");
}
