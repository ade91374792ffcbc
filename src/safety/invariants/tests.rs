use super::*;
use crate::model::clauses::{Application, RelationId, even_numbers};
use crate::solve::tests::solvers;

fn holds_at(clauses: &Clauses, formulas: &PerRelation<Term>, value: i64) -> bool {
    let call = Application { relation: RelationId::new(0), args: vec![Term::int(value)] };
    clauses.at(&formulas[call.relation], &call).as_bool().unwrap()
}

#[test]
fn plain_clauses_are_solved_unless_they_derive_the_goal() {
    let (solvers, stop) = (solvers(), Stop::never());
    let clauses = even_numbers(1001);
    let solution = solve(&clauses, &solvers, &stop).unwrap().unwrap();
    assert_eq!([0, 1000, 1001].map(|value| holds_at(&clauses, &solution, value)), [true, true, false]);
    assert_eq!(solve(&even_numbers(1000), &solvers, &stop), Ok(None));
}

#[test]
fn an_analysis_that_was_stopped_goes_on_to_an_invariant() {
    let (solvers, stop) = (solvers(), Stop::never());
    let clauses = even_numbers(1000);
    let mut analyses = Analyses::new(&clauses, true, &stop).unwrap();
    let cancelled = stop.child();
    cancelled.cancel();
    assert_eq!(analyses.next(&clauses, &solvers, &cancelled).err(), Some(Halt::Stopped));
    let found = analyses.next(&clauses, &solvers, &stop).unwrap().unwrap();
    assert!(!found.exclude_goal);
    assert_eq!([-2, 1000].map(|value| holds_at(&clauses, &found.formulas, value)), [false, true]);
}
