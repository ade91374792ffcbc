use super::*;
use crate::game::Side;
use crate::portfolio::testing::Trial;

/// Five clients ask for a token, get it, and send it back. `guard` is that of a grant.
fn token(guard: &str, property: &str) -> String {
    format!(
        "(declare-datatype C ((a) (b) (c) (d) (e))) (define-sort Set () (Array C Bool))
        (declare-system S ((asks Set) (has Set) (free Bool)) (and free (= asks has ((as const Set) false))))
        (define-action S ask ((p C)) true ((asks (store asks p true))))
        (define-action S grant ((p C)) (and {guard} (select asks p))
            ((asks (store asks p false)) (has (store has p true)) (free false)) :fair weak)
        (define-action S return ((p C)) (select has p) ((has (store has p false)) (free true)) :fair weak)
        (check-property S {property})"
    )
}

const EXCLUSION: &str = "(always (forall ((p C) (q C)) (=> (and (select has p) (select has q)) (= p q))))";

#[test]
fn many_states_become_a_few_lemmas() {
    let trial = Trial::simplified(&token("free", EXCLUSION));
    let mut search = Enumerate::default();
    let witness = trial.witness(Side::Dual, &mut search).unwrap();
    assert!(witness.valid && search.generaliser.is_some());
    assert_eq!(search.graph.unwrap().states.len(), 6 << 5);
    assert!(witness.claims.iter().all(|claim| claim.region.conjuncts().len() <= 15), "{:?}", witness.claims);
}

#[test]
fn the_path_to_a_bug_is_a_shortest_one() {
    let trial = Trial::simplified(&token("true", EXCLUSION));
    let proof = Enumerate::default().run(&trial.task(Side::Dual), &Stop::never()).unwrap().unwrap();
    assert_eq!((proof.side, proof.pieces.len()), (Side::Dual, 5));
}

#[test]
fn a_fair_cycle_is_found_or_measured_away() {
    let served = "(always (=> (select asks b) (eventually (select has b))))";
    for (property, holds) in [(served, false), ("(always (=> (not free) (eventually free)))", true)] {
        let text = token("free", property).replace("(c) (d) (e)", "");
        assert_eq!(Trial::simplified(&text).verdict(Side::Dual, &mut Enumerate::default()), Some(holds), "{property}");
    }
}

#[test]
fn samples_of_an_infinite_choice_find_a_bug_but_prove_nothing() {
    for (bad, verdict) in [(5, Some(false)), (-1, None)] {
        let text = format!(
            "(declare-system S ((x Int) (n Int)) (= x n 0))
            (define-action S add ((k Int)) (and (> k 0) (< n 3)) ((x (+ x k)) (n (+ n 1))))
            (check-property S (always (distinct (* x x) (* {bad} 5))))"
        );
        assert_eq!(Trial::new(&text).verdict(Side::Dual, &mut Enumerate::default()), verdict);
    }
}
