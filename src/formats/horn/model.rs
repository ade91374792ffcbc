//! The model of Horn clauses that a checked witness spells out.
//!
//! A claim about `(not P)` bounds what is derivable, so P may be all the rest. A relation that the witness
//! unfolds is its body, and one that it never reaches is `true`. The obligations are then the clauses.

use super::complement;
use crate::kernel::graph::CallGraph;
use crate::kernel::{Kind, Literal, Map, Method, Op, Pred, Quantifier, Sort, Term, Verdict};
use std::slice::from_ref;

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
    Some(model.into_iter().map(|(pred, meaning)| (pred, with_evident_sorts(&meaning))).collect())
}

/// The same meaning in plain SMT-LIB. A sum over a range is the difference of two running totals, and an array has those.
pub fn with_running_totals(meaning: &Term, params: &[Term]) -> Term {
    let mut totals: Map<Term, Term> = Map::default();
    let plain = meaning.rewritten(&mut |op, args| {
        let (Op::Sum, [terms, low, high]) = (op, args) else { return None };
        let is_about_params = !terms.has_sums() && Term::free_vars([terms]).iter().all(|var| params.contains(var));
        let total = is_about_params
            .then(|| totals.entry(terms.clone()).or_insert_with(|| Term::var("totals", terms.sort())))?;
        let difference = Term::of(Op::Subtract, [high, low].map(|end| total.selected(from_ref(end))));
        Some(Term::of(Op::Ite, [Term::of(Op::Less, [low.clone(), high.clone()]), difference, Term::int(0)]))
    });
    let runs_along = |(terms, total): (&Term, &Term)| {
        let (index, term) = terms.as_lambda().expect("a sum is over a lambda");
        let [before, after] =
            [index.clone(), Term::of(Op::Add, [index.clone(), Term::int(1)])].map(|at| total.selected(&[at]));
        Term::bind(Quantifier::Forall, vec![index], Term::of(Op::Equal, [after, Term::of(Op::Add, [before, term])]))
    };
    let defined = Term::of(Op::And, totals.iter().map(runs_along).chain([plain]));
    Term::bind(Quantifier::Exists, totals.into_values().collect(), defined)
}

/// The Solidity compiler guesses the sorts in a model, and aborts if it finds a wrong one where it needs a number or
/// a formula. There a term such as `(bv2nat b)` gets a neutral last argument, which corrects the guess.
fn with_evident_sorts(meaning: &Term) -> Term {
    let evident = |term: &Term| match term.sort() {
        sort if guessed_sort(term) == sort => term.clone(),
        Sort::Int => Term::of(Op::Add, [term.clone(), Term::int(0)]),
        Sort::Bool => Term::of(Op::And, [term.clone(), Term::bool(true)]),
        _ => term.clone(),
    };
    if !meaning.has_theory() {
        return meaning.clone();
    }
    let mut rule = |op, args: &[Term]| {
        matches!(op, Op::ToBits(_) | Op::Store | Op::Constant(_)).then(|| Term::of(op, args.iter().map(evident)))
    };
    evident(&meaning.rewritten(&mut rule))
}

/// That compiler gives an operator that it does not know the sort of its last argument.
fn guessed_sort(mut term: &Term) -> Sort {
    use Op::*;
    loop {
        match term.kind() {
            Kind::Apply(And | Or | Not | Implies | Equal | Less | AtMost | Greater | AtLeast, _) => return Sort::Bool,
            Kind::Apply(Construct(_) | Field(..) | Test(_) | Fold(_) | Constant(_) | ToBits(_), _) => {
                return term.sort();
            }
            Kind::Apply(_, args) => term = args.last().expect("an operator has an argument"),
            _ => return term.sort(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::with_evident_sorts;
    use crate::formats::{Names, written};

    #[test]
    fn a_term_shows_its_sort_where_a_client_guesses_it() {
        let declarations = "(declare-const b (_ BitVec 2)) (declare-const a (Array Int Int))";
        for (meaning, expected) in [
            ("(= b ((_ int2bv 2) (- (bv2nat b))))", "(= b ((_ int2bv 2) (+ (- (bv2nat b)) 0)))"),
            ("(= a (store a 1 (bv2nat b)))", "(= a (store a 1 (+ (bv2nat b) 0)))"),
            ("(bvult b #b11)", "(and (bvult b #b11) true)"),
            ("(= (bv2nat b) (select (store a 1 2) 3))", "(= (bv2nat b) (select (store a 1 2) 3))"),
        ] {
            let problem = written(&format!("{declarations} (check-valid {meaning})"));
            assert_eq!(with_evident_sorts(&problem.goal).to_smtlib(&mut Names::of(&problem)), expected);
        }
    }
}
