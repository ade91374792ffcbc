//! From lemmas that are inductive in one universe to a proposal for all: pruning, tests in larger ones, and the move there.

use super::super::induction::{Induction, Statement};
use super::super::sampler::Sampler;
use super::{FIRST_SAMPLING, Lemma, LemmaSearch, Outcome};
use crate::base::{Halt, Stop, Work};
use crate::kernel::Term;
use crate::model::first_order::{Bounds, DomainId};

/// Dropping needless lemmas may cost one part in so many of the work of the search, or else this much.
const PRUNING_PARTS: u64 = 2;
const LEAST_PRUNING: Work = Work(100);
/// The same for each test in a larger universe.
const TEST_PARTS: u64 = 5;
const LEAST_TEST: Work = Work(120);
/// For the kernel's first check. It doubles with each.
const FIRST_PATIENCE: Work = Work(2000);
const LARGEST_BOUND: usize = 6;

pub(super) enum Stage {
    Searching,
    /// The lemmas are inductive, and are yet to be tested in these larger universes.
    Testing(Vec<Bounds>),
    /// The search goes on only if the kernel has refused them.
    Proposed,
}

impl LemmaSearch {
    pub(super) fn advance(&mut self, stop: &Stop) -> Result<Outcome, Halt> {
        loop {
            match &self.stage {
                Stage::Searching => match self.search(stop)? {
                    Outcome::Inductive => {
                        self.prune(stop)?;
                        let domains = Vec::from_iter(self.local.bounds().keys().copied());
                        self.stage = Stage::Testing(domains.chunks(1).filter_map(|own| self.grown(own)).collect());
                    }
                    failure => return Ok(failure),
                },
                Stage::Testing(larger) => {
                    let Some((bounds, rest)) = larger.split_last() else {
                        self.stage = Stage::Proposed;
                        return Ok(Outcome::Inductive);
                    };
                    let (larger, rest) = (self.sampler(bounds.clone())?, rest.to_vec());
                    let budget =
                        stop.with_budget(LEAST_TEST.max(Work(self.searching_spent / TEST_PARTS / Work(1).ticks())));
                    // A step that breaks a lemma is found far sooner than the lack of one.
                    match self.are_inductive_in(&larger, &budget).or_else(|_| stop.check().map(|()| true))? {
                        true => self.stage = Stage::Testing(rest),
                        false => self.move_to(larger)?,
                    }
                }
                Stage::Proposed => {
                    let (bounds, least) = (self.local.bounds(), self.local.bounds().values().min());
                    let smallest = Vec::from_iter(bounds.keys().copied().filter(|domain| bounds.get(domain) == least));
                    self.move_to(
                        self.sampler(self.grown(&smallest).ok_or(Halt::GaveUp("the universe is large".into()))?)?,
                    )?;
                }
            }
        }
    }

    pub(super) fn proposed_lemmas(&mut self) -> Vec<Term> {
        let lemmas = Vec::from_iter(self.needed().into_iter().map(|number| self.term(number)));
        log::info!(
            "{} of {} lemmas are inductive in {:?}",
            lemmas.len(),
            self.lemmas.len(),
            Vec::from_iter(self.local.bounds().values())
        );
        self.proposals += 1;
        lemmas
    }

    /// The most that the check of the last lemmas deserves.
    pub fn patience(&self) -> Work {
        FIRST_PATIENCE.times(1 << self.proposals.min(10) >> 1)
    }

    /// Leaves out those that the rest can do without, the longest first, since each costs the kernel time.
    fn prune(&mut self, stop: &Stop) -> Result<(), Halt> {
        let (budget, counted) = (LEAST_PRUNING.ticks().max(self.searching_spent / PRUNING_PARTS), stop.child());
        let mut candidates =
            Vec::from_iter(self.needed().into_iter().filter(|&lemma| lemma >= self.protocol.safety.len()));
        candidates.sort_by_key(|&lemma| match &self.lemmas[lemma].statement {
            Statement::Formula(_) => (0, 0),
            Statement::Excludes(cube) => (cube.literals.len(), cube.domains.len()),
        });
        while let Some(candidate) = candidates.pop().filter(|_| counted.spent_ticks() < budget) {
            let mut others = self.needed();
            if !others.shift_remove(&candidate) {
                continue;
            }
            let switches = Vec::from_iter(others.iter().filter_map(|&other| self.lemmas[other].switch));
            for &other in &others {
                let Lemma { statement, support: Some(support), .. } = &mut self.lemmas[other] else { continue };
                if support.contains(&candidate) {
                    let Some(used) = self.induction.support(statement, &switches, stop)? else { break };
                    *support = used.into_iter().map(|position| others[position]).collect();
                }
            }
        }
        Ok(())
    }

    /// The bounds with one more element in each of these domains, unless that is too many.
    fn grown(&self, domains: &[DomainId]) -> Option<Bounds> {
        let mut bounds = self.local.bounds().clone();
        domains.iter().for_each(|domain| bounds[domain] += 1);
        (!domains.is_empty() && bounds.values().all(|&bound| bound <= LARGEST_BOUND)).then_some(bounds)
    }

    fn sampler(&self, bounds: Bounds) -> Result<Sampler, Halt> {
        Sampler::new(&self.signature, &self.system, &self.features, bounds)
    }

    fn move_to(&mut self, larger: Sampler) -> Result<(), Halt> {
        log::debug!("the universe grows to {:?}", Vec::from_iter(larger.bounds().values()));
        let widest = Bounds::from_iter(
            self.wide.bounds().iter().map(|(domain, &bound)| (*domain, bound.max(larger.bounds()[domain]))),
        );
        if widest != *self.wide.bounds() {
            (self.wide, self.sampling_due) = (self.sampler(widest)?, FIRST_SAMPLING.ticks() as i64);
            self.reachable.halve();
        }
        self.induction = Induction::new(&larger.atoms, &self.system);
        (self.local, self.stage) = (larger, Stage::Searching);
        for lemma in &mut self.lemmas {
            lemma.switch = lemma.switch.map(|_| self.induction.switch_for(&lemma.statement));
            (lemma.holds_at_start, lemma.support) = (false, None);
        }
        Ok(())
    }

    fn are_inductive_in(&self, larger: &Sampler, stop: &Stop) -> Result<bool, Halt> {
        let mut induction = Induction::new(&larger.atoms, &self.system);
        let needed = Vec::from_iter(self.needed().into_iter().map(|number| &self.lemmas[number].statement));
        let switches = Vec::from_iter(needed.iter().map(|lemma| induction.switch_for(lemma)));
        for lemma in needed {
            if induction.failing_start(lemma, stop)?.is_some() || induction.support(lemma, &switches, stop)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
