//! Fits a ranking to sampled steps.
//!
//! The steps that no component so far lowers are *level*. A level step with no helper gets one if it can. Otherwise the
//! plainest component joins that no level step raises, and some lowers. One that lowers all the steps of a move comes first,
//! since the others are often true of the small instance only.

use super::steps::{Component, Helper, Literal, Steps};
use super::vocabulary::Vocabulary;
use crate::base::{Halt, Stop};
use crate::kernel::{Map, Set};
use crate::model::first_order::{DomainId, Mask};
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};

const LONGEST_RANKING: usize = 24;
/// For one step.
const MOST_HELPERS: usize = 20_000;

/// A ranking in the making.
#[derive(Clone)]
pub(super) struct Fit<'a> {
    samples: &'a [Steps],
    vocabulary: &'a Vocabulary,
    rng: Option<fastrand::Rng>,
    /// The atoms that tell the samples apart, none of them as another does.
    atoms: Vec<usize>,
    pub components: Vec<Component>,
    pub helpers: Vec<Helper>,
    /// By sample: the level steps, and those that have a helper.
    level: Vec<Mask>,
    helped: Vec<Mask>,
}

/// One step, as its sample and a mask with just its lane.
type Step<'a> = (&'a Steps, Mask);

fn telling_atoms(samples: &[Steps], vocabulary: &Vocabulary) -> Vec<usize> {
    let fingerprint = |atom: usize, holds| {
        let (domain, mut hasher, mut is_false) = (vocabulary.atoms[atom].domain, FxHasher::default(), true);
        for steps in samples {
            let counted = domain.map_or(&[Mask::ALL][..], |domain| steps.counted(domain, vocabulary));
            for (position, &is_counted) in counted.iter().enumerate() {
                let truths = steps
                    .truth(Literal { atom, holds }, position, vocabulary)
                    .map(|truth| truth & is_counted & steps.lanes);
                truths.map(Mask::words).hash(&mut hasher);
                is_false &= truths.iter().all(|truth| truth.is_empty());
            }
        }
        (!is_false).then(|| hasher.finish())
    };
    let mut seen = Set::default();
    let is_telling = |&atom: &usize| {
        fingerprint(atom, true).zip(fingerprint(atom, false)).is_some_and(|(yes, no)| seen.insert(yes.min(no)))
    };
    (0..vocabulary.atoms.len()).filter(is_telling).collect()
}

