//! Sentences about a problem with declared sorts, or a witness with sums.

use super::infix::written;
use crate::formats::Names;
use crate::kernel::{DeclaredSort, Problem, Set, Verdict};
use crate::model::first_order::conjuncts;
use crate::syntax::quote_symbol;

/// For an instance.
pub fn sizes(problem: &Problem) -> Option<String> {
    let size = |(sort, size): (&DeclaredSort, &usize)| format!("{size} of {}", quote_symbol(&sort.name));
    let sizes = Vec::from_iter(problem.vocabulary.sizes.iter().map(size));
    (!sizes.is_empty()).then(|| format!("The elements are {}.", sizes.join(", ")))
}

/// Each claim's region, a conjunct to a line and without the assumptions.
pub fn written_claims(verdict: &Verdict) -> Vec<String> {
    let (problem, mut lines) = (verdict.problem(), Vec::new());
    let assumed = Set::from_iter(problem.assumptions.iter().flat_map(conjuncts));
    let scope = if problem.vocabulary.sorts.is_empty() { "" } else { "For sorts of every size, " };
    for claim in &verdict.witness().claims {
        let mut names = Names::of(problem);
        claim.params.iter().for_each(|param| names.keep(param));
        let own = Vec::from_iter(conjuncts(&claim.region).into_iter().filter(|conjunct| !assumed.contains(conjunct)));
        let place = if own.is_empty() { "everywhere." } else { "where:" };
        lines.push(format!("{scope}{} holds {place}", problem.literal_text(claim.literal)));
        lines.extend(own.iter().map(|conjunct| format!("  {}", written(conjunct, &mut names))));
        let measure = claim.measure.concat();
        lines.extend((!measure.is_empty()).then(|| "Each round lowers the first of these that it changes:".to_owned()));
        lines.extend(measure.iter().map(|component| format!("  {}", written(component, &mut names))));
    }
    lines
}
