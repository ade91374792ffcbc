use super::{Ground, Unfold};
use crate::game::{NodeId, Piece, Side};
use crate::logic::Term;
use crate::portfolio::testing::Trial;

#[test]
fn a_branching_derivation_is_found() {
    let trial = Trial::new(
        "exists (n: int). Ways n 13 s.t.
         Ways (n: int) (w: int): bool =mu n <= 1 /\\ w = 1 \\/
           (exists (a: int) (b: int). n > 1 /\\ Ways (n - 1) a /\\ Ways (n - 2) b /\\ w = a + b);",
    );
    assert_eq!(trial.verdict(Side::Primal, &mut Unfold::default()), Some(true));
}

#[test]
fn a_witness_lists_only_the_states_of_its_run() {
    let trial = Trial::new(
        "Walk 0 s.t. Walk (x: int): bool =nu x != 60 /\\ (x > 60 \\/ Walk (x + 3)) /\\ (x > 60 \\/ Walk 61);",
    );
    assert_eq!(trial.witness(Side::Dual, &mut Unfold::default()).unwrap().claims.len(), 21);
}

#[test]
fn unfolding_ends_where_nothing_can_be_derived() {
    for body in ["x < 9 /\\ (x = 20 \\/ Far (x + 1))", "Far (x + 1)"] {
        let trial = Trial::new(&format!("Far 0 s.t. Far (x: int): bool =mu {body};"));
        assert_eq!(trial.verdict(Side::Primal, &mut Unfold::default()), None);
    }
}

#[test]
fn a_region_that_is_won_becomes_a_goal() {
    let trial = Trial::new("Runs 0 s.t. Runs (x: int): bool =nu x != 5 /\\ (Runs (x + 1) \\/ Runs (x + 2));");
    let (task, mut unfold) = (trial.task(Side::Primal), Unfold::default());
    assert_eq!(trial.verdict(Side::Primal, &mut unfold), None);
    task.record(vec![Piece::new(NodeId::new(0), task.game.nodes[0].params[0].above(&Term::int(5)))]);
    assert_eq!(trial.verdict(Side::Primal, &mut unfold), Some(true));
}

#[test]
fn a_long_irregular_run_is_played_out() {
    let trial = Trial::new(
        "(declare-pred Hail (Int))
         (assert-equation mu Hail ((n Int)) (or (= n 1) (Hail (ite (= (mod n 2) 0) (div n 2) (+ (* 3 n) 1)))))
         (check-valid (Hail 77031))",
    );
    assert_eq!(trial.verdict(Side::Primal, &mut Ground::default()), Some(true));
    assert_eq!(trial.verdict(Side::Dual, &mut Ground::default()), None);
}

#[test]
fn the_outermost_equation_decides_a_ground_cycle() {
    for (outer, inner, winner) in [("nu", "mu", Side::Primal), ("mu", "nu", Side::Dual)] {
        let trial = Trial::new(&format!(
            "Lap 0 s.t. Lap (x: int): bool ={outer} Step x;
             Step (x: int): bool ={inner} x = 6 /\\ Lap 2 \\/ x < 6 /\\ Step (x + 1);"
        ));
        assert_eq!(trial.verdict(winner, &mut Ground::default()), Some(winner.is_primal()));
        assert_eq!(trial.verdict(winner.opposite(), &mut Ground::default()), None);
    }
}

#[test]
fn calls_under_very_deep_formulas_are_left_alone() {
    for (depth, verdict) in [(20, Some(true)), (5000, None)] {
        let body = format!("{}(Deep (- n 1)){}", "(and (> n -1) (or (= n 0) ".repeat(depth), "))".repeat(depth));
        let script =
            format!("(declare-pred Deep (Int)) (assert-equation mu Deep ((n Int)) {body}) (check-valid (Deep 2))");
        assert_eq!(Trial::new(&script).verdict(Side::Primal, &mut Unfold::default()), verdict);
    }
}
