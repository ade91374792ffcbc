use super::carryover::Carryover;
use super::games::{GamePair, plain_game};
use super::shape::Traits;
use super::{Engine, Outcome, Settings, Solver};
use crate::base::{Halt, Stop, Work, lock};
use crate::certify::check;
use crate::formats::{problem, witness};
use crate::game::{NodeId, Piece, Proof, Side};
use crate::kernel::{self, Op, Quantifier, Refusal};
use crate::logic::{Problem, Sort, Term};
use crate::model::{Search, Task};
use crate::solve::tests::solvers;
use crate::syntax::parse;
use std::sync::Arc;
use std::time::Duration;

pub(crate) fn solver() -> Solver {
    Solver::new(solvers())
}

/// One thread, whose search does not depend on the machine's load.
pub(crate) fn deterministic() -> Settings {
    Settings { threads: 1, deterministic: true, ..Settings::default() }
}

pub(crate) fn statistic<'a>(outcome: &'a Outcome, name: &str) -> &'a str {
    &outcome.statistics.iter().find(|(key, _)| key == name).expect("a statistic").1
}

const DRIFT: &str = "(declare-pred Ends (Int Int))
    (assert-equation mu Ends ((x Int) (y Int)) (or (<= x 0) (Ends (+ x y) (- y 1))))
    (check-valid (forall ((a Int) (b Int)) (Ends a b)))";

/// `DRIFT`, and its equation with a question about other arguments.
fn two_questions() -> (Problem, Problem) {
    let first = problem(DRIFT);
    let (vars, call) = first.leading_foralls();
    let args = vec![kernel::Term::of(Op::Add, vars.clone()), kernel::Term::int(7)];
    let call = kernel::Term::call(call.literals(true)[0].pred, &[Sort::Int; 2], args).unwrap();
    let goal = kernel::Term::bind(Quantifier::Forall, vars, call);
    let second = Arc::new(kernel::Problem { goal, ..(*first.source).clone() });
    (first, second.into())
}

fn second_outcome(first: &Problem, second: &Problem, exchange: bool) -> Outcome {
    let (solver, stop) = (solver(), Stop::never().within(Duration::from_secs(120)));
    let settings = Settings { exchange, ..deterministic() };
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
fn a_job_that_is_left_out_does_not_run_on_instances_either() {
    let scores_twice = problem(
        "(declare-sort Node 0)
        (declare-system Tally ((score (Array Node Int))) (forall ((n Node)) (= (select score n) 0)))
        (define-action Tally win ((n Node)) true ((score (store score n (+ (select score n) 1)))))
        (check-property Tally (always (forall ((n Node)) (< (select score n) 2))))",
    );
    let winner = |without: &[&str]| {
        let settings = Settings { without: without.iter().map(|&name| name.into()).collect(), ..deterministic() };
        let outcome = solver().check(&scores_twice, &settings, &Stop::never().within(Duration::from_secs(120)));
        outcome.answer.is_ok().then(|| statistic(&outcome, "job").to_owned())
    };
    assert_eq!(winner(&["offered", "instances", "seconded", "infer", "infer-exists"]).as_deref(), Some("by-sizes"));
    let others = Vec::from_iter(Settings::job_names().into_iter().filter(|&name| name != "by-sizes"));
    assert_eq!(winner(&others), None);
}

#[test]
fn bounds_are_forgotten_when_their_equation_changes() {
    let (first, second) = two_questions();
    let mut second = (*second.source).clone();
    let (&pred, equation) = second.equations.first_mut().unwrap();
    let [x, y] = &equation.params[..] else { unreachable!() };
    let args = vec![kernel::Term::of(Op::Add, vec![x.clone(), y.clone()]), y.clone()];
    let ends = kernel::Term::of(Op::AtMost, vec![x.clone(), kernel::Term::int(0)]);
    equation.body = kernel::Term::of(Op::Or, vec![ends, kernel::Term::call(pred, &[Sort::Int; 2], args).unwrap()]);
    let outcome = second_outcome(&first, &Arc::new(second).into(), true);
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
        let refusal =
            check(&problem.source, witness::read(&empty, &problem).unwrap(), solver.solvers(), &stop).unwrap_err();
        assert_eq!(refusal, Refusal::Rejected("the query does not hold".into()), "{query}");
        let outcome = solver.check(&problem, &deterministic(), &stop);
        assert_eq!(statistic(&outcome, "rejected-witnesses"), "0", "{query}");
        assert_eq!(outcome.answer.unwrap().is_valid(), valid, "{query}");
    }
}

#[test]
fn a_search_that_handles_too_few_sorts_does_not_suit_the_game() {
    struct IntegersOnly;
    impl Search for IntegersOnly {
        fn run(&mut self, _: &Task, _: &Stop) -> Result<Option<Proof>, Halt> {
            Ok(None)
        }
        fn handles(&self, sort: Sort) -> bool {
            sort != Sort::Real
        }
    }
    for (sort, suits) in [("Int", true), ("Real", false)] {
        let problem = problem(&format!("(check-valid (exists ((x {sort})) (> (* x x) 2)))"));
        assert_eq!(Traits::of(&plain_game(&problem, &deterministic())).suits(&IntegersOnly), suits);
    }
}

#[test]
fn invariants_that_a_horn_engine_finds_reach_the_ledger() {
    // The query fails only after many steps, and all that Houdini can do is bound `x` from below.
    let problem = problem(
        "(declare-pred Reached (Int))
         (assert-equation mu Reached ((x Int)) (or (= x 0) (exists ((y Int)) (and (Reached y) (= x (+ y 2))))))
         (check-valid (forall ((x Int)) (=> (Reached x) (< x 1000000))))",
    );
    let settings = Settings { engines: vec![Engine::Houdini], ..deterministic() };
    let outcome = solver().check(&problem, &settings, &Stop::never().with_budget(Work(2000)));
    assert_ne!(statistic(&outcome, "shared-pieces"), "0");
}

#[test]
fn a_false_piece_costs_no_verdict() {
    let (problem, stop) = (problem(DRIFT), Stop::never().within(Duration::from_secs(120)));
    let pair = GamePair::new(plain_game(&problem, &deterministic()).simplified(&stop).unwrap());
    pair.ledger.record(Side::Dual, vec![Piece::new(NodeId::new(0), Term::bool(true))]);
    let solver = solver();
    *lock(&solver.carryover) = Some(Arc::new(Carryover::new(&problem, &pair, None)));
    let outcome = solver.check(&problem, &deterministic(), &stop);
    assert_eq!([statistic(&outcome, "rejected-witnesses"), statistic(&outcome, "evicted-pieces")], ["1", "1"]);
    assert!(outcome.answer.unwrap().is_valid());
}
