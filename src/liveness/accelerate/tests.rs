use super::*;
use crate::base::Stop;
use crate::game::{Game, NodeId, Priority};
use crate::logic::{Sort, Term};
use crate::model::flow::Edge;
use crate::model::rules::edges_of;
use crate::solve::Smt;
use crate::solve::tests::solvers;
use std::sync::Arc;

/// `while guard { params = args }`
fn self_loop(params: &[Term], guard: Term, args: Vec<Term>) -> Arc<Cycle> {
    let node = NodeId::new(0);
    let edge = Edge { from: Some(node), to: node, priority: Priority(0), guard: guard.conjuncts(), args };
    Arc::new(Cycle::new(&[Arc::new(SymbolicTransition::call(TransitionId(0), edge, params))]).unwrap())
}

fn with_smt(test: impl FnOnce(&mut Smt, Term, Term)) {
    let solvers = solvers();
    test(&mut solvers.lease(&Stop::never()).unwrap(), Term::var("x", Sort::Int), Term::var("y", Sort::Int));
}

#[test]
fn an_accelerated_loop_reaches_just_the_states_of_its_turns() {
    with_smt(|smt, x, _| {
        let cycle = self_loop(std::slice::from_ref(&x), x.below(&Term::int(1000)), vec![&x + &Term::int(3)]);
        let accelerated = ConstantIncrement::new(cycle).accelerate(TransitionId(1), Vec::new(), smt).unwrap();
        let Successor { guard, next, .. } = Arc::new(accelerated.unwrap()).fire(&[Term::int(0)]).unwrap();
        for (value, is_reached) in [(0, false), (3, true), (4, false), (1002, true), (1005, false)] {
            let question = Term::and(guard.iter().cloned().chain([next[0].equals(&Term::int(value))]));
            assert_eq!(smt.is_sat(&question).unwrap(), is_reached, "{value}");
        }
    });
}

#[test]
fn a_drift_is_endless_unless_it_nears_the_guard() {
    with_smt(|smt, x, y| {
        let cycle = self_loop(&[x.clone(), y.clone()], x.at_least(&Term::int(0)), vec![&x + &y, y.clone()]);
        let endless = Term::and(ConstantIncrement::new(cycle).endless());
        for (drift, is_endless) in [(2, true), (0, true), (-1, false)] {
            let question = Term::and([endless.clone(), y.equals(&Term::int(drift))]);
            assert_eq!(smt.is_sat(&question).unwrap(), is_endless, "{drift}");
        }
    });
}

#[test]
fn a_recurrent_set_lies_in_the_guard_and_is_kept_by_a_turn() {
    with_smt(|smt, x, y| {
        let (params, args) = ([x.clone(), y.clone()], vec![&x + &y, &y + &Term::int(1)]);
        let guard = x.at_least(&Term::int(1));
        let sets = recurrent_sets(&self_loop(&params, guard.clone(), args.clone()), &[], smt).unwrap();
        assert!(!sets.is_empty());
        for set in sets.into_iter().map(Term::and) {
            let goes_on = Term::and([guard.clone(), set.substitute(&params, &args)]);
            assert!(smt.is_sat(&set).unwrap());
            assert!(!smt.is_sat(&Term::and([set, goes_on.negated()])).unwrap());
        }
    });
}

#[test]
fn a_countdown_has_no_recurrent_set() {
    with_smt(|smt, x, _| {
        let cycle = self_loop(std::slice::from_ref(&x), x.at_least(&Term::int(1)), vec![&x - &Term::int(1)]);
        assert!(recurrent_sets(&cycle, &[], smt).unwrap().is_empty());
    });
}

#[test]
fn a_lasso_needs_an_odd_cycle_that_never_ends() {
    for (kind, step, has_lasso) in [("mu", "+ 1", true), ("mu", "- 1", false), ("nu", "+ 1", false)] {
        let problem =
            crate::formats::problem(&format!("Go 1 s.t. Go (x: int): bool ={kind} x <= 0 \\/ Go (x {step});"));
        let game = Game::with_lowest_priorities(&problem);
        let (id, node) = game.nodes.iter_enumerated().next().unwrap();
        let edges = edges_of(&node.body, Some(id), &node.params, 1, &Stop::never()).unwrap().unwrap();
        with_smt(|smt, _, _| {
            let lasso = Lasso::find(&game, &edges, &game.invariants(), 1, smt).unwrap();
            assert_eq!(lasso.is_some(), has_lasso, "{kind} {step}");
            assert!(lasso.is_none_or(|lasso| node.at(&lasso.start, &[Term::int(0)]).is_false()));
        });
    }
}
