//! How far a search has come. No verdict rests on it.

use crate::kernel::{Map, Term};

#[derive(Clone, Debug, Default)]
pub struct Findings {
    /// To how many steps the runs were searched.
    pub depth: Option<usize>,
    /// How many distinct states were listed.
    pub states: usize,
    /// The small instances that were proved, and those that were searched to some depth, each in words.
    pub proved_sizes: Vec<String>,
    pub searched_sizes: Map<String, usize>,
    /// Formulas over an equation's parameters that seem to be invariants.
    pub lemmas: Vec<Term>,
    /// The number of a step of a system for which no ranking was found.
    pub unranked_step: Option<usize>,
    /// A ranking that fits the small instances.
    pub ranking: Vec<Term>,
    /// How many witnesses are being checked.
    pub checks: usize,
}

impl Findings {
    pub fn reach_depth(&mut self, depth: usize) {
        self.depth = self.depth.max(Some(depth));
    }

    pub fn offer_lemmas(&mut self, lemmas: Vec<Term>) {
        if lemmas.len() >= self.lemmas.len() {
            self.lemmas = lemmas;
        }
    }

    /// For a line of progress.
    pub fn summary(&self) -> Vec<String> {
        let searched = self.searched_sizes.last().map(|(size, depth)| format!("depth {depth} with {size}"));
        let parts = [
            (self.checks > 0).then(|| "checking a proof".into()),
            self.depth.map(|depth| format!("depth {depth}")),
            (self.states > 0).then(|| format!("{} states", self.states)),
            self.proved_sizes.last().map(|size| format!("holds for {size}")),
            searched,
            (!self.lemmas.is_empty()).then(|| format!("{} lemmas", self.lemmas.len())),
            (!self.ranking.is_empty()).then(|| format!("a ranking of {}", self.ranking.len())),
        ];
        parts.into_iter().flatten().collect()
    }
}
