//! Witnesses in the search's terms, and in the kernel's.

use crate::kernel::{Claim, Method, Ranking, Since, Witness};
use crate::logic::{Lowering, Raising, Term};
use std::hash::Hash;

/// A witness in the search's terms.
pub type Draft = Witness<Term>;

pub fn raised(draft: &Draft) -> Witness {
    let mut raising = Raising::default();
    let mut witness = translated(draft, &mut |term| raising.term(term));
    for (var, value) in &mut witness.values {
        // A whole number is an `Int` to the search, whatever it is the value of.
        *value = value.fitted(var.sort()).unwrap_or_else(|| value.clone());
    }
    witness
}

/// Without its choices.
pub fn lowered(witness: &Witness) -> Draft {
    let mut lowering = Lowering::default();
    translated(witness, &mut |term| lowering.term(term))
}

fn translated<A, B: Eq + Hash>(witness: &Witness<A>, term: &mut dyn FnMut(&A) -> B) -> Witness<B> {
    let method = match &witness.method {
        Method::Parity => Method::Parity,
        Method::Equational { unfold } => Method::Equational { unfold: *unfold },
        Method::Disjunctive { since, rankings } => Method::Disjunctive {
            since: since.iter().map(|summary| translated_summary(summary, term)).collect(),
            rankings: rankings.iter().map(|ranking| translated_ranking(ranking, term)).collect(),
        },
    };
    Witness {
        claims: witness.claims.iter().map(|claim| translated_claim(claim, term)).collect(),
        priorities: witness.priorities.clone(),
        ranges: witness.ranges.clone(),
        lemmas: witness.lemmas.clone(),
        values: witness.values.iter().map(|(var, value)| (term(var), term(value))).collect(),
        ..Witness::new(witness.valid, method)
    }
}

fn each<A, B>(terms: &[A], term: &mut dyn FnMut(&A) -> B) -> Vec<B> {
    terms.iter().map(term).collect()
}

fn translated_claim<A, B>(claim: &Claim<A>, term: &mut dyn FnMut(&A) -> B) -> Claim<B> {
    Claim {
        literal: claim.literal,
        params: each(&claim.params, term),
        ghosts: each(&claim.ghosts, term),
        region: term(&claim.region),
        measure: claim.measure.iter().map(|level| each(level, term)).collect(),
    }
}

fn translated_summary<A, B>(summary: &Since<A>, term: &mut dyn FnMut(&A) -> B) -> Since<B> {
    let Since { priority, from, to, .. } = *summary;
    let (history, params) = (each(&summary.history, term), each(&summary.params, term));
    Since { priority, from, to, history, params, relation: term(&summary.relation) }
}

fn translated_ranking<A, B>(ranking: &Ranking<A>, term: &mut dyn FnMut(&A) -> B) -> Ranking<B> {
    Ranking {
        literal: ranking.literal,
        params: each(&ranking.params, term),
        components: each(&ranking.components, term),
    }
}
