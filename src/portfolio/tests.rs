use super::{Engine, Outcome, Settings, Solver};
use crate::base::Stop;
use crate::formats::problem;
use crate::logic::{Kind, Problem, Term};
use crate::smt::{Config, Solvers};
use crate::syntax::parse;
use crate::witness::{Refusal, Witness, check};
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

#[test]
fn a_call_and_its_negation_need_claims_or_an_equational_proof() {
    for (query, valid) in [
        ("(or X (not X))", true),
        ("(and (not X) X)", false),
        ("(= X X)", true),
        ("(ite X true true)", true),
        ("(ite X (> c 0) (>= c c))", true),
        ("Either", true),
    ] {
        let problem = problem(&format!(
            "(declare-const c Int) (declare-pred X ()) (declare-pred Either ())
             (assert-equation mu X () X) (assert-equation mu Either () (or X (not X))) (check-valid {query})"
        ));
        let (solver, stop) = (solver(), Stop::never().within(Duration::from_secs(120)));
        let side = if valid { "valid" } else { "invalid" };
        let empty = parse(&format!("(witness {side} parity (claim X () false) (claim (not X) () false))")).unwrap();
        let refusal = check(&problem, &Witness::read(&empty, &problem).unwrap(), solver.solvers(), &stop).unwrap_err();
        assert_eq!(refusal, Refusal::Rejected("the query does not hold".into()), "{query}");
        let outcome = solver.check(&problem, &Settings::default(), &stop);
        assert_eq!(statistic(&outcome, "rejected-witnesses"), "0", "{query}");
        assert_eq!(outcome.answer.unwrap().is_valid(), valid, "{query}");
    }
}