impl<'a> Fit<'a> {
    pub fn new(samples: &'a [Steps], vocabulary: &'a Vocabulary, rng: Option<fastrand::Rng>) -> Fit<'a> {
        let (level, helped) = (samples.iter().map(|steps| steps.lanes).collect(), vec![Mask::NONE; samples.len()]);
        Fit {
            samples,
            vocabulary,
            rng,
            atoms: telling_atoms(samples, vocabulary),
            components: Vec::new(),
            helpers: Vec::new(),
            level,
            helped,
        }
    }

    /// Gives the number of a move that resists, if one does.
    pub fn complete(&mut self, stop: &Stop) -> Result<Option<usize>, Halt> {
        while let Some(step) = self.unhelped_step() {
            if self.components.len() >= LONGEST_RANKING || !self.extend(step, stop)? {
                return Ok(Some(step.0.number));
            }
        }
        Ok(None)
    }

    /// Tries ever richer additions.
    fn extend(&mut self, step: Step, stop: &Stop) -> Result<bool, Halt> {
        if self.add_helper(step, 0, stop)? || self.add_component(self.numbers(0), false, stop)? {
            return Ok(true);
        }
        let plain = [self.numbers(1), self.flags(), self.counts(1)];
        let rich =
            [self.cases([self.numbers(0), self.numbers(1), self.flags()].concat()), self.counts(2), self.numbers(2)];
        Ok(self.add_first(&plain, true, stop)?
            || self.add_helper(step, 1, stop)?
            || self.add_first(&rich, true, stop)?
            || self.add_first(&plain, false, stop)?
            || self.add_helper(step, 2, stop)?
            || self.add_first(&rich, false, stop)?
            || self.add_first(&[self.cases(self.counts(1)), self.refined_counts()], false, stop)?
            || self.add_helper(step, 3, stop)?
            || self.add_component(self.cases([self.counts(2), self.numbers(2)].concat()), false, stop)?)
    }

    fn add_first(&mut self, tiers: &[Vec<Component>], must_settle: bool, stop: &Stop) -> Result<bool, Halt> {
        tiers
            .iter()
            .try_fold(false, |is_added, tier| Ok(is_added || self.add_component(tier.clone(), must_settle, stop)?))
    }

    fn literals(&self, domain: Option<DomainId>) -> impl Iterator<Item = Literal> {
        let atoms = self.atoms.iter().filter(move |&&atom| self.vocabulary.atoms[atom].domain == domain);
        atoms.flat_map(|&atom| [true, false].map(|holds| Literal { atom, holds }))
    }

    fn truth(&self, literal: Literal, position: usize, (steps, lane): Step) -> [bool; 2] {
        steps.truth(literal, position, self.vocabulary).map(|mask| !(mask & lane).is_empty())
    }

    fn numbers(&self, group: usize) -> Vec<Component> {
        (0..self.vocabulary.numbers[group].len()).map(|place| Component::Number(group, place)).collect()
    }

    fn flags(&self) -> Vec<Component> {
        self.literals(None)
            .filter(|literal| !self.vocabulary.atoms[literal.atom].formula.has_sums())
            .map(Component::Flag)
            .collect()
    }

    fn is_on_level_step(&self, test: impl Fn(&Steps) -> Mask) -> bool {
        self.samples
            .iter()
            .zip(&self.level)
            .any(|(steps, &level)| !level.is_empty() && !(test(steps) & level).is_empty())
    }

    /// Those of one or two literals, of which the first changes on a level step. Where elements cannot be counted, also absences.
    fn counts(&self, size: usize) -> Vec<Component> {
        let mut found = Vec::new();
        for (&domain, element) in &self.vocabulary.elements {
            let ends = |literal: Literal| {
                self.is_on_level_step(|steps| {
                    let truths = (0..steps.counted(domain, self.vocabulary).len())
                        .map(|position| steps.truth(literal, position, self.vocabulary));
                    truths.fold(Mask::NONE, |all, [before, after]| all | before & !after)
                })
            };
            for ending in self.literals(Some(domain)).filter(|&literal| ends(literal)) {
                let others =
                    self.literals(Some(domain)).filter(|other| other.atom != ending.atom).map(|other| vec![other]);
                for rest in if size == 1 { vec![Vec::new()] } else { others.collect() } {
                    found.push(Component::Count(domain, [&[ending], &rest[..]].concat()));
                    let beginning = Literal { holds: !ending.holds, ..ending };
                    found.extend(
                        element
                            .bounds
                            .is_none()
                            .then(|| Component::Absence(domain, [&[beginning], &rest[..]].concat())),
                    );
                }
            }
        }
        found
    }

    /// Counts of some of the elements that an earlier count has.
    fn refined_counts(&self) -> Vec<Component> {
        let refinements = |component: &Component| {
            let Component::Count(domain, literals) = component else { return Vec::new() };
            self.literals(Some(*domain))
                .map(|further| Component::Count(*domain, [&literals[..], &[further]].concat()))
                .collect()
        };
        self.components.iter().flat_map(refinements).collect()
    }

    /// Each component within each literal that the level steps keep, and that some of them have and some have not.
    fn cases(&self, components: Vec<Component>) -> Vec<Component> {
        let anywhere = |test: &dyn Fn(&Steps) -> Mask| self.is_on_level_step(test);
        let truth = |steps: &Steps, literal| steps.truth(literal, 0, self.vocabulary);
        let mut seen = Set::default();
        let is_case = |&literal: &Literal| {
            !anywhere(&|steps| truth(steps, literal)[1] & !truth(steps, literal)[0])
                && anywhere(&|steps| truth(steps, literal)[0])
                && anywhere(&|steps| !truth(steps, literal)[0])
                && seen.insert(Vec::from_iter(
                    self.samples
                        .iter()
                        .zip(&self.level)
                        .map(|(steps, &level)| (truth(steps, literal)[0] & level).size()),
                ))
        };
        let cases = Vec::from_iter(self.literals(None).filter(is_case));
        let lowered = components
            .into_iter()
            .filter(|own| !cases.is_empty() && anywhere(&|steps| steps.changes(own, self.vocabulary).1));
        lowered.flat_map(|own| cases.iter().map(move |&case| Component::Within(case, Box::new(own.clone())))).collect()
    }

    /// How many level steps it lowers. `None` if it raises one, or if it must settle a move and lowers all the steps of none.
    fn worth(&self, component: &Component, must_settle: bool, suspect: &mut usize) -> Option<usize> {
        let (mut lowered, mut is_settled) = (0, Map::default());
        // The sample that has refuted the last candidate is likely to refute this one.
        for at in (*suspect..self.samples.len()).chain(0..*suspect).filter(|&at| !self.level[at].is_empty()) {
            let (rises, drops) = self.samples[at].changes(component, self.vocabulary);
            if !(rises & self.level[at]).is_empty() {
                *suspect = at;
                return None;
            }
            lowered += (drops & self.level[at]).size();
            *is_settled.entry(self.samples[at].number).or_insert(true) &= (self.level[at] & !drops).is_empty();
        }
        Some(lowered)
            .filter(|&lowered| lowered > 0 && (!must_settle || is_settled.values().any(|is_settled| *is_settled)))
    }

    fn add_component(&mut self, mut candidates: Vec<Component>, must_settle: bool, stop: &Stop) -> Result<bool, Halt> {
        self.rng.iter_mut().for_each(|rng| rng.shuffle(&mut candidates));
        let (mut best, mut suspect) = (None, 0);
        for candidate in candidates {
            stop.check()?;
            let worth = self.worth(&candidate, must_settle, &mut suspect);
            if worth > best.as_ref().map(|(most, _)| *most) {
                best = worth.map(|worth| (worth, candidate));
            }
        }
        Ok(best.is_some_and(|(_, component)| self.push(component)))
    }

    /// Tells whether no level step raises it.
    fn push(&mut self, component: Component) -> bool {
        let mut is_kept = true;
        for (steps, level) in self.samples.iter().zip(&mut self.level) {
            let (rises, drops) = steps.changes(&component, self.vocabulary);
            (is_kept, *level) = (is_kept && (rises & *level).is_empty(), *level & !drops);
        }
        self.components.push(component);
        is_kept
    }

    /// The candidates with so many literals under which some value is helpful before the step and after it.
    fn helpers_for(&self, step: Step, size: usize) -> Vec<Helper> {
        let mut found = Vec::new();
        for (justice, values) in self.vocabulary.justice.iter().enumerate() {
            let domains = values.domains.iter().map(|&domain| Some(step.0.class(domain)));
            let about = Vec::from_iter([(0, None)].into_iter().chain(domains.enumerate()));
            for tuple in step
                .0
                .tuples(justice, self.vocabulary)
                .iter()
                .filter(|tuple| !(tuple.exists & !tuple.is_met & step.1).is_empty())
            {
                let literals = about
                    .iter()
                    .flat_map(|&(value, domain)| self.literals(domain).map(move |literal| (literal, value)));
                let holds = |&(literal, value): &(Literal, usize)| {
                    self.truth(literal, tuple.positions.get(value).copied().unwrap_or(0), step) == [true; 2]
                };
                let literals = Vec::from_iter(literals.filter(|_| size > 0).filter(holds));
                let cubes = subsets(&literals, size);
                found.extend(cubes.into_iter().flat_map(|literals| {
                    [true, false].map(|is_unmet| Helper { justice, is_unmet, literals: literals.clone() })
                }));
            }
        }
        found
    }

    fn add_helper(&mut self, step: Step, size: usize, stop: &Stop) -> Result<bool, Halt> {
        let (mut best, mut suspect) = (None, 0);
        for helper in self.helpers_for(step, size) {
            stop.check()?;
            let loses = |&at: &usize| {
                !self.level[at].is_empty()
                    && !(self.samples[at].help(&helper, self.vocabulary).1 & self.level[at]).is_empty()
            };
            if let Some(refuting) = (suspect..self.samples.len()).chain(0..suspect).find(loses) {
                suspect = refuting;
            } else if !(step.0.help(&helper, self.vocabulary).0 & step.1).is_empty() {
                let worth: usize = self
                    .samples
                    .iter()
                    .zip(&self.level)
                    .map(|(steps, &level)| (steps.help(&helper, self.vocabulary).0 & level).size())
                    .sum();
                best = if best.as_ref().is_none_or(|(most, _)| worth > *most) { Some((worth, helper)) } else { best };
            }
        }
        let Some((_, helper)) = best else { return Ok(false) };
        for (steps, helped) in self.samples.iter().zip(&mut self.helped) {
            *helped = *helped | steps.help(&helper, self.vocabulary).0;
        }
        self.helpers.push(helper);
        Ok(true)
    }

    /// Without the components that helpers can stand in for. Those are often true of the small instance only.
    pub fn pruned(mut self, stop: &Stop) -> Result<(Vec<Component>, Vec<Helper>), Halt> {
        let (level, helped) =
            (self.samples.iter().map(|steps| steps.lanes).collect(), vec![Mask::NONE; self.samples.len()]);
        let empty = Fit { components: Vec::new(), helpers: Vec::new(), level, helped, ..self.clone() };
        for position in (0..self.components.len()).rev() {
            let mut shorter = empty.clone();
            let mut others = self.components.iter().enumerate().filter(|(other, _)| *other != position);
            if others.all(|(_, component)| shorter.push(component.clone())) && shorter.help_all(stop)? {
                self = shorter;
            }
        }
        let Fit { samples, vocabulary, components, mut helpers, .. } = self;
        for position in (0..helpers.len()).rev() {
            let helper = helpers.remove(position);
            if !samples.iter().all(|steps| steps.obey(&components, &helpers, vocabulary)) {
                helpers.insert(position, helper);
            }
        }
        Ok((components, helpers))
    }

    /// Whether plain helpers are found for all level steps.
    fn help_all(&mut self, stop: &Stop) -> Result<bool, Halt> {
        while let Some(step) = self.unhelped_step() {
            if !self.add_helper(step, 0, stop)? && !self.add_helper(step, 1, stop)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn unhelped_step(&self) -> Option<Step<'a>> {
        (0..self.samples.len()).find_map(|at| Some((&self.samples[at], (self.level[at] & !self.helped[at]).lowest()?)))
    }
}

/// At most so many as a step may have helpers.
fn subsets<T: Copy>(items: &[T], size: usize) -> Vec<Vec<T>> {
    let Some(smaller) = size.checked_sub(1) else { return vec![Vec::new()] };
    let ending_at =
        |last: usize| subsets(&items[..last], smaller).into_iter().map(move |rest| [rest, vec![items[last]]].concat());
    (0..items.len()).flat_map(ending_at).take(MOST_HELPERS).collect()
}
