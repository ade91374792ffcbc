//! A witness as text, in the user's own names.

use super::shape::literal_text;
use super::{Claim, Method, Ranking, Since, Witness};
use crate::logic::{Map, Names, Problem, Term};
use crate::syntax::quote_symbol;

/// What each name means in a `value` entry: a constant, or else the outermost leading variable.
pub(super) fn valued_names(problem: &Problem) -> Map<String, Term> {
    let mut names = Map::default();
    for var in problem.constants.iter().cloned().chain(problem.leading_foralls().0) {
        names.entry(var.name().to_owned()).or_insert(var);
    }
    names
}

impl Witness {
    /// One `(witness …)` form, with an entry on each line.
    pub fn to_text(&self, problem: &Problem) -> String {
        let mut entries = Vec::new();
        // A hidden variable cannot be named. Its value is left for the reader's checker to find.
        for (name, var) in valued_names(problem) {
            if let Some(value) = self.values.get(&var) {
                let mut text = String::new();
                value.to_term().write(var.sort(), &mut Names::default(), &mut text);
                entries.push(format!("(value {} {text})", quote_symbol(&name)));
            }
        }
        for (&literal, &priority) in &self.priorities {
            if problem.equations.contains_key(&literal.pred) && priority != usize::from(problem.is_least(literal)) {
                entries.push(format!("(priority {} {priority})", literal_text(problem, literal)));
            }
        }
        let names = &mut Names::of(problem);
        entries.extend(self.claims.iter().map(|claim| claim_text(claim, problem, names)));
        let method = match &self.method {
            Method::Parity => "parity",
            Method::Disjunctive { since, rankings } => {
                entries.extend(since.iter().map(|summary| since_text(summary, problem, names)));
                entries.extend(rankings.iter().map(|ranking| ranking_text(ranking, problem, names)));
                "disjunctive"
            }
            Method::Equational { unfold } => {
                entries.push(format!("(unfold {unfold})"));
                "equational"
            }
        };
        entries.insert(0, format!("(witness {} {method}", if self.valid { "valid" } else { "invalid" }));
        entries.join("\n  ") + ")"
    }
}

fn claim_text(claim: &Claim, problem: &Problem, names: &mut Names) -> String {
    names.with_bound(&claim.params, |names, params| {
        names.with_bound(&claim.ghosts, |names, ghosts| {
            let (literal, region) = (literal_text(problem, claim.literal), claim.region.to_smtlib(names));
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

fn since_text(summary: &Since, problem: &Problem, names: &mut Names) -> String {
    let [from, to] = [summary.from, summary.to].map(|literal| literal_text(problem, literal));
    names.with_bound(&summary.history, |names, history| {
        names.with_bound(&summary.params, |names, params| {
            format!("(since {} {from} {history} {to} {params} {})", summary.priority, summary.relation.to_smtlib(names))
        })
    })
}

fn ranking_text(ranking: &Ranking, problem: &Problem, names: &mut Names) -> String {
    names.with_bound(&ranking.params, |names, params| {
        format!("(ranking {} {params} {})", literal_text(problem, ranking.literal), tuple(&ranking.components, names))
    })
}

fn tuple(terms: &[Term], names: &mut Names) -> String {
    let texts: Vec<String> = terms.iter().map(|term| term.to_smtlib(names)).collect();
    format!("({})", texts.join(" "))
}
