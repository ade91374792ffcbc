//! Restates the proof that Horn clauses have a model, so that the model which it spells out is a pleasant one.

use super::{check, interpolants};
use crate::arith::project::without_quantifiers;
use crate::base::{Stop, Work};
use crate::formats::horn;
use crate::kernel::{self, Claim, Method, Verdict, Witness};
use crate::logic::{Literal, Lowering, Map, Pred, Raising, Set, Term};
use crate::solve::Solvers;

/// For freeing a Horn model of its quantifiers.
const TIDYING: Work = Work(5000);
/// For checking such a model where it has arrays, datatypes, bit-vectors or quantifiers.
const HARD_TIDYING: Work = Work(1500);
/// In a Horn model, a longer definition is called by name.
const LONGEST_COPIED_MEANING: usize = 500;

/// A verdict with one claim for each relation, free of quantifiers where that can be had, since clients want none.
/// If the kernel accepts no such restatement, it is the verdict as it was.
pub fn with_tidy_model(verdict: &Verdict, solvers: &Solvers, stop: &Stop) -> Verdict {
    if !verdict.witness().lemmas.is_empty() || verdict.witness().terms().into_iter().any(kernel::Term::has_sums) {
        return verdict.clone();
    }
    let budget = stop.with_budget(TIDYING);
    let eliminate = |meaning: Term| match meaning.has_quantifiers() && !meaning.has_calls() && !meaning.has_theory() {
        true => solvers.lease(&budget).and_then(|mut smt| without_quantifiers(&mut smt, &meaning)).unwrap_or(meaning),
        false => meaning,
    };
    let checked = |witness: Witness| {
        // With theories or quantifiers a restatement may be far harder to check than the proof was.
        let is_hard =
            verdict.problem().has_theory() || witness.claims.iter().any(|claim| claim.region.has_quantifiers());
        let stop = if is_hard { stop.within(HARD_TIDYING.typical_time()) } else { stop.clone() };
        check(verdict.problem(), witness, solvers, &stop).ok()
    };
    let tidy = restated(verdict, &Map::default(), eliminate).and_then(checked).unwrap_or_else(|| verdict.clone());
    if !horn::model(&tidy).is_some_and(|model| model.values().any(kernel::Term::has_quantifiers)) {
        return tidy;
    }
    let given = interpolants::of_unfolded(verdict, solvers, &stop.within(HARD_TIDYING.typical_time()));
    given.and_then(|given| restated(verdict, &given, |meaning| meaning)).and_then(checked).unwrap_or(tidy)
}

/// The given meanings take the place of the verdict's own.
fn restated(verdict: &Verdict, given: &Map<Pred, Term>, tidy: impl Fn(Term) -> Term) -> Option<Witness> {
    let mut lowering = Lowering::default();
    let claimed: Set<Pred> = verdict.witness().claims.iter().map(|claim| claim.literal.pred).collect();
    let mut meanings: Map<Pred, (Vec<Term>, Term)> = Map::default();
    for (pred, meaning) in horn::model(verdict)? {
        let meaning =
            given.get(&pred).cloned().unwrap_or_else(|| lowering.term(&meaning)).map_calls(
                |callee, args| match meanings.get(&callee) {
                    // Copies of copies would grow exponentially, so a long meaning is called by name.
                    Some((params, meaning)) if meaning.size() <= LONGEST_COPIED_MEANING => {
                        meaning.substitute(params, args)
                    }
                    _ => Term::call(callee, args.to_vec()),
                },
            );
        let meaning = tidy(meaning.nnf().with_fewer_quantifiers());
        // Without a claim, a relation means its body.
        let is_too_hard =
            meaning.has_theory() && meaning.has_quantifiers() && !claimed.contains(&pred) && !given.contains_key(&pred);
        if !meaning.has_calls() && !is_too_hard {
            let params = lowering.terms(&verdict.problem().equations[&pred].params);
            meanings.insert(pred, (params, meaning));
        }
    }
    let mut raising = Raising::default();
    let claim = |(pred, (params, meaning)): (Pred, (Vec<Term>, Term))| Claim {
        literal: Literal { pred, positive: false },
        params: raising.terms(&params),
        ghosts: Vec::new(),
        region: if meaning.is_true() { kernel::Term::bool(false) } else { raising.term(&meaning).negation() },
        measure: Vec::new(),
    };
    Some(Witness { claims: meanings.into_iter().map(claim).collect(), ..Witness::new(true, Method::Parity) })
}
