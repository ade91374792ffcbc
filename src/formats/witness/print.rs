//! Printing a witness.

use super::valued_variables;
use crate::formats::Names;
use crate::formats::definitions::{fold_text, folds_in};
use crate::formats::terms::variables;
use crate::kernel::graph::closure;
use crate::kernel::{
    Choice, Claim, Fold, Lemma, Literal, Method, Naming, Problem, Range, Ranking, Since, Subject, Term, Witness,
};
use crate::syntax::quote_symbol;

/// One `(witness …)` form, with an entry on each line.
pub fn text(witness: &Witness, problem: &Problem) -> String {
    let (names, mut entries) = (&mut Names::of(problem), Vec::new());
    entries.extend(problem.vocabulary.size_entries());
    let used = closure(
        folds_in(witness.terms()).into_iter().chain(witness.ranges.iter().map(|range| range.fold)),
        Fold::callees,
    );
    for fold in used.into_iter().filter(|fold| !problem.vocabulary.folds.contains(fold)) {
        let (signature, body) = fold_text(fold, names);
        entries.push(format!("(fold {signature} {body})"));
    }
    entries.extend(witness.ranges.iter().map(|range| range_text(range, names)));
    entries.extend(witness.lemmas.iter().map(|lemma| lemma_text(lemma, names)));
    // A hidden variable cannot be named. Its value is left for the reader's checker to find.
    for (name, var) in valued_variables(problem) {
        if let Some(value) = witness.values.get(&var) {
            entries.push(format!("(value {} {})", quote_symbol(&name), value.to_smtlib(names)));
        }
    }
    for (&literal, &priority) in &witness.priorities {
        if problem.equations.contains_key(&literal.pred) && priority != usize::from(problem.is_least(literal)) {
            entries.push(format!("(priority {} {priority})", literal_text(names, literal)));
        }
    }
    entries.extend(witness.claims.iter().map(|claim| claim_text(claim, names)));
    let method = match &witness.method {
        Method::Parity => "parity",
        Method::Disjunctive { since, rankings } => {
            entries.extend(since.iter().map(|summary| since_text(summary, names)));
            entries.extend(rankings.iter().map(|ranking| ranking_text(ranking, names)));
            "disjunctive"
        }
        Method::Equational { unfold } => {
            entries.push(format!("(unfold {unfold})"));
            "equational"
        }
    };
    entries.extend(witness.choices.iter().filter_map(|(&subject, choices)| choices_text(subject, choices, names)));
    entries.insert(0, format!("(witness {} {method}", if witness.valid { "valid" } else { "invalid" }));
    entries.join("\n  ") + ")"
}

fn literal_text(names: &Names, literal: Literal) -> String {
    let name = names.predicate(literal.pred);
    if literal.positive { name } else { format!("(not {name})") }
}

fn range_text(Range { fold, value, formula }: &Range, names: &mut Names) -> String {
    names.with_bound(std::slice::from_ref(value), |names, binder| {
        format!("(range {} {binder} {})", names.fold(*fold), formula.to_smtlib(names))
    })
}

fn lemma_text(Lemma { vars, formula }: &Lemma, names: &mut Names) -> String {
    names.with_bound(vars, |names, binders| format!("(lemma {binders} {})", formula.to_smtlib(names)))
}

fn claim_text(claim: &Claim, names: &mut Names) -> String {
    names.with_bound(&claim.params, |names, params| {
        names.with_bound(&claim.ghosts, |names, ghosts| {
            let (literal, region) = (literal_text(names, claim.literal), claim.region.to_smtlib(names));
            let mut text = format!("(claim {literal} {params} {region}");
            if !claim.ghosts.is_empty() {
                text += &format!(" :ghost {ghosts}");
            }
            if let Some(last) = claim.measure.iter().rposition(|level| !level.is_empty()) {
                let levels: Vec<String> = claim.measure[..=last].iter().map(|level| tuple(level, names)).collect();
                text += &format!(" :measure ({})", levels.join(" "));
            }
            text + ")"
        })
    })
}

fn since_text(summary: &Since, names: &mut Names) -> String {
    let [from, to] = [summary.from, summary.to].map(|literal| literal_text(names, literal));
    names.with_bound(&summary.history, |names, history| {
        names.with_bound(&summary.params, |names, params| {
            format!("(since {} {from} {history} {to} {params} {})", summary.priority, summary.relation.to_smtlib(names))
        })
    })
}

fn ranking_text(ranking: &Ranking, names: &mut Names) -> String {
    names.with_bound(&ranking.params, |names, params| {
        format!("(ranking {} {params} {})", literal_text(names, ranking.literal), tuple(&ranking.components, names))
    })
}

fn choices_text(subject: Subject, choices: &[Choice], names: &mut Names) -> Option<String> {
    let mut text = match subject {
        // These do not depend on the witness, so a checker finds them itself.
        Subject::Presupposition => return None,
        Subject::Query => "(choices query".to_owned(),
        Subject::Claim(index) => format!("(choices (claim {index})"),
        Subject::Return(index) => format!("(choices (since {index})"),
        Subject::Lemma(index) => format!("(choices (lemma {index})"),
        Subject::Range(index) => format!("(choices (range {index})"),
    };
    let mentioned = variables(choices.iter().flat_map(|choice| &choice.terms));
    let (vars, numbers): (Vec<Term>, Vec<u32>) =
        mentioned.iter().filter_map(|var| Some((var.clone(), var.as_numbered()?))).unzip();
    names.with_bound(&vars, |names, _| {
        let entry = |(var, number): (&Term, u32)| format!("({} {} {number})", names.variable(var), var.sort());
        text += &format!(" ({})", vars.iter().zip(numbers).map(entry).collect::<Vec<_>>().join(" "));
        for Choice { point, claim, terms } in choices {
            text += &format!(" ({point}");
            text.extend(claim.map(|claim| format!(" :claim {claim}")));
            text.extend(terms.iter().map(|term| format!(" {}", term.to_smtlib(names))));
            text.push(')');
        }
        Some(text + ")")
    })
}

fn tuple(terms: &[Term], names: &mut Names) -> String {
    let texts: Vec<String> = terms.iter().map(|term| term.to_smtlib(names)).collect();
    format!("({})", texts.join(" "))
}
