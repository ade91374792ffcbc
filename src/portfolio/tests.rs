use super::{Engine, Outcome, Settings, Solver};
use crate::formats::problem;
use crate::logic::{Kind, Problem, Term};
use crate::smt::{Config, Solvers, Stop};
use std::time::Duration;

pub(crate) fn solver() -> Solver {
    Solver::new(Solvers::new(Config::default()).unwrap())
}

fn statistic<'a>(outcome: &'a Outcome, name: &str) -> &'a str {
    &outcome.statistics.iter().find(|(key, _)| key == name).expect("a statistic").1
}

/// The checked verdict of one engine alone.
pub(crate) fn verdict_of(engine: Engine, text: &str) -> bool {
    let settings = Settings { engines: vec![engine], threads: 1, ..Settings::default() };
    let outcome = solver().check(&problem(text), &settings, &Stop::never().within(Duration::from_secs(120)));
    assert_eq!(statistic(&outcome, "rejected-witnesses"), "0", "{text}");
    outcome.answer.unwrap_or_else(|why| panic!("{why:?} on {text}")).is_valid()
}

const DRIFT: &str = "(declare-pred Ends (Int Int))
    (assert-equation mu Ends ((x Int) (y Int)) (or (<= x 0) (Ends (+ x y) (- y 1))))
    (check-valid (forall ((a Int) (b Int)) (Ends a b)))";

/// `DRIFT`, and its equation with a question about other arguments.
fn two_questions() -> (Problem, Problem) {
    let first = problem(DRIFT);
    let (vars, call) = first.leading_foralls();
    let Kind::Call(pred, _) = call.kind() else { unreachable!() };
    let goal = Term::forall(vars.clone(), Term::call(*pred, vec![&vars[0] + &vars[1], Term::int(7)]));
    let second = Problem { goal, ..first.clone() };
    (first, second)
}

fn second_outcome(first: &Problem, second: &Problem, exchange: bool) -> Outcome {
    let (solver, stop) = (solver(), Stop::never().within(Duration::from_secs(120)));
    let settings = Settings { exchange, threads: 1, ..Settings::default() };
    assert!(solver.check(first, &settings, &stop).answer.is_ok());
    solver.check(second, &settings, &stop)
}

#[test]
fn a_second_question_needs_no_search_unless_exchange_is_off() {
    let (first, second) = two_questions();
    assert_eq!(statistic(&second_outcome(&first, &second, true), "engine"), "direct");
    assert_eq!(statistic(&second_outcome(&first, &second, false), "engine"), "rank");
}

#[test]
fn bounds_are_forgotten_when_their_equation_changes() {
    let (first, mut second) = two_questions();
    let (&pred, equation) = second.equations.first_mut().unwrap();
    let [x, y] = &equation.params[..] else { unreachable!() };
    equation.body = Term::or([x.at_most(&Term::int(0)), Term::call(pred, vec![x + y, y.clone()])]);
    let outcome = second_outcome(&first, &second, true);
    assert_eq!(statistic(&outcome, "rejected-witnesses"), "0");
    assert!(!outcome.answer.unwrap().is_valid());
}
