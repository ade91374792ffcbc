//! The public Rust API.

#[allow(dead_code, reason = "its main only prints")]
#[path = "../../examples/library.rs"]
mod example;

use crate::support::{COUNTDOWN, ENDLESS, PATIENCE};
use munu::{
    Budget, Error, Failure, Fixpoint, Language, Query, Satisfiability, Session, Solver, Sort, System, Value, Verdict,
};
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
    assert_eq!(solver.check(&endless, &Budget::time(Duration::ZERO)).verdict(), &Verdict::Unknown(Failure::Timeout));
    assert!(matches!(Solver::with_smt_solver("no-such-solver"), Err(Error::NoSolver(_))));
}

#[test]
fn datatypes_arrays_and_bit_vectors_can_be_built() {
    let (mut system, element, byte) = (System::new(), Sort::named("T", &[]), Sort::bit_vector(8));
    let cons = [("head", element), ("tail", Sort::named("List", &[element]))];
    system.declare_datatype("List", &["T"], &[("nil", &[]), ("cons", &cons)]).unwrap();
    let bytes = Sort::named("List", &[byte]);
    system.declare_predicate("Ends", &[bytes]).unwrap();
    system.add_equation(Fixpoint::Least, "Ends", &[("l", bytes)], "(or ((_ is nil) l) (Ends (tail l)))").unwrap();
    system.declare_constant("memory", Sort::array(Sort::Int, byte)).unwrap();
    assert!(system.declare_constant("empty", Sort::bit_vector(0)).is_err());

    assert_eq!(Sort::array(bytes, Sort::named("a b", &[])).to_string(), "(Array (List (_ BitVec 8)) |a b|)");

    // A solver may move to another thread.
    let mut solver = std::thread::spawn(Solver::new).join().unwrap().unwrap();
    let mut check = |formula: &str| solver.check(&system.query(formula).unwrap(), &Budget::time(PATIENCE));
    assert_eq!(check("(forall ((l (List (_ BitVec 8)))) (Ends l))").verdict(), &Verdict::Valid);
    let answer = check("(distinct memory ((as const (Array Int (_ BitVec 8))) #x2a))");
    let memory = ("memory".to_owned(), "((as const (Array Int (_ BitVec 8))) #x2a)".to_owned());
    assert_eq!(answer.counterexample(), Some(&[memory][..]));
}

#[test]
fn a_session_has_scopes_clauses_and_evidence_as_values() {
    let mut session = Session::new().unwrap();
    session.set_timeout(Some(PATIENCE));
    assert!(session.set_option("random-seed", "3").is_ok() && session.set_option("colour", "3").is_err());
    session.push().unwrap();
    session.declare_relation("Half", &[Sort::Real]).unwrap();
    session.assert("(! (Half (- 0.5)) :named start)").unwrap();
    assert_eq!(session.query("(Half 1.0)"), Ok(Satisfiability::Unsat));
    assert_eq!(session.check_sat(&[]), Ok(Satisfiability::Sat));
    assert_eq!(session.model().unwrap()[0].name, "Half");
    session.assert("(forall ((x Real)) (=> (Half x) (> x 0)))").unwrap();
    assert_eq!(session.check_sat(&[]), Ok(Satisfiability::Unsat));
    assert_eq!(session.unsat_core().unwrap(), ["start"]);
    let facts = session.derivation().unwrap();
    assert_eq!(facts[0].args, [Value::Real("-1/2".parse().unwrap())]);
    assert_eq!((&facts[1].predicate[..], facts[1].clause, &facts[1].premises[..]), ("false", Some(2), &[0][..]));
    session.pop().unwrap();

    session.declare_datatype("Coin", &[], &[("heads", &[]), ("tails", &[])]).unwrap();
    session.declare_constant("toss", Sort::named("Coin", &[])).unwrap();
    assert_eq!(session.check_valid("(or (= toss heads) (= toss tails))"), Ok(Verdict::Valid));

    session.execute(COUNTDOWN).unwrap();
    let bounds = session.find_bounds("Halts").unwrap().unwrap();
    assert_eq!((&bounds.lower[..], bounds.is_exact), ("(>= x 0)", true));
    session.declare_constant("n", Sort::Int).unwrap();
    assert_eq!(session.check_valid("(=> (> n -2) (Halts n))"), Ok(Verdict::Invalid));
    assert_eq!(session.values(&["n", "(Halts n)"]).unwrap(), [Value::Int((-1).into()), Value::Bool(false)]);
    assert!(session.trace().unwrap().forever.is_some());
}

#[test]
fn a_session_solves_games_and_can_be_cancelled() {
    let mut session = Session::new().unwrap();
    assert_eq!(session.solve(include_str!("../../examples/pump.rpg")).unwrap(), [Verdict::Valid]);
    assert!(session.controller(Language::C).unwrap().contains("controller_step"));
    let budget = Budget::time(PATIENCE);
    session.set_budget(&budget);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(100));
        budget.cancel_handle().cancel();
    });
    assert_eq!(session.execute(ENDLESS).unwrap(), ["unknown"]);
    assert!(session.controller(Language::C).is_err());
    assert_eq!(session.check_valid("(forall ((n Int)) (C n))"), Ok(Verdict::Unknown(Failure::Interrupted)));
    session.set_budget(&Budget::time(PATIENCE));
    assert_eq!(session.check_valid("(C 4)"), Ok(Verdict::Valid));
}

#[test]
fn a_protocol_is_checked_for_any_number_of_processes() -> Result<(), munu::Error> {
    let (mut session, node) = (munu::Session::new()?, munu::Sort::named("Node", &[]));
    session.declare_sort("Node")?;
    session.declare_function("peer", &[node], node)?;
    let variables = [("up", munu::Sort::array(node, munu::Sort::Bool))];
    session.declare_system("Net", &variables, "(forall ((n Node)) (not (select up n)))")?;
    session.define_view("Net", "fed", &[("n", node)], munu::Sort::Bool, "(select up (peer n))")?;
    session.define_action("Net", "boot", &[("n", node)], "true", &[("(select up n)", "true")], None)?;
    session.define_invariant("Net", "served", "(forall ((n Node)) (=> (select up n) (fed n)))")?;
    assert_eq!(
        session.check_inductive("Net")?,
        munu::Inductiveness::NotInductive(vec![("served".into(), "boot".into())])
    );
    assert_eq!(session.trace()?.sizes, [("Node".to_owned(), 2)]);
    session.assert("(forall ((n Node)) (= (peer n) n))")?;
    assert_eq!(session.check_inductive("Net")?, munu::Inductiveness::Inductive);
    Ok(())
}
