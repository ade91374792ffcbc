use super::{Rule, Siblings, edges_of, paths};
use crate::base::{Halt, Stop};
use crate::game::{Callee, NodeId};
use crate::logic::{Sort, Term};

fn call(node: usize, arg: &Term) -> Term {
    Callee::greatest(NodeId::new(node)).call(vec![arg.clone()])
}

fn guards(body: &Term, siblings: Siblings) -> Vec<(usize, Term)> {
    let summary = |rule: Rule<Callee>| (rule.calls[0].0.node.index(), Term::and(rule.guard));
    paths(body, siblings, 10, &Stop::never()).unwrap().rules.into_iter().map(summary).collect()
}

#[test]
fn the_policy_for_siblings_decides_the_guards() {
    let x = Term::var("x", Sort::Int);
    let (positive, five, won) = (x.above(&Term::int(0)), x.equals(&Term::int(5)), Term::var("won", Sort::Bool));
    let body = Term::and([positive.clone(), call(0, &x), Term::or([five.clone(), call(1, &x)])]);
    let and = |other: &Term| Term::and([positive.clone(), other.clone()]);
    assert_eq!(guards(&body, Siblings::Ignored), [(0, positive.clone()), (1, and(&!&five))]);
    let known = |part: &Term| if *part == call(0, &x) { won.clone() } else { part.map_calls(|_, _| Term::bool(false)) };
    assert_eq!(guards(&body, Siblings::Replaced(&known)), [(0, and(&five)), (1, and(&won))]);
}

#[test]
fn the_prover_cannot_force_a_path_through_the_opponents_choice() {
    let x = Term::var("x", Sort::Int);
    let body = Term::or([Term::forall(vec![x.clone()], call(0, &x)), Term::exists(vec![x.clone()], call(1, &x))]);
    assert_eq!(guards(&body, Siblings::Ignored).len(), 2);
    assert_eq!(guards(&body, Siblings::Replaced(&|_| Term::bool(false))), [(1, Term::bool(true))]);
}

#[test]
fn exponentially_many_paths_end_at_the_limit_or_the_stop() {
    let body = (0..60).fold(call(0, &Term::int(0)), |below, _| {
        Term::and([(); 2].map(|()| Term::or([Term::var("flag", Sort::Bool), below.clone()])))
    });
    let stop = Stop::never();
    let found = paths(&body, Siblings::Ignored, 7, &stop).unwrap();
    assert_eq!((found.rules.len(), found.is_complete), (7, false));
    assert!(edges_of(&body, None, &[], 1, &stop).unwrap().is_none());
    stop.cancel();
    assert_eq!(paths(&body, Siblings::Ignored, usize::MAX, &stop).err(), Some(Halt::Stopped));
}
