//! Makes lemmas of a case that is stuck: with fewer premises, and with variables for subterms, as far as tests allow.

use super::matching::{as_call, equated, occurs, replaced};
use super::prove::Knowledge;
use crate::logic::{Kind, Map, Sort, Term};

const MOST_GENERALISATIONS: usize = 4;
/// A larger case gives no lemma.
const LARGEST_CASE: usize = 400;

#[derive(Clone)]
pub struct General {
    pub denial: Vec<Term>,
    /// What the new variables stand for.
    pub meanings: Map<Term, Term>,
}

/// The conjectures that would refute the formulas, the smallest first.
pub fn generalisations(formulas: &[Term], knowledge: &mut Knowledge) -> Vec<General> {
    let whole = General { denial: formulas.to_vec(), meanings: Map::default() };
    if whole.size() > LARGEST_CASE || !knowledge.seems_contradictory(formulas) {
        return Vec::new();
    }
    let lean = whole.clone().with_fewer_premises(knowledge);
    // A hypothesis may be needed only once the term that it shares with the conclusion is a variable.
    let shared = whole.clone().with_variables(2, knowledge).with_fewer_premises(knowledge);
    let mut found = vec![shared.with_variables(2, knowledge), lean.clone().with_variables(2, knowledge)];
    for denial in cross_fertilised(formulas) {
        let general = General { denial, ..whole.clone() }.with_fewer_premises(knowledge).with_variables(2, knowledge);
        found.extend((!general.meanings.is_empty()).then_some(general));
    }
    let freer = Vec::from_iter(found.iter().map(|general| general.clone().with_variables(1, knowledge)));
    found.extend(freer.into_iter().chain([lean]));
    found.sort_by_key(General::size);
    found.dedup_by_key(|general| (general.size(), general.meanings.values().cloned().collect::<Vec<_>>()));
    found.truncate(MOST_GENERALISATIONS);
    found
}

/// The formulas with an equation among them applied to one side of a disequality, and then left out.
fn cross_fertilised(formulas: &[Term]) -> Vec<Vec<Term>> {
    let mut found = Vec::new();
    for equation in formulas.iter().filter(|formula| matches!(formula.kind(), Kind::Eq(..))) {
        for target in formulas.iter().filter(|formula| matches!((!*formula).kind(), Kind::Eq(..))) {
            let rest = formulas.iter().filter(|formula| ![equation, target].contains(formula));
            for (from, to) in equated(equation) {
                for (side, other) in equated(&!target).into_iter().filter(|(side, _)| occurs(&from, side)) {
                    found.push(rest.clone().cloned().chain([!replaced(&side, &from, &to).equals(&other)]).collect());
                }
            }
        }
    }
    found
}

impl General {
    fn size(&self) -> usize {
        self.denial.iter().map(Term::size).sum()
    }

    fn with_fewer_premises(mut self, knowledge: &mut Knowledge) -> General {
        let mut largest_first = self.denial.clone();
        largest_first.sort_by_key(|formula| std::cmp::Reverse(formula.size()));
        for premise in largest_first {
            let others = Vec::from_iter(self.denial.iter().filter(|formula| **formula != premise).cloned());
            if !others.is_empty() && knowledge.seems_contradictory(&others) {
                self.denial = others;
            }
        }
        self
    }

    /// Puts variables for the calls that occur at least so often and for other repeated terms, the largest first.
    fn with_variables(mut self, fewest: usize, knowledge: &mut Knowledge) -> General {
        let mut counts = Map::default();
        self.denial.iter().for_each(|formula| count_parts(formula, &mut counts));
        counts.retain(|part, count| {
            let needed = if as_call(part).is_some() { fewest } else { 2 };
            *count >= needed && part.sort() != Sort::Bool && !part.is_var() && (!part.is_value() || fewest == 1)
        });
        counts.sort_by_cached_key(|part, _| std::cmp::Reverse(part.size()));
        for part in counts.keys() {
            let var = Term::var("general", part.sort());
            let denial = Vec::from_iter(self.denial.iter().map(|formula| replaced(formula, part, &var)));
            if denial != self.denial && knowledge.seems_contradictory(&denial) {
                self.meanings.insert(var, part.substitute_from(&self.meanings));
                self.denial = denial;
            }
        }
        self
    }
}

fn count_parts(term: &Term, counts: &mut Map<Term, usize>) {
    *counts.entry(term.clone()).or_default() += 1;
    term.kind().for_each_child(|child| count_parts(child, counts));
}
