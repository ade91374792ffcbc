//! The public Rust API.

#[allow(dead_code, reason = "its main only prints")]
#[path = "../../examples/library.rs"]
mod example;

use crate::support::{COUNTDOWN, ENDLESS, PATIENCE};
use munu::{Budget, Error, Failure, Query, Solver, Sort, System, Verdict};
use std::time::Duration;

#[test]
fn the_example_runs() {
    let mut solver = Solver::new().unwrap();
    assert!(example::analyse(&mut solver, 1).unwrap().starts_with("it ends: (witness valid"));
    assert_eq!(example::analyse(&mut solver, 2).unwrap(), r#"it runs for ever from [("start", "1")]"#);
}

#[test]
fn a_parsed_system_can_be_extended_and_a_bad_call_changes_nothing() {
    let mut system = System::parse(COUNTDOWN).unwrap();
    system.declare_constant("a b", Sort::Int).unwrap();
    let refusal = Error::Input { line: 2, column: 2, message: "unknown symbol c".into() };
    assert_eq!(system.assume("(> |a b|\n c)"), Err(refusal));
    assert!(system.assume("true) (assert false").is_err() && system.declare_constant("a|b", Sort::Int).is_err());
    system.assume("(> |a b| -2)").unwrap();
    let answer = Solver::new().unwrap().check(&system.query("(Halts |a b|)").unwrap(), &Budget::time(PATIENCE));
    assert_eq!(answer.verdict(), &Verdict::Invalid);
    assert_eq!(answer.counterexample(), Some(&[("a b".to_owned(), "(- 1)".to_owned())][..]));
}

#[test]
fn a_check_ends_with_its_budget_and_the_solver_goes_on() {
    let (mut solver, endless) = (Solver::new().unwrap(), Query::parse(ENDLESS).unwrap());
    let answer = solver.check(&endless, &Budget::time(Duration::from_millis(50)));
    assert_eq!((answer.verdict(), answer.witness()), (&Verdict::Unknown(Failure::Timeout), None));
    let budget = Budget::time(PATIENCE);
    let handle = budget.cancel_handle();
    std::thread::spawn(move || handle.cancel());
    assert_eq!(solver.check(&endless, &budget).verdict(), &Verdict::Unknown(Failure::Interrupted));
    let query = Query::parse("forall (x: int). x < x + 1 s.t.").unwrap();
    assert_eq!(solver.check(&query, &Budget::time(PATIENCE)).verdict(), &Verdict::Valid);
    assert!(matches!(Solver::with_smt_solver("no-such-solver"), Err(Error::NoSolver(_))));
}
