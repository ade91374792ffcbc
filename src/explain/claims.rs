//! A witness in plain sentences: where each predicate holds, and what decreases.

use super::infix::{conjunct, infix};
use super::phrases::{call_text, listed, tuple};
use crate::certify::lowered;
use crate::evidence::Simplifier;
use crate::formats::{Asked, folds_in};
use crate::kernel::{Branch, Claim, Constructor, Fold, Method, Recursion, Verdict};
use crate::logic::{Map, Names, Problem, Set, Term, lower};
use crate::syntax::quote_symbol;

const MOST_CLAIMS: usize = 40;

pub fn claims(asked: Asked, verdict: &Verdict, simplifier: &Simplifier) -> Vec<String> {
    let (problem, witness) = (&Problem::from(verdict.problem().clone()), lowered(verdict.witness()));
    let names = &mut Names::of(problem);
    let mut claims = merged(&witness.claims);
    let left_out = claims.split_off(claims.len().min(MOST_CLAIMS)).len();
    claims.iter_mut().for_each(|claim| claim.region = simplifier.simplified(&claim.region));

    let facts = Vec::from_iter(claims.iter().map(|claim| facts_of(claim, names)));
    let is_common = |fact: &&String| facts.len() > 1 && facts.iter().all(|others| others.contains(*fact));
    let common: Set<String> = facts.first().into_iter().flatten().filter(is_common).cloned().collect();
    let mut lines = Vec::new();
    if !common.is_empty() {
        lines.push(format!("In all of the following, {}.", conjunction(common.iter())));
    }
    for (claim, facts) in claims.iter().zip(&facts) {
        let region = conjunction(facts.difference(&common));
        lines.push(claim_sentence(problem, asked, claim, &region, common.is_empty(), names));
    }
    if left_out > 0 {
        lines.push(format!("The witness has {left_out} more such claims."));
    }
    lines.extend(method_sentences(problem, &witness.method, claims.is_empty(), names));
    let folds = folds_in(verdict.witness().claims.iter().flat_map(Claim::terms));
    let own_folds = folds.into_iter().filter(|fold| !problem.vocabulary.folds.contains(fold));
    lines.extend(own_folds.map(|fold| fold_sentence(fold, names)));
    lines
}

/// Without the constants that only order them, claims that differ in nothing but their regions are one.
pub(super) fn merged(claims: &[Claim<Term>]) -> Vec<Claim<Term>> {
    let mut regions: Map<_, Vec<Term>> = Map::default();
    for claim in claims.iter().filter(|claim| !claim.region.is_false()) {
        let measure = Vec::from_iter(claim.measure.iter().flatten().filter(|component| !component.is_value()).cloned());
        let key = (claim.literal, claim.params.clone(), claim.ghosts.clone(), measure);
        regions.entry(key).or_default().push(claim.region.clone());
    }
    let claim = |((literal, params, ghosts, measure), regions)| Claim {
        literal,
        params,
        ghosts,
        region: Term::or(regions),
        measure: vec![measure],
    };
    regions.into_iter().map(claim).collect()
}

fn facts_of(claim: &Claim<Term>, names: &mut Names) -> Set<String> {
    names.with_bound(&[&claim.params[..], &claim.ghosts].concat(), |names, _| match &claim.region.conjuncts()[..] {
        [only] => Set::from_iter([infix(only, names)]),
        facts => facts.iter().map(|fact| conjunct(fact, names)).collect(),
    })
}

fn conjunction<'a>(facts: impl Iterator<Item = &'a String>) -> String {
    Vec::from_iter(facts.map(String::as_str)).join(" and ")
}

fn claim_sentence(
    problem: &Problem,
    asked: Asked,
    claim: &Claim<Term>,
    region: &str,
    is_whole_region: bool,
    names: &mut Names,
) -> String {
    names.with_bound(&[&claim.params[..], &claim.ghosts].concat(), |names, _| {
        let call = call_text(problem, claim.literal, &claim.params, names);
        let mut sentence = match (asked, claim.literal.positive) {
            (Asked::Termination(_), true) => format!("Every run from {call} ends"),
            (Asked::Termination(_), false) => format!("Some run from {call} never ends"),
            (Asked::Realizability, true) => format!("The system wins from {call}"),
            (Asked::Realizability, false) => format!("The environment wins from {call}"),
            (asked, true) if asked.is_horn() => format!("{call} is derivable"),
            (asked, false) if asked.is_horn() => format!("{call} is not derivable"),
            (_, true) => format!("{call} holds"),
            (_, false) => format!("{call} fails"),
        };
        if !region.is_empty() {
            sentence += &format!(" where {region}");
        } else if is_whole_region && !claim.params.is_empty() {
            sentence += ", whatever the arguments";
        }
        if !claim.ghosts.is_empty() {
            sentence += &format!(", for some {}", listed(&claim.ghosts, names));
        }
        let measure = claim.measure.concat();
        match problem.is_least(claim.literal) {
            _ if measure.is_empty() => format!("{sentence}."),
            true => format!("{sentence}. What decreases on its recursion is {}.", tuple(&measure, names)),
            false => format!("{sentence}. For the recursions around it, its measure is {}.", tuple(&measure, names)),
        }
    })
}

fn method_sentences(problem: &Problem, method: &Method<Term>, has_no_claim: bool, names: &mut Names) -> Vec<String> {
    match method {
        Method::Equational { .. } => vec!["That follows from the equations as mere equivalences.".into()],
        Method::Parity if has_no_claim => vec!["That follows without any claim about a recursion.".into()],
        Method::Parity => Vec::new(),
        Method::Disjunctive { rankings, .. } => Vec::from_iter(rankings.iter().take(MOST_CLAIMS).map(|ranking| {
            names.with_bound(&ranking.params, |names, _| {
                let call = call_text(problem, ranking.literal, &ranking.params, names);
                let measure = tuple(&ranking.components, names);
                format!("Between two visits of {call}, one measure that may drop is {measure}.")
            })
        })),
    }
}

/// Its equation at each constructor.
fn fold_sentence(fold: Fold, names: &mut Names) -> String {
    let Recursion { subject, branches } = fold.recursion().expect("a checked fold is defined");
    let constructors =
        fold.params[*subject].sort().as_datatype().into_iter().flat_map(|datatype| datatype.constructors());
    let equation = |(constructor, branch): (Constructor, &Branch)| {
        let (mut args, fields) =
            (Vec::from_iter(fold.params.iter().map(lower)), Vec::from_iter(branch.fields.iter().map(lower)));
        names.with_bound(&[&args[..], &fields].concat(), |names, _| {
            args[*subject] = Term::construct(constructor, fields.clone());
            format!("{}({}) = {}", quote_symbol(&fold.name), listed(&args, names), infix(&lower(&branch.body), names))
        })
    };
    format!("Here {}.", constructors.zip(branches).map(equation).collect::<Vec<_>>().join(", and "))
}
