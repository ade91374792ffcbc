//! Splits a relation into the moves that it lists, so that equalities give most next values as terms.

use crate::formats::terms::conjunction;
use crate::kernel::{Connective, Set, Term};
use crate::syntax::deep;

/// Parts that would give more stay whole.
const MOST_CASES: usize = 32;
/// So does a larger relation, which may repeat shared parts.
const LARGEST_RELATION: usize = 20_000;

/// Formulas whose disjunction is equivalent to the relation. Only a part about the `next` numbers is split.
pub(super) fn cases(relation: &Term, next: &[Term]) -> Vec<Term> {
    let numbers = next.iter().filter(|var| var.sort().is_numeric()).cloned().collect();
    if relation.size() > LARGEST_RELATION { vec![relation.clone()] } else { split(relation, true, &numbers) }
}

fn split(formula: &Term, positive: bool, numbers: &Set<Term>) -> Vec<Term> {
    let own = |(part, sign): &(Term, bool)| deep(|| split(part, *sign, numbers));
    let found = match formula.connective(positive) {
        _ if Term::free_vars([formula]).is_disjoint(numbers) => Vec::new(),
        Connective::Same(part, sign) => own(&(part, sign)),
        Connective::Any(parts) => parts.iter().flat_map(own).collect(),
        Connective::All(parts) => parts.iter().fold(vec![Term::bool(true)], |earlier, part| {
            let fits = |cases: &Vec<Term>| earlier.len() * cases.len() <= MOST_CASES;
            let later = Some(own(part)).filter(fits).unwrap_or_else(|| vec![part.0.signed(part.1)]);
            earlier.iter().flat_map(|one| later.iter().map(move |other| conjunction([one, other]))).collect()
        }),
        _ => Vec::new(),
    };
    if (1..=MOST_CASES).contains(&found.len()) { found } else { vec![formula.signed(positive)] }
}
