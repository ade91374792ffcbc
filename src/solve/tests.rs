//! Conversations with the real solver.

use std::time::Duration;

use super::*;
use crate::base::{Halt, Stop, Work, lock};
use crate::logic::{Num, Sort, Term, Value};

pub(crate) fn solvers() -> Solvers {
    Solvers::new(Config::default()).unwrap()
}

fn lease() -> Smt {
    solvers().lease(&Stop::never()).unwrap()
}

pub(super) fn int(name: &str) -> Term {
    Term::var(name, Sort::Int)
}

/// Unsatisfiable, and far beyond any solver: 40 pigeons in 39 holes.
pub(super) fn pigeons() -> Term {
    let row = |_| (0..39).map(|_| Term::var("in", Sort::Bool)).collect();
    let sits: Vec<Vec<Term>> = (0..40).map(row).collect();
    let mut rules: Vec<Term> = sits.iter().cloned().map(Term::or).collect();
    for (index, one) in sits.iter().enumerate() {
        for other in &sits[..index] {
            rules.extend(one.iter().zip(other).map(|(a, b)| Term::or([!a, !b])));
        }
    }
    Term::and(rules)
}

#[test]
fn declarations_follow_the_scopes() {
    let (mut smt, x) = (lease(), int("x"));
    for _ in 0..2 {
        smt.push();
        smt.assert(&x.above(&Term::int(0)));
        assert_eq!(smt.check(), Ok(true));
        smt.push();
        smt.assert(&x.below(&Term::int(0)));
        assert_eq!(smt.check(), Ok(false));
        smt.pop();
        smt.pop();
        smt.push();
        smt.assert(&Term::bool(false));
        smt.pop();
    }
    assert_eq!(smt.is_sat(&x.below(&Term::int(0))), Ok(true));
}

#[test]
fn a_returned_solver_remembers_nothing() {
    let solvers = solvers();
    let x = int("x");
    for value in 0..200 {
        let mut smt = solvers.lease(&Stop::never()).unwrap();
        smt.assert(&x.equals(&Term::int(value)));
        assert_eq!(smt.check(), Ok(true));
    }
    assert_eq!(lock(solvers.guardian()).living.len(), 2);
}

#[test]
fn models_are_exact() {
    let (r, b) = (Term::var("r", Sort::Real), Term::var("b", Sort::Bool));
    let (x, unused) = (int("x"), int("unused"));
    let huge = Num::parse("-123456789012345678901234567890").unwrap();
    let third = Num::from(-1) / Num::from(3);
    let formula = Term::and([r.equals(&Term::num(third.clone())), x.equals(&Term::num(huge.clone())), b.clone()]);
    let model = lease().find(&formula, &[r, x, b, unused]).unwrap().unwrap();
    let found: Vec<Value> = model.0.into_values().collect();
    let [third, huge, zero] = [third, huge, Num::ZERO].map(Value::Num);
    assert_eq!(found, [third, huge, Value::Bool(true), zero]);
}

#[test]
fn a_core_indexes_the_assumptions() {
    let (mut smt, x, b) = (lease(), int("x"), Term::var("b", Sort::Bool));
    smt.assert(&b.implies(&x.above(&Term::int(5))));
    let assumptions = [int("y").above(&x), b, x.below(&Term::int(0))];
    assert_eq!(smt.check_assuming(&assumptions), Ok(false));
    // A core need not be minimal.
    assert!(matches!(smt.core().unwrap()[..], [1, 2] | [0, 1, 2]));
    assert_eq!(smt.check_assuming(&assumptions[..2]), Ok(true));
    assert!(matches!(smt.core(), Err(Halt::Failed(_))));
}

#[test]
fn quantifiers_are_decided_after_a_push() {
    let (mut smt, x, y) = (lease(), int("x"), int("y"));
    let is_odd = Term::forall(vec![y.clone()], !x.equals(&(&y + &y)));
    smt.assert(&x.at_least(&Term::int(4)));
    let formula = Term::and([is_odd, x.at_most(&Term::int(5))]);
    let model = smt.decide(&formula, std::slice::from_ref(&x));
    assert_eq!(model.unwrap().unwrap().number(&x), Some(5.into()));
    smt.assert(&x.at_most(&Term::int(4)));
    assert_eq!(smt.decide(&formula, &[]), Ok(None));
}

