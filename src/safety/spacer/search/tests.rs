use super::{Spacer, Tuning};
use crate::base::Stop;
use crate::game::{NodeId, Piece, Side};
use crate::logic::Term;
use crate::model::clauses::Purpose;
use crate::portfolio::testing::Trial;

/// Without z3 there is no Spacer, and so no verdict.
fn assert_verdict(trial: &Trial, deriving: Side, search: &mut Spacer, expected: bool) {
    assert_eq!(trial.verdict(deriving, search), trial.solvers.is_z3().then_some(expected));
}

#[test]
fn models_and_refutations_become_witnesses_in_both_directions() {
    for (level, is_safe) in [("(- 1.5)", false), ("1.5", true)] {
        let trial = Trial::new(&format!(
            "(declare-fun open () Bool) (declare-fun tank (Int Real Bool) Bool)
             (assert open)
             (assert (=> open (tank 0 0 true)))
             (assert (forall ((n Int) (h Real) (b Bool)) (=> (tank n h b) (tank (- n 1) (- h 0.5) (not b)))))
             (assert (forall ((n Int) (b Bool)) (=> (tank n {level} b) false)))
             (check-sat)"
        ));
        for reversed in [false, true] {
            assert_verdict(&trial, Side::Dual, &mut Spacer::new([Tuning { reversed, ..Tuning::default() }]), is_safe);
        }
    }
}

#[test]
fn a_conjunction_of_many_choices_is_not_multiplied_out() {
    let choices: Vec<String> = (0..12).map(|step| format!("(Up (x + {step}) \\/ Up ({step} - x))")).collect();
    for (bound, is_valid) in [("x > 0", true), ("x = 0", false)] {
        let query = format!("exists (x: int). {bound} /\\ {}", choices.join(" /\\ "));
        let trial = Trial::new(&format!("{query} s.t. Up (x: int): bool =mu x = 3 \\/ Up (x - 1);"));
        assert_verdict(&trial, Side::Primal, &mut Spacer::new([Tuning::default()]), is_valid);
    }
}

#[test]
fn calls_that_fit_no_clause_wait_for_the_ledger() {
    let trial = Trial::new(
        "exists (x: int). Stays x /\\ Up x s.t.
         Stays (x: int): bool =nu x > 4 /\\ (forall (y: int). y > x => Stays y);
         Up (x: int): bool =mu x = 3 \\/ Up (x - 1);",
    );
    let mut spacer = Spacer::new([Tuning::default()]);
    assert_eq!(trial.verdict(Side::Primal, &mut spacer), None);
    let task = trial.task(Side::Primal);
    task.record(vec![Piece::new(NodeId::new(0), task.game.nodes[0].params[0].above(&Term::int(4)))]);
    assert_verdict(&trial, Side::Primal, &mut spacer, true);
}

#[test]
fn a_clause_that_assumes_its_own_head_is_left_out() {
    let trial = Trial::new(
        "(declare-fun at (Int Int) Bool)
         (assert (at 0 0))
         (assert (forall ((pc Int) (x Int)) (=> (and (at pc x) (at x pc)) (at pc x))))
         (assert (forall ((x Int)) (=> (at 2 x) (at 2 x))))
         (assert (forall ((x Int)) (=> (at 0 x) (at 2 x))))
         (assert (forall ((pc Int)) (=> (at pc 1) false)))
         (check-sat)",
    );
    let clauses = trial.task(Side::Dual).clauses(Purpose::Solve, &Stop::never()).unwrap().unwrap();
    assert_eq!(clauses.clauses.len(), 3);
    assert_verdict(&trial, Side::Dual, &mut Spacer::new([Tuning::default()]), true);
}
