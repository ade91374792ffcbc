use super::Cegis;
use crate::base::{Halt, Stop, Work};
use crate::game::{Proof, Side};
use crate::games::cegis::tuning::LAST_QUERY_LIMIT;
use crate::games::transform::Method;
use crate::kernel::{self, Witness};
use crate::logic::Term;
use crate::model::{Search, Task};
use crate::portfolio::testing::{Trial, verdict_of};

const SINGLE: [Method; 4] = [Method::Parity, Method::WellFounded, Method::Disjunctive, Method::Counter];

/// A least fixed point outside a greatest one, which may loop for ever between two visits.
const OUTER_LEAST: &str = r"forall (n: int). X n s.t.
    X (x: int): bool =mu x <= 0 \/ Y x 0;
    Y (x: int) (y: int): bool =nu y >= 0 /\ Y x (y + x) /\ X (x - 1);";

/// A least fixed point that is entered again and again, with ever more to do.
const INNER_LEAST: &str = r"X 0 s.t.
    X (x: int): bool =nu Y x x;
    Y (x: int) (y: int): bool =mu y = 0 /\ X (x + 1) \/ y != 0 /\ Y x (y - 1);";

fn prove_as_written(text: &str, method: Method) -> Witness<Term> {
    let witness = Trial::new(text).witness(Side::Primal, &mut Cegis::new(method, true));
    witness.unwrap_or_else(|| panic!("{method} gave up on {text}"))
}

#[test]
fn the_papers_running_example_is_decided_by_every_method_and_switch() {
    for (method, scc) in Method::ALL.map(|method| (method, true)).into_iter().chain([(Method::Parity, false)]) {
        for (start, expected) in [("1", true), ("(-1)", false)] {
            let text = format!(
                r"X1 {start} s.t.
                X1 (x: int): bool =nu X1 (x + 1) /\ X2 x 0;
                X2 (x: int) (y: int): bool =mu x = y \/ X2 x (y + 1);"
            );
            assert_eq!(verdict_of(|| Cegis::new(method, scc), &text), expected, "{method}, {scc}");
        }
    }
}

#[test]
fn every_method_handles_both_nestings() {
    for method in SINGLE {
        assert!(verdict_of(|| Cegis::new(method, true), OUTER_LEAST));
        assert!(verdict_of(|| Cegis::new(method, true), INNER_LEAST));
    }
}

#[test]
fn the_earlier_methods_witnesses_remember_visits() {
    let last_visit = prove_as_written(OUTER_LEAST, Method::WellFounded);
    assert!(last_visit.claims.iter().any(|claim| !claim.ghosts.is_empty()));
    let all_visits = prove_as_written(OUTER_LEAST, Method::Disjunctive);
    assert!(matches!(all_visits.method, kernel::Method::Disjunctive { .. }));
}

#[test]
fn a_disjunctive_witness_may_speak_of_constants() {
    let text = "(declare-const top Int) (declare-pred Up (Int))
        (assert-equation mu Up ((x Int)) (or (>= x top) (Up (+ x 1))))
        (check-valid (Up 0))";
    assert!(matches!(prove_as_written(text, Method::Disjunctive).method, kernel::Method::Disjunctive { .. }));
}

#[test]
fn calls_still_descend_when_narrowing_splits_a_component() {
    let text = r"forall (n: int). X n s.t.
        X (x: int): bool =mu x >= 1 \/ Y x /\ X (x + 1);
        Y (x: int): bool =mu x <= 0 /\ (x <= -3 \/ Y (x - 1)) \/ x >= 5 /\ X 1;";
    for method in SINGLE {
        assert!(prove_as_written(text, method).valid);
    }
}

#[test]
fn templates_grow_to_pieces_components_choices_and_fractions() {
    for text in [
        r"forall (n: int). X n s.t. X (x: int): bool =mu x = 0 \/ x > 0 /\ X (x - 1) \/ x < 0 /\ X (x + 1);",
        r"forall (m: int) (n: int). X m n s.t.
          X (x: int) (y: int): bool =mu x <= 0 \/ y <= 0 \/ X x (y - 1) /\ (forall (z: int). X (x - 1) z);",
        r"X 0 s.t. X (x: int): bool =nu exists (y: int). y > x /\ X y;",
        r"forall (r: real). X r s.t. X (x: real): bool =mu x <= 0.0 \/ X (x - 0.25);",
    ] {
        assert!(prove_as_written(text, Method::Parity).valid);
    }
}

#[test]
fn an_inequality_that_no_qualifier_offers_is_fitted() {
    let text = r"forall (n: int). X n (2 * n) s.t.
        X (x: int) (y: int): bool =nu (x != 0 \/ y >= 0) /\ X (x + 1) (y + 2);";
    assert!(prove_as_written(text, Method::Parity).valid);
}

#[test]
fn contradictory_examples_end_the_search() {
    let text = r"X 0 s.t. X (x: int): bool =mu x > 5 \/ X (1 - x);";
    assert_eq!(Trial::new(text).verdict(Side::Primal, &mut Cegis::new(Method::Auto, true)), None);
}

#[test]
fn a_search_goes_on_after_each_time_slice() {
    struct InSlices(Cegis);
    impl Search for InSlices {
        fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
            assert_eq!(self.0.run(task, &stop.with_budget(Work(0))), Err(Halt::Stopped));
            let mut turns = (0..18).map(|doublings| self.0.run(task, &stop.with_budget(Work(1 << doublings))));
            turns.find(|result| *result != Err(Halt::Stopped)).unwrap_or(Err(Halt::Stopped))
        }
    }
    assert_eq!(
        Trial::new(OUTER_LEAST).verdict(Side::Primal, &mut InSlices(Cegis::new(Method::Auto, true))),
        Some(true)
    );
}

#[test]
fn the_limit_of_a_query_stays_usable_however_often_the_solver_gives_up() {
    let mut cegis = Cegis::new(Method::Parity, true);
    (0..10_000).for_each(|_| cegis.ease_queries());
    assert_eq!(cegis.query_limit, LAST_QUERY_LIMIT);
    assert_eq!(Trial::new(INNER_LEAST).verdict(Side::Primal, &mut cegis), Some(true));
}