#[test]
fn a_query_that_runs_out_keeps_the_assertions() {
    let (mut smt, x) = (lease(), int("x"));
    smt.assert(&x.above(&Term::int(0)));
    // The first limit tends to strike before the solver searches, and the second while it does.
    for units in [1, 700] {
        smt.set_limit(Some(Work(units)));
        assert!(matches!(smt.is_sat(&pigeons()), Err(Halt::Unknown(_))));
        smt.set_limit(None);
        assert_eq!(smt.is_sat(&x.below(&Term::int(0))), Ok(false));
        assert_eq!(smt.check(), Ok(true));
    }
}

#[test]
fn a_negative_divisor_is_kept_from_the_solver() {
    let (x, y) = (int("x"), int("y"));
    let quotient = y.int_div(&Term::int(-3));
    let mut script = Script::default();
    script.assert(&y.modulo(&Term::int(-3)).equals(&quotient));
    assert!(!script.text().contains("(- 3)"), "{}", script.text());

    let formula = Term::and([y.equals(&Term::int(7)), x.equals(&quotient)]);
    let model = lease().decide(&formula, std::slice::from_ref(&x)).unwrap().unwrap();
    assert_eq!(model.number(&x), Some((-2).into()));
}

#[test]
fn a_scope_ends_though_its_work_is_abandoned() {
    let mut smt = lease();
    let abandoned = Stop::never().within(Duration::ZERO).run(|| {
        smt.scoped(|smt| {
            smt.assert(&Term::bool(false));
            (0..100_000).for_each(|_| crate::syntax::checkpoint());
        })
    });
    assert_eq!((abandoned, smt.check()), (Err(Halt::Stopped), Ok(true)));
}

#[test]
fn a_budget_ends_a_query_with_no_help_from_the_clock() {
    let solvers = solvers();
    solvers.set_deterministic(true);
    let formula = pigeons();
    let mut smt = solvers.lease(&Stop::never().with_budget(Work(600))).unwrap();
    assert_eq!(smt.is_sat(&formula), Err(Halt::Stopped));

    let mut script = Script::default();
    script.assert(&formula);
    let replies = solvers.run_script(&Stop::never().with_budget(Work(50)), &format!("{}(check-sat)", script.text()));
    assert!(!solvers.is_z3() || replies.unwrap_err() == Halt::Stopped);
}

#[test]
fn a_deterministic_lease_is_unaffected_by_earlier_ones() {
    let solvers = solvers();
    solvers.set_deterministic(true);
    let converse = || {
        let vars: Vec<Term> = (0..12).map(|_| int("x")).collect();
        let mut rules: Vec<Term> = vars.iter().map(|var| var.modulo(&Term::int(5)).above(&Term::int(1))).collect();
        for (index, var) in vars.iter().enumerate() {
            rules.extend(vars[..index].iter().map(|other| !var.equals(other)));
        }
        let stop = Stop::never();
        let model = solvers.lease(&stop).unwrap().find(&Term::and(rules), &vars).unwrap().unwrap();
        (Vec::from_iter(model.0.into_values()), stop.spent())
    };
    let first = converse();
    for _ in 0..3 {
        assert_eq!(converse(), first);
    }
}

#[test]
fn cancelling_ends_a_blocked_query() {
    let stop = Stop::never();
    let mut smt = solvers().lease(&stop.child()).unwrap();
    smt.assert(&pigeons());
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(200));
        stop.cancel();
    });
    assert_eq!(smt.check(), Err(Halt::Stopped));
}

#[test]
fn a_solver_killed_from_outside_is_replaced() {
    let (mut smt, x) = (lease(), int("x"));
    smt.assert(&x.above(&Term::int(0)));
    assert_eq!(smt.check(), Ok(true));
    let ours = lock(smt.solvers().guardian()).living.clone();
    ours.into_iter().for_each(guardian::kill_family);
    // The spare may be lent while it is still dying, which costs one answer at most.
    let _ = smt.check();
    assert_eq!(smt.is_sat(&x.below(&Term::int(0))), Ok(false));
}

#[test]
fn scripts_run_in_a_fresh_z3() {
    let solvers = solvers();
    let script = "(set-logic HORN)(declare-fun P (Int) Bool)(assert (P 0))(check-sat)(oops)";
    for _ in 0..2 {
        match solvers.run_script(&Stop::never(), script) {
            Ok(replies) => assert_eq!(format!("{replies:?}"), "[sat, unsupported]"),
            Err(halt) => assert!(!solvers.is_z3(), "{halt}"),
        }
    }
}
