//! Learns a ranking from sampled steps.
//!
//! The steps that no component so far lowers are *level*. A level step with no helper gets one if it can. Otherwise the
//! plainest component joins that no level step raises, and some lowers. What the result can do without is dropped.
//! It is then held against further steps, and those that break it join the samples.

use super::ranking::Ranking;
use super::steps::{Component, Helper, Literal, Steps};
use super::vocabulary::Vocabulary;
use crate::base::{Halt, Stop};
use crate::formats::terms::indicator;
use crate::kernel::{Claim, Op, Set, Term};
use crate::model::first_order::{Batch, Compiler, DomainId, Mask, Starts, Universe, Walker, Watch};
use std::slice::from_ref;
use std::sync::Arc;

const LONGEST_RANKING: usize = 24;
const MOST_SAMPLES: usize = 300;
/// How many random runs a ranking must stand.
const TEST_RUNS: usize = 3;
/// Steps are taken from the states after 1, 2, 3, 4, 6, 8, 11 … moves of a run.
const SNAPSHOT_GROWTH: usize = 3;
/// How many of the batches that break a ranking join the samples at once.
const MOST_OBJECTIONS: usize = 4;

pub(super) struct Learner {
    vocabulary: Vocabulary,
    walker: Walker,
    starts: Starts,
    /// The number of the first of the walker's moves that is a step of the watch.
    first_step: usize,
    samples: Vec<Steps>,
    /// Whether it takes any of the plainest components, and not the one that lowers most.
    is_random: bool,
}

impl Learner {
    pub fn new(watch: &Watch, hints: &[Claim], bound: usize, seed: u64) -> Result<Learner, Halt> {
        let mut protocol = watch.protocol.clone();
        protocol.moves.extend(watch.steps.iter().map(|step| step.own.clone()));
        let (mut compiler, system) = Compiler::new(&protocol)?;
        let vocabulary = Vocabulary::new(watch, hints, &protocol, &system, &mut compiler)?;
        let (signature, system) = (Arc::new(compiler.signature), Arc::new(system));
        let universe = Arc::new(Universe::new(&signature, signature.bounds(bound))?);
        let (mut walker, starts) = (Walker::new(&universe, &system), Starts::new(&universe, &system));
        walker.rng.seed(seed);
        Ok(Learner {
            vocabulary,
            walker,
            starts,
            first_step: watch.protocol.moves.len(),
            samples: Vec::new(),
            is_random: seed > 1,
        })
    }

    /// `None` if no ranking in the vocabulary fits.
    pub fn learn(&mut self, watch: &Watch, stop: &Stop) -> Result<Option<Ranking>, Halt> {
        while self.samples.len() < MOST_SAMPLES {
            let mut fit = Fit::new(&self.samples, &self.vocabulary, self.is_random.then(|| self.walker.rng.fork()));
            if let Some(resisting) = fit.complete(stop)? {
                log::info!(
                    "no ranking for step {resisting}, after {}",
                    self.ranking(&fit.components, &fit.helpers, watch).text()
                );
                stop.note(|findings| findings.unranked_step = Some(resisting).filter(|_| findings.ranking.is_empty()));
                return Ok(None);
            }
            let (components, helpers) = fit.pruned(stop)?;
            let objections = self.objections(&components, &helpers, watch.steps.len(), stop)?;
            if objections.is_empty() {
                return Ok(Some(self.ranking(&components, &helpers, watch)));
            }
            self.samples.extend(objections);
        }
        Ok(None)
    }

    /// New steps that break the ranking, of different moves.
    fn objections(
        &mut self,
        components: &[Component],
        helpers: &[Helper],
        moves: usize,
        stop: &Stop,
    ) -> Result<Vec<Steps>, Halt> {
        let mut found: Vec<Steps> = Vec::new();
        for _ in 0..TEST_RUNS {
            for states in self.snapshots(stop)?.into_iter().rev() {
                for number in 0..moves {
                    stop.check()?;
                    let is_new = found.iter().all(|earlier| earlier.number != number);
                    let Some((next, lanes)) =
                        is_new.then(|| self.walker.step(&states, self.first_step + number, Mask::ALL)).flatten()
                    else {
                        continue;
                    };
                    let steps = Steps::new(number, lanes, [states.clone(), next], &self.vocabulary);
                    found.extend((!steps.obey(components, helpers, &self.vocabulary)).then_some(steps));
                }
                if found.len() >= MOST_OBJECTIONS {
                    break;
                }
            }
            if !found.is_empty() {
                break;
            }
        }
        Ok(found)
    }

    fn snapshots(&mut self, stop: &Stop) -> Result<Vec<Batch>, Halt> {
        let Some(start) = self.starts.batch(&mut self.walker.rng, stop)? else { return Ok(Vec::new()) };
        let (mut snapshots, mut due) = (vec![start.clone()], 0);
        for (moves, states) in self.walker.run(&start).enumerate() {
            stop.check()?;
            if moves == due {
                snapshots.push(states);
                due += 1 + due / SNAPSHOT_GROWTH;
            }
        }
        Ok(snapshots)
    }

    fn ranking(&self, components: &[Component], helpers: &[Helper], watch: &Watch) -> Ranking {
        let helps = |helper: &Helper| {
            let about_value = |&(literal, position): &(Literal, usize)| match self.vocabulary.atoms[literal.atom].domain
            {
                Some(domain) => {
                    let (element, value) =
                        (&self.vocabulary.elements[&domain].variable, &watch.justice[helper.justice].values[position]);
                    self.formula(literal).substitute(from_ref(element), from_ref(value))
                }
                None => self.formula(literal),
            };
            let is_unmet = helper.is_unmet.then(|| self.vocabulary.justice[helper.justice].is_unmet.0.clone());
            (helper.justice, Term::of(Op::And, is_unmet.into_iter().chain(helper.literals.iter().map(about_value))))
        };
        Ranking::new(
            components.iter().map(|component| self.term(component)).collect(),
            helpers.iter().map(helps).collect(),
        )
    }

