//! Learns a ranking on one instance. What fits the samples is held against further steps, and those that break it join them.

use super::fit::Fit;
use super::ranking::Ranking;
use super::steps::{Component, Helper, Literal, Steps};
use super::vocabulary::Vocabulary;
use crate::base::{Halt, Stop};
use crate::formats::terms::indicator;
use crate::kernel::{Claim, Op, Term};
use crate::model::first_order::{Batch, Compiler, Mask, Starts, Universe, Walker, Watch};
use std::slice::from_ref;
use std::sync::Arc;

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
    pub fn new(watch: &Watch, hints: &[Claim], bound: usize, lesson: u64) -> Result<Learner, Halt> {
        let mut protocol = watch.protocol.clone();
        protocol.moves.extend(watch.steps.iter().map(|step| step.own.clone()));
        let (mut compiler, system) = Compiler::new(&protocol)?;
        let vocabulary = Vocabulary::new(watch, hints, &protocol, &system, &mut compiler)?;
        let (signature, system) = (Arc::new(compiler.signature), Arc::new(system));
        let universe = Arc::new(Universe::new(&signature, signature.bounds(bound))?);
        let (mut walker, starts) = (Walker::new(&universe, &system), Starts::new(&universe, &system));
        walker.rng.seed(lesson);
        Ok(Learner {
            vocabulary,
            walker,
            starts,
            first_step: watch.protocol.moves.len(),
            samples: Vec::new(),
            is_random: lesson > 1,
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
                let mut ranking = self.ranking(&components, &helpers, watch);
                ranking.always_helped = watch.goes_on().filter(|_| {
                    !self.is_random && self.samples.iter().all(|steps| steps.are_helped(&helpers, &self.vocabulary))
                });
                return Ok(Some(ranking));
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
