//! A witness, or the lack of one, in plain sentences.

use super::infix::infix;
use crate::certify::lowered;
use crate::formats::{Asked, Question, folds_in};
use crate::kernel::{Branch, Claim, Constructor, Fold, Method, Recursion, Verdict};
use crate::logic::{Fixpoint, Literal, Model, Names, Pred, Problem, Term, Value, lower};
use crate::syntax::quote_symbol;

const MOST_CLAIMS: usize = 40;
const MOST_NAMES: usize = 8;

/// What the verdict means, where each predicate holds, and what decreases. `values` are those that fail.
pub fn sentences(asked: Asked, verdict: &Verdict, values: &Model) -> String {
    let (problem, witness) = (&Problem::from(verdict.problem().clone()), lowered(verdict.witness()));
    let names = &mut Names::of(problem);
    let mut lines = vec![conclusion(asked, witness.valid, values)];
    let claims: Vec<&Claim<Term>> = witness.claims.iter().filter(|claim| !claim.region.is_false()).collect();
    lines.extend(claims.iter().take(MOST_CLAIMS).map(|claim| claim_sentence(problem, asked, claim, names)));
    if claims.len() > MOST_CLAIMS {
        lines.push(format!("The witness has {} more such claims.", claims.len() - MOST_CLAIMS));
    }
    match &witness.method {
        Method::Equational { .. } => lines.push("That follows from the equations as mere equivalences.".into()),
        Method::Disjunctive { rankings, .. } => lines.extend(rankings.iter().take(MOST_CLAIMS).map(|ranking| {
            names.with_bound(&ranking.params, |names, _| {
                let call = call_text(problem, ranking.literal, &ranking.params, names);
                format!(
                    "Between two visits of {call}, one measure that may drop is {}.",
                    tuple(&ranking.components, names)
                )
            })
        })),
        Method::Parity if claims.is_empty() => lines.push("That follows without any claim about a recursion.".into()),
        Method::Parity => {}
    }
    let folds = folds_in(
        verdict.witness().claims.iter().flat_map(|claim| claim.measure.iter().flatten().chain([&claim.region])),
    );
    lines.extend(
        folds
            .into_iter()
            .filter(|fold| !problem.vocabulary.folds.contains(fold))
            .map(|fold| fold_sentence(fold, names)),
    );
    lines.join("\n")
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

fn conclusion(asked: Asked, valid: bool, values: &Model) -> String {
    let value = |(var, value): (&Term, &Value)| {
        format!("{} = {}", quote_symbol(var.name()), infix(&value.to_term(), &mut Names::default()))
    };
    let values = values.0.iter().map(value).collect::<Vec<_>>().join(", ");
    let with = |word: &str| if values.is_empty() { String::new() } else { format!(" {word} {values}") };
    match (asked, valid) {
        (Asked::Validity, true) => "The query holds.".into(),
        (Asked::Validity, false) => format!("The query fails{}.", with("for")),
        (Asked::Bounds(_), _) => "The bounds hold.".into(),
        (Asked::Satisfiability, true) => "The clauses have a model: they derive no contradiction.".into(),
        (Asked::Satisfiability, false) => "The clauses derive a contradiction.".into(),
        (Asked::Derivability, true) => "The rules do not derive the query.".into(),
        (Asked::Derivability, false) => "The rules derive the query.".into(),
        (Asked::Termination(_), true) => "Every run ends.".into(),
        (Asked::Termination(_), false) => format!("Some run{} never ends.", with("that starts with")),
    }
}

fn call_text(problem: &Problem, literal: Literal, params: &[Term], names: &mut Names) -> String {
    let name = quote_symbol(&problem.equation(literal).name);
    if params.is_empty() { name.into() } else { format!("{name}({})", listed(params, names)) }
}

fn listed(terms: &[Term], names: &mut Names) -> String {
    terms.iter().map(|term| infix(term, names)).collect::<Vec<_>>().join(", ")
}

fn tuple(terms: &[Term], names: &mut Names) -> String {
    if terms.len() == 1 { listed(terms, names) } else { format!("({}), in lexicographic order", listed(terms, names)) }
}

fn claim_sentence(problem: &Problem, asked: Asked, claim: &Claim<Term>, names: &mut Names) -> String {
    names.with_bound(&[&claim.params[..], &claim.ghosts].concat(), |names, _| {
        let call = call_text(problem, claim.literal, &claim.params, names);
        let mut sentence = match (asked, claim.literal.positive) {
            (Asked::Termination(_), true) => format!("Every run from {call} ends"),
            (Asked::Termination(_), false) => format!("Some run from {call} never ends"),
            (asked, true) if asked.is_horn() => format!("{call} is derivable"),
            (asked, false) if asked.is_horn() => format!("{call} is not derivable"),
            (_, true) => format!("{call} holds"),
            (_, false) => format!("{call} fails"),
        };
        if !claim.region.is_true() {
            sentence += &format!(" where {}", infix(&claim.region, names));
        } else if !claim.params.is_empty() {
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

/// Names the component that a search left open, and what to try on it.
pub fn resistance(question: &Question, resisting: &[Pred]) -> Vec<String> {
    let equations: Vec<_> = resisting.iter().filter_map(|pred| question.problem.equations.get(pred)).collect();
    let Some(first) = equations.first() else { return Vec::new() };
    let mut names: Vec<String> = equations.iter().take(MOST_NAMES).map(|e| quote_symbol(&e.name).into()).collect();
    if equations.len() > MOST_NAMES {
        names.push(format!("and {} more", equations.len() - MOST_NAMES));
    }
    let has = |fixpoint| equations.iter().any(|equation| equation.fixpoint == fixpoint);
    let kind = match (has(Fixpoint::Least), has(Fixpoint::Greatest)) {
        (true, true) => "which alternates between mu and nu",
        (true, false) => "a least fixed point",
        (false, _) => "a greatest fixed point",
    };
    let mut lines = vec![format!("What resisted is the component of {}, {kind}.", names.join(", "))];
    if equations.iter().any(|equation| lower(&equation.body).is_nonlinear()) {
        lines.push("Its arithmetic is nonlinear; a linear abstraction of it may go through.".into());
    }
    let name = quote_symbol(&first.name);
    lines.push(match question.asked {
        Asked::Validity | Asked::Bounds(_) => {
            format!("Try (find-bounds {name}) to see where it is decided, a narrower query, or another --seed.")
        }
        _ => format!("Try another --seed, or `munu convert` and then (find-bounds {name}) to see where it is decided."),
    });
    lines
}