    fn formula(&self, literal: Literal) -> Term {
        self.vocabulary.atoms[literal.atom].formula.signed(literal.holds)
    }

    fn term(&self, component: &Component) -> Term {
        let all = |literals: &[Literal]| Term::of(Op::And, literals.iter().map(|&literal| self.formula(literal)));
        match component {
            Component::Number(group, place) => self.vocabulary.numbers[*group][*place].term.clone(),
            Component::Flag(literal) => indicator(self.formula(*literal)),
            Component::Count(domain, literals) => self.vocabulary.elements[domain].count(all(literals)),
            Component::Absence(domain, literals) => {
                indicator(self.vocabulary.elements[domain].some(all(literals)).negation())
            }
            Component::Within(literal, inner) => {
                Term::of(Op::Ite, [self.formula(*literal), self.term(inner), Term::int(-1)])
            }
        }
    }
}

/// A ranking in the making.
struct Fit<'a> {
    samples: &'a [Steps],
    vocabulary: &'a Vocabulary,
    rng: Option<fastrand::Rng>,
    components: Vec<Component>,
    helpers: Vec<Helper>,
    /// By sample: the level steps, and those that have a helper.
    level: Vec<Mask>,
    helped: Vec<Mask>,
}

/// One step, as its sample and a mask with just its lane.
type Step<'a> = (&'a Steps, Mask);

impl<'a> Fit<'a> {
    fn new(samples: &'a [Steps], vocabulary: &'a Vocabulary, rng: Option<fastrand::Rng>) -> Fit<'a> {
        let (level, helped) = (samples.iter().map(|steps| steps.lanes).collect(), vec![Mask::NONE; samples.len()]);
        Fit { samples, vocabulary, rng, components: Vec::new(), helpers: Vec::new(), level, helped }
    }

    /// Gives the number of a move that resists, if one does.
    fn complete(&mut self, stop: &Stop) -> Result<Option<usize>, Halt> {
        while let Some(step) = self.unhelped_step() {
            if self.components.len() >= LONGEST_RANKING || !self.extend(step, stop)? {
                return Ok(Some(step.0.number));
            }
        }
        Ok(None)
    }

    /// Tries ever richer additions.
    fn extend(&mut self, step: Step, stop: &Stop) -> Result<bool, Halt> {
        Ok(self.add_helper(step, 0, stop)?
            || self.add_component(self.numbers(0), stop)?
            || self.add_component(self.numbers(1), stop)?
            || self.add_component(self.flags(), stop)?
            || self.add_component(self.counts(1), stop)?
            || self.add_helper(step, 1, stop)?
            || self.add_component(self.counts(2), stop)?
            || self.add_helper(step, 2, stop)?
            || self.add_component(self.numbers(2), stop)?
            || self.add_component(
                self.cases([self.numbers(0), self.numbers(1), self.flags(), self.counts(1)].concat()),
                stop,
            )?
            || self.add_component(self.refined_counts(), stop)?
            || self.add_component(self.cases([self.counts(2), self.numbers(2)].concat()), stop)?)
    }

    fn literals(&self, domain: Option<DomainId>) -> impl Iterator<Item = Literal> + use<'a> {
        let atoms = self.vocabulary.atoms.iter().enumerate().filter(move |(_, atom)| atom.domain == domain);
        atoms.flat_map(|(atom, _)| [true, false].map(|holds| Literal { atom, holds }))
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

    /// How many level steps it lowers. `None` if it raises one.
    fn worth(&self, component: &Component, suspect: &mut usize) -> Option<usize> {
        let mut lowered = 0;
        // The sample that has refuted the last candidate is likely to refute this one.
        for at in (*suspect..self.samples.len()).chain(0..*suspect).filter(|&at| !self.level[at].is_empty()) {
            let (rises, drops) = self.samples[at].changes(component, self.vocabulary);
            if !(rises & self.level[at]).is_empty() {
                *suspect = at;
                return None;
            }
            lowered += (drops & self.level[at]).size();
        }
        Some(lowered).filter(|&lowered| lowered > 0)
    }

    fn add_component(&mut self, mut candidates: Vec<Component>, stop: &Stop) -> Result<bool, Halt> {
        self.rng.iter_mut().for_each(|rng| rng.shuffle(&mut candidates));
        let (mut best, mut suspect) = (None, 0);
        for candidate in candidates {
            stop.check()?;
            if let Some(worth) = self
                .worth(&candidate, &mut suspect)
                .filter(|&worth| best.as_ref().is_none_or(|(most, _)| worth > *most))
            {
                best = Some((worth, candidate));
            }
        }
        let Some((_, component)) = best else { return Ok(false) };
        self.push(component);
        Ok(true)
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
                let cubes: Vec<Vec<(Literal, usize)>> = match size {
                    0 => vec![Vec::new()],
                    1 => literals.iter().map(|&only| vec![only]).collect(),
                    _ => (0..literals.len())
                        .flat_map(|later| (0..later).map(move |earlier| (earlier, later)))
                        .map(|(a, b)| vec![literals[a], literals[b]])
                        .collect(),
                };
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
    fn pruned(mut self, stop: &Stop) -> Result<(Vec<Component>, Vec<Helper>), Halt> {
        for position in (0..self.components.len()).rev() {
            let mut shorter = Fit::new(self.samples, self.vocabulary, None);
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
