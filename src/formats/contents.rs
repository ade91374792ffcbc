//! Empty problems and witnesses, and the terms that full ones hold. The kernel needs none of this.

use crate::kernel::{Claim, Equation, Map, Method, Pred, Problem, Term, Witness};

impl<T> Claim<T> {
    /// The components of its measure, and its region.
    pub fn terms(&self) -> impl Iterator<Item = &T> {
        self.measure.iter().flatten().chain([&self.region])
    }
}

impl<T> Witness<T> {
    /// With no entry.
    pub fn new(valid: bool, method: Method<T>) -> Witness<T> {
        let (priorities, values, ranges, lemmas, choices, needs_choices) = Default::default();
        Witness { valid, method, claims: Vec::new(), priorities, values, ranges, lemmas, choices, needs_choices }
    }
}

impl Witness {
    /// Those of all entries but the ranges.
    pub fn terms(&self) -> Vec<&Term> {
        let mut terms: Vec<&Term> = self.values.values().collect();
        terms.extend(self.claims.iter().flat_map(Claim::terms).chain(self.lemmas.iter().map(|lemma| &lemma.formula)));
        if let Method::Disjunctive { since, rankings } = &self.method {
            terms.extend(since.iter().map(|summary| &summary.relation));
            terms.extend(rankings.iter().flat_map(|ranking| &ranking.components));
        }
        terms.extend(self.choices.values().flatten().flat_map(|choice| &choice.terms));
        terms
    }
}

impl Problem {
    /// With no constant, assumption, presupposition or vocabulary.
    pub fn closed(equations: Map<Pred, Equation>, goal: Term) -> Problem {
        let (constants, assumptions, presupposition, vocabulary) = Default::default();
        Problem { equations, constants, assumptions, goal, presupposition, vocabulary }
    }

    /// The bodies, the assumptions and the goal.
    pub fn formulas(&self) -> impl Iterator<Item = &Term> {
        self.equations.values().map(|equation| &equation.body).chain(&self.assumptions).chain([&self.goal])
    }

    /// Whether it has a sort that is not basic.
    pub fn has_theory(&self) -> bool {
        self.terms().any(Term::has_theory)
    }

    /// Its formulas, parameters and constants.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let params = self.equations.values().flat_map(|equation| &equation.params);
        self.formulas().chain(params).chain(&self.constants)
    }
}
