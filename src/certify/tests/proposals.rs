//! The engines for protocols, whose witnesses go straight to the kernel.

use crate::base::{Stop, Work};
use crate::certify::check_on;
use crate::formats::problem;
use crate::kernel::Verdict;
use crate::model::first_order::Proposer;
use crate::safety::protocols::{Infer, Instances, Language};
use crate::solve::tests::solvers;

const VOTING: &str = "sort node sort quorum sort value
    immutable relation member(node, quorum)
    axiom exists N. member(N, Q1) & member(N, Q2)
    mutable relation backs(node, value) mutable relation chosen(value)
    init !backs(N, V) & !chosen(V)
    transition back(n: node, v: value) modifies backs
      (forall w. !backs(n, w)) & (new(backs(N, V)) <-> backs(N, V) | N = n & V = v)
    transition choose(q: quorum, v: value) modifies chosen
      (forall n. member(n, q) -> backs(n, v)) & (new(chosen(V)) <-> chosen(V) | V = v)
    safety chosen(V1) & chosen(V2) -> V1 = V2";

/// What the kernel makes of the first proposal.
fn first_verdict(mut proposer: impl Proposer, text: &str) -> Option<Verdict> {
    let problem = problem(text);
    let solvers = solvers();
    let proposal = proposer.propose(&problem, &solvers, &Stop::never().with_budget(Work(20_000))).unwrap()?;
    check_on(&problem.source, proposal.instance.as_ref(), proposal.witness, &solvers, &Stop::never()).ok()
}

#[test]
fn a_quorum_needs_an_existential() {
    assert!(first_verdict(Infer::new(Language::Universal), VOTING).is_none());
    // cvc5 finds no instances for the quorums.
    let verdict = first_verdict(Infer::new(Language::Mined), VOTING);
    assert!(verdict.map_or(!solvers().is_z3(), |verdict| verdict.is_valid()));
}

#[test]
fn a_bug_is_shown_with_the_fewest_elements() {
    let twice = VOTING.replace("(forall w. !backs(n, w)) & ", "");
    let verdict = first_verdict(Instances::default(), &twice).unwrap();
    assert_eq!(
        Vec::from_iter(verdict.problem().vocabulary.size_entries()),
        ["(sort node 1)", "(sort quorum 1)", "(sort value 2)"]
    );
}

#[test]
fn tickets_are_inferred_for_indices_below_a_constant() {
    let script = "(declare-const N Int)
        (declare-system Queue ((waits (Array Int Bool)) (ticket (Array Int Int)) (issued Int))
          (and (= issued 0) (forall ((i Int)) (not (select waits i)))))
        (define-action Queue join ((i Int)) (and (<= 0 i) (< i N))
          (((select waits i) true) ((select ticket i) issued) (issued (+ issued 1))))
        (check-property Queue (always (forall ((i Int) (j Int))
          (=> (and (select waits i) (select waits j) (= (select ticket i) (select ticket j))) (= i j)))))";
    assert!(first_verdict(Infer::new(Language::Universal), script).is_some_and(|verdict| verdict.is_valid()));
}
