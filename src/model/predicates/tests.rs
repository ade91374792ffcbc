use super::*;
use crate::base::Stop;
use crate::formats::problem;
use crate::game::{Game, NodeId};
use crate::logic::Substitution;

fn integers<const N: usize>(names: [&str; N]) -> [Term; N] {
    names.map(|name| Term::var(name, Sort::Int))
}

#[test]
fn an_atom_crosses_a_call_only_if_the_other_side_determines_it() {
    let [x, y, p, q] = integers(["x", "y", "p", "q"]);
    let above = |var: &Term, bound| var.above(&Term::int(bound));
    let (params, args) = ([p.clone(), q.clone()], [&x + &Term::int(1), x.clone()]);
    let mut call = Substitution::new(&params, &args);
    assert_eq!(pull_back(&above(&p, 5), &mut call, &Set::from_iter([x.clone()])), Some(above(&x, 4)));
    assert_eq!(pull_back(&above(&p, 5), &mut call, &Set::from_iter([y.clone()])), None);

    let (mut view, left_over) = View::of_call(&params, &args);
    assert!([above(&p, 1), above(&q, 0)].contains(&view.restate(&above(&x, 0)).unwrap()));
    assert_eq!(view.restate(&above(&y, 0)), None);
    assert_eq!(view.restate(&left_over[0]), Some(p.equals(&(&q + &Term::int(1)))));
}

#[test]
fn a_clauses_equalities_widen_the_view() {
    let [x, y, p] = integers(["x", "y", "p"]);
    let (vars, known) = (Set::from_iter([x.clone(), y.clone()]), [y.equals(&(&x + &Term::int(2)))]);
    let (mut view, _) = View::in_clause(std::slice::from_ref(&p), &[x], &vars, &known);
    assert_eq!(view.restate_comparison(&y.above(&Term::int(2))), Some(p.above(&Term::int(0))));
}

#[test]
fn an_atom_that_a_call_changes_moves_one_call_a_step() {
    let problem = problem(r"forall (n: int). X n s.t. X (x: int): bool =nu x >= 10 /\ X (x + 1);");
    let game = Game::with_lowest_priorities(&problem);
    let (node, stop) = (NodeId::new(0), Stop::never());
    let mut propagation = Propagation::new(&game, 10, &stop).unwrap();
    for (steps, bounds) in [(0, &[10][..]), (1, &[10, 9, 11]), (1, &[10, 9, 11, 8, 12])] {
        propagation.spread(10, steps, &stop).unwrap();
        let expected = bounds.iter().map(|&bound| game.nodes[node].params[0].at_least(&Term::int(bound)));
        assert_eq!(*propagation.atoms(node), Set::from_iter(expected));
    }
}
