//! The lemmas, by relation and level.

use super::cube::Cube;
use crate::base::spend_on_entries;
use crate::logic::{Map, Model, Set, Term};
use crate::model::clauses::{PerRelation, RelationId};

/// The level of an invariant.
pub(super) const FOREVER: usize = usize::MAX;

/// No state of the cube has a derivation whose height is at most the level. Also a candidate for that.
#[derive(Clone, Debug)]
pub(super) struct Lemma {
    pub relation: RelationId,
    pub cube: Cube,
    pub level: usize,
}

/// A formula that has entered a relation's frames, up to a level.
pub(super) struct Arrival {
    pub relation: RelationId,
    pub formula: Term,
    pub level: usize,
}

/// States of some relations, from which one rule leads into a lemma's cube.
pub(super) type States = Vec<(RelationId, Model)>;

/// Why a lemma cannot rise: until a later arrival excludes one of the states, it is no use to ask again.
struct Obstacle {
    states: States,
    arrivals_seen: usize,
}

struct Entry {
    formula: Term,
    obstacle: Option<Obstacle>,
}

#[derive(Default)]
struct RelationFrames {
    /// The lemmas of each level, but for invariants.
    levels: Vec<Map<Cube, Entry>>,
    /// In the order of their arrival.
    invariants: Set<Term>,
    /// The cubes that those exclude.
    excluded: Vec<Cube>,
    /// The parameters that a lemma has mentioned.
    mentioned: Set<Term>,
}

pub(super) struct Frames {
    relations: PerRelation<RelationFrames>,
    pub arrivals: Vec<Arrival>,
}

impl Frames {
    pub fn new(relations: usize) -> Frames {
        Frames { relations: (0..relations).map(|_| RelationFrames::default()).collect(), arrivals: Vec::new() }
    }

    pub fn invariants(&self, relation: RelationId) -> &Set<Term> {
        &self.relations[relation].invariants
    }

    pub fn mentioned(&self, relation: RelationId) -> &Set<Term> {
        &self.relations[relation].mentioned
    }

    /// The conjuncts of a frame, each with its level.
    pub fn frame(&self, relation: RelationId, level: usize) -> impl Iterator<Item = (&Term, usize)> {
        let RelationFrames { levels, invariants, .. } = &self.relations[relation];
        let bounded = levels.iter().enumerate().skip(level);
        let bounded = bounded.flat_map(|(level, lemmas)| lemmas.values().map(move |entry| (&entry.formula, level)));
        invariants.iter().map(|formula| (formula, FOREVER)).chain(bounded)
    }

    pub fn at_level(&self, level: usize) -> Vec<Lemma> {
        let mut found = Vec::new();
        for (relation, own) in self.relations.iter_enumerated() {
            let cubes = own.levels.get(level).into_iter().flat_map(Map::keys);
            found.extend(cubes.map(|cube| Lemma { relation, cube: cube.clone(), level }));
        }
        found
    }

    /// Whether the relation has a lemma of just this cube and level.
    pub fn has(&self, relation: RelationId, cube: &Cube, level: usize) -> bool {
        let lemmas = self.relations.get(relation).and_then(|own| own.levels.get(level));
        lemmas.is_some_and(|lemmas| lemmas.contains_key(cube))
    }

    /// The highest lemma of a frame that excludes the whole cube.
    pub fn excluding(&self, relation: RelationId, cube: &Cube, level: usize) -> Option<Lemma> {
        let RelationFrames { levels, excluded, .. } = &self.relations[relation];
        let bounded = levels.iter().enumerate().skip(level).rev();
        let bounded = bounded.flat_map(|(level, lemmas)| lemmas.keys().map(move |own| (own, level)));
        let (own, level) =
            excluded.iter().map(|own| (own, FOREVER)).chain(bounded).find(|(own, _)| own.includes(cube))?;
        Some(Lemma { relation, cube: own.clone(), level })
    }

    /// Also drops the lemmas that it subsumes.
    pub fn add(&mut self, Lemma { relation, cube, level }: Lemma) {
        let (own, formula) = (&mut self.relations[relation], cube.negation());
        for lemmas in own.levels.iter_mut().take(level.saturating_add(1)) {
            spend_on_entries(lemmas.len());
            lemmas.retain(|other, _| !cube.includes(other));
        }
        own.mentioned.extend(formula.free_vars());
        if level == FOREVER {
            own.excluded.push(cube);
            self.assume(relation, formula);
        } else {
            own.levels.resize_with(own.levels.len().max(level + 1), Map::default);
            own.levels[level].insert(cube, Entry { formula: formula.clone(), obstacle: None });
            self.arrivals.push(Arrival { relation, formula, level });
        }
    }

    /// Adds a formula that holds of all that the clauses derive.
    pub fn assume(&mut self, relation: RelationId, formula: Term) {
        if self.relations[relation].invariants.insert(formula.clone()) {
            self.arrivals.push(Arrival { relation, formula, level: FOREVER });
        }
    }

    /// For a level that has no lemma.
    pub fn keep_forever_above(&mut self, level: usize) {
        for relation in self.relations.indices() {
            let levels = &mut self.relations[relation].levels;
            for (cube, _) in levels.split_off(levels.len().min(level)).into_iter().flatten() {
                self.add(Lemma { relation, cube, level: FOREVER });
            }
        }
    }

    /// Whether the lemma is still at its level, and nothing is known to keep it there.
    pub fn may_rise(&mut self, lemma: &Lemma) -> bool {
        let Some(entry) = self.relations[lemma.relation].levels[lemma.level].get_mut(&lemma.cube) else { return false };
        let Some(Obstacle { states, arrivals_seen }) = &mut entry.obstacle else { return true };
        let may_exclude = |arrival: &Arrival| {
            let mut own = states.iter().filter(|(relation, _)| *relation == arrival.relation);
            arrival.level >= lemma.level && own.any(|(_, state)| state.truth(&arrival.formula) != Some(true))
        };
        if self.arrivals[*arrivals_seen..].iter().any(may_exclude) {
            return true;
        }
        *arrivals_seen = self.arrivals.len();
        false
    }

    pub fn note_obstacle(&mut self, lemma: &Lemma, states: States) {
        let obstacle = Obstacle { states, arrivals_seen: self.arrivals.len() };
        self.relations[lemma.relation].levels[lemma.level][&lemma.cube].obstacle = Some(obstacle);
    }
}

impl std::fmt::Display for Frames {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lemmas: usize = self.relations.iter().flat_map(|own| &own.levels).map(Map::len).sum();
        let invariants: usize = self.relations.iter().map(|own| own.invariants.len()).sum();
        write!(f, "{lemmas} lemmas and {invariants} invariants")
    }
}
