//! Meanings without quantifiers for the relations that a proof merely unfolds.
//!
//! Such a relation means its body, whose variables are existential, and few solvers can check that in a premise. With the
//! claimed relations replaced by their meanings the clauses have no recursion, and Spacer solves them by interpolation.

use crate::base::Stop;
use crate::formats::horn;
use crate::kernel::Verdict;
use crate::logic::{Kind, Literal, Lowering, Map, Pred, Set, Term};
use crate::model::clauses::{Application, Clause, Clauses, RelationId, written_clauses};
use crate::safety::spacer::{self, HornAnswer, SpacerOptions};
use crate::solve::Solvers;

/// For each such relation, over its equation's parameters.
pub(super) fn of_unfolded(verdict: &Verdict, solvers: &Solvers, stop: &Stop) -> Option<Map<Pred, Term>> {
    let (problem, mut lowering) = (verdict.problem(), Lowering::default());
    let model = horn::model(verdict)?;
    let claimed = Set::from_iter(verdict.witness().claims.iter().map(|claim| claim.literal.pred));
    let is_unfolded = |pred: &Pred| !claimed.contains(pred) && model[pred] != crate::kernel::Term::bool(true);
    let unfolded = Set::from_iter(model.keys().copied().filter(is_unfolded));
    let params: Map<Pred, Vec<Term>> =
        problem.equations.iter().map(|(&pred, own)| (pred, lowering.terms(&own.params))).collect();
    let known: Map<Pred, Term> = model.iter().map(|(&pred, meaning)| (pred, lowering.term(meaning).nnf())).collect();
    let relation = |pred: Pred| unfolded.get_index_of(&pred).map(RelationId::new);

    let mut bodies = vec![(None, Term::bool(true), lowering.signed(&problem.goal, false))];
    for &pred in model.keys().filter(|pred| unfolded.contains(*pred) || !known[*pred].is_true()) {
        let breaks_meaning = if unfolded.contains(&pred) { Term::bool(true) } else { known[&pred].negated() };
        let body = lowering.signed(&problem.equation(Literal { pred, positive: true }).body, true);
        bodies.push((relation(pred), breaks_meaning, body));
    }
    let mut clauses = Vec::new();
    for (head, breaks_meaning, body) in bodies {
        for (_, conjuncts) in written_clauses(&body) {
            let (mut body, mut parts) = (Vec::new(), vec![breaks_meaning.clone()]);
            for conjunct in conjuncts {
                match conjunct.kind() {
                    Kind::Call(pred, args) => match relation(*pred) {
                        Some(relation) => body.push(Application { relation, args: args.clone() }),
                        None => parts.push(known[pred].substitute(&params[pred], args)),
                    },
                    _ => parts.push(conjunct),
                }
            }
            let constraint = Some(Term::and(parts)).filter(|own| !own.has_calls() && !own.has_quantifiers())?;
            clauses.push(Clause { head, body, constraint });
        }
    }
    let clauses = Clauses::new(unfolded.iter().map(|pred| params[pred].clone()).collect(), clauses);
    match spacer::solve(&clauses, &[SpacerOptions::default()], solvers, stop).ok()?? {
        HornAnswer::Solution(solution) => Some(unfolded.into_iter().zip(solution).collect()),
        HornAnswer::Derivation(_) => None,
    }
}
