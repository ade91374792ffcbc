//! The model of Horn clauses that a checked witness spells out.
//!
//! A claim about `(not P)` bounds what is derivable, so P may be all the rest. A relation that the witness
//! unfolds is its body, and one that it never reaches is `true`. The obligations are then the clauses.

use super::complement;
use crate::kernel::graph::CallGraph;
use crate::kernel::{Literal, Map, Method, Op, Pred, Quantifier, Term, Verdict};

/// Each relation's meaning, over its equation's parameters. A meaning may call earlier ones.
/// `None` unless the verdict is `sat`, by claims.
pub fn model(verdict: &Verdict) -> Option<Map<Pred, Term>> {
    let (problem, witness) = (verdict.problem(), verdict.witness());
    if !witness.valid || matches!(witness.method, Method::Equational { .. }) {
        return None;
    }
    let mut excluded: Map<Literal, Vec<Term>> = Map::default();
    for claim in witness.claims.iter().filter(|claim| !claim.literal.positive) {
        let regions = excluded.entry(claim.literal).or_default();
        if !claim.region.is_false() {
            let region = Term::bind(Quantifier::Exists, claim.ghosts.clone(), claim.region.clone());
            regions.push(region.substitute(&claim.params, &problem.equation(claim.literal).params));
        }
    }
    let roots = problem.asked(true).into_iter().chain(excluded.keys().copied());
    let graph = CallGraph::new(problem, roots, |literal| excluded.get(&literal).is_some_and(Vec::is_empty));
    let is_unfolded = |literal: &Literal| graph.0.contains_key(literal) && !excluded.contains_key(literal);

    let mut model = Map::default();
    for literal in problem.equations.keys().map(|&pred| Literal { pred, positive: false }) {
        if !is_unfolded(&literal) {
            let outside = Term::of(Op::Or, excluded.get(&literal).into_iter().flatten().cloned());
            model.insert(literal.pred, complement(&outside));
        }
    }
    // The kernel has seen that these lie on no cycle, so each component is one literal.
    for literal in graph.components_among(graph.0.keys().copied().filter(is_unfolded)).concat() {
        model.insert(literal.pred, problem.equation(literal).body.clone());
    }
    Some(model)
}
