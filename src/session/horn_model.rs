//! A model of Horn clauses, read off the witness that no goal clause fires.
//!
//! A claim about `(not P)` bounds what is derivable, so P may be all the rest.
//! A predicate that the witness unfolds is its body, and one it never reaches is `true`.

use crate::base::Stop;
use crate::logic::graph::CallGraph;
use crate::logic::{Literal, Map, Pred, Problem, Term};
use crate::reason::arith::project::without_quantifiers;
use crate::smt::Solvers;
use crate::witness::{self, Claim, Method, Witness};
use std::time::Duration;

/// After that, a model keeps its quantifiers.
const MOST_TIDYING: Duration = Duration::from_secs(5);

/// Each predicate's meaning over its equation's parameters. A meaning may call earlier ones.
///
/// Clients want no quantifiers. Eliminating them is untrusted, so its result goes through the checker.
pub fn horn_model(problem: &Problem, witness: &Witness, solvers: &Solvers, stop: &Stop) -> Option<Map<Pred, Term>> {
    let model = meanings(problem, witness, |meaning| meaning)?;
    if !model.values().any(Term::has_quantifiers) {
        return Some(model);
    }
    let stop = stop.within(MOST_TIDYING);
    let tidy = meanings(problem, witness, |meaning| {
        if meaning.has_calls() || !meaning.has_quantifiers() {
            return meaning;
        }
        solvers.lease(&stop).and_then(|mut smt| without_quantifiers(&mut smt, &meaning)).unwrap_or(meaning)
    })?;
    let claims = tidy.iter().filter(|(_, meaning)| !meaning.has_calls()).map(|(&pred, meaning)| Claim {
        literal: Literal { pred, positive: false },
        params: problem.equations[&pred].params.clone(),
        ghosts: Vec::new(),
        region: meaning.negated(),
        measure: Vec::new(),
    });
    let restated = Witness { valid: true, claims: claims.collect(), ..Witness::default() };
    Some(if witness::check(problem, &restated, solvers, &stop).is_ok() { tidy } else { model })
}

fn meanings(problem: &Problem, witness: &Witness, mut tidy: impl FnMut(Term) -> Term) -> Option<Map<Pred, Term>> {
    let mut excluded: Map<Literal, Vec<Term>> = Map::default();
    for claim in witness.claims.iter().filter(|claim| !claim.literal.positive) {
        let region = Term::exists(claim.ghosts.clone(), claim.region.clone());
        let region = region.substitute(&claim.params, &problem.equation(claim.literal).params);
        excluded.entry(claim.literal).or_default().push(region);
    }
    let roots = problem.goal.literals(true).into_iter().chain(excluded.keys().copied());
    let is_cut = |literal| excluded.get(&literal).is_some_and(|regions| regions.iter().all(Term::is_false));
    let graph = CallGraph::new(problem, roots, is_cut);
    let is_unfolded = |literal: &Literal| graph.0.contains_key(literal) && !excluded.contains_key(literal);
    let mut model = Map::default();
    for &pred in problem.equations.keys() {
        let literal = Literal { pred, positive: false };
        if !is_unfolded(&literal) {
            let regions = excluded.get(&literal).cloned().unwrap_or_default();
            model.insert(pred, tidy(Term::or(regions).negated().with_fewer_quantifiers()));
        }
    }
    for component in graph.components_among(graph.0.keys().copied().filter(is_unfolded)) {
        if graph.is_cyclic(&component) {
            // Only an equational witness leaves a cycle without a claim, and it bounds nothing.
            debug_assert!(matches!(witness.method, Method::Equational { .. }));
            return None;
        }
        let body = problem.equation(component[0]).body.map_calls(|pred, args| match &model[&pred] {
            meaning if is_short(meaning) => meaning.substitute(&problem.equations[&pred].params, args),
            _ => Term::call(pred, args.to_vec()),
        });
        model.insert(component[0].pred, tidy(body.nnf().with_fewer_quantifiers()));
    }
    Some(model)
}

/// Longer meanings are called by name, since copies of copies would grow exponentially.
fn is_short(meaning: &Term) -> bool {
    meaning.size() <= 500
}
