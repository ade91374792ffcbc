//! Infers an invariant for any number of processes, from the states and the counterexamples to induction of a small
//! universe.
//!
//! The invariant of the loop: every lemma holds in every sample. A lemma that the property rests on is tested for
//! induction. The state before a failing step is excluded by a smallest new lemma. If there is none, no invariant of such
//! lemmas can exclude the state after it, which becomes a *forced* sample. If that is not safe, lemmas may grow.
//! Lemmas that are inductive go to the kernel once they stay so with one more element of any one sort.
//!
//! Samples from random runs are as in Yao and others, "DistAI" (2021); small separators as in Koenig and others,
//! "First-Order Quantified Separators" (2020); and growing instances as in Goel and Sakallah, "On Symmetry and
//! Quantification" (2021). Unlike DistAI munu lists no candidates, and unlike the other two it keeps no frames.

mod growth;

use super::features::{Feature, Language, features};
use super::induction::{Induction, Statement, Step};
use super::sampler::{Sample, Sampler};
use super::samples::Samples;
use super::separate::separating_cube;
use crate::base::{Halt, Stop, Ticks, Work};
use crate::kernel::Term;
use crate::kernel::graph::closure;
use crate::logic::Problem;
use crate::model::first_order::{Compiler, Proposal, Proposer, Protocol, Signature, State, System};
use crate::solve::{Bit, Solvers};
use growth::Stage;
use std::sync::Arc;

/// For the steps that are tested. The samples get one more.
const FIRST_BOUND: usize = 2;
const FEWEST_LITERALS: usize = 3;
const MOST_LITERALS: usize = 8;
/// With more literals than this, a richer language is tried first.
const MOST_MINED_LITERALS: usize = 4;
/// For the search for one of the shortest lemmas. Each further literal adds half of it.
const SEPARATION: Work = Work(100);
/// Sampling gets one part in so many of the work of the search, beyond this much in each universe.
const SAMPLING_PARTS: u64 = 4;
const FIRST_SAMPLING: Work = Work(10);

pub struct Infer {
    language: Language,
    search: Option<LemmaSearch>,
}

impl Infer {
    pub fn new(language: Language) -> Infer {
        Infer { language, search: None }
    }
}

impl Proposer for Infer {
    fn propose(&mut self, problem: &Problem, _: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let Some(protocol) = Protocol::of(problem).filter(|protocol| protocol.literal.is_some()) else {
                    return Ok(None);
                };
                let hints = protocol.conjuncts_of(&problem.hints);
                none.insert(LemmaSearch::new(protocol, hints, self.language)?)
            }
        };
        let lemmas = search.invariant(stop)?;
        Ok(lemmas.map(|lemmas| Proposal {
            instance: None,
            witness: search.protocol.proof(&lemmas),
            patience: Some(search.patience()),
        }))
    }
}

enum Outcome {
    Inductive,
    /// A forced sample is not safe.
    TooWeak,
    /// A reachable one is not.
    Unsafe,
}

struct Lemma {
    statement: Statement,
    /// For one that the user has written.
    written: Option<Term>,
    /// Present while no sample refutes it.
    switch: Option<Bit>,
    holds_at_start: bool,
    /// The lemmas by which every step keeps it.
    support: Option<Vec<usize>>,
}

pub struct LemmaSearch {
    protocol: Protocol,
    /// The lemmas that the user has written.
    hints: Vec<Term>,
    language: Language,
    signature: Arc<Signature>,
    system: Arc<System>,
    features: Arc<[Feature]>,
    induction: Induction,
    /// In the universe of that, and in one that is at least as large.
    local: Sampler,
    wide: Sampler,
    /// The safety conditions come first.
    lemmas: Vec<Lemma>,
    most_literals: usize,
    proposals: u32,
    reachable: Samples,
    forced: Samples,
    searching_spent: Ticks,
    /// What is owed to sampling.
    sampling_due: i64,
    stage: Stage,
}

impl LemmaSearch {
    pub fn new(protocol: Protocol, hints: Vec<Term>, language: Language) -> Result<LemmaSearch, Halt> {
        let (mut compiler, system) = Compiler::new(&protocol)?;
        let mut written = Vec::from_iter(protocol.safety.iter().cloned().zip(system.safety.iter().cloned()));
        for hint in hints.iter().filter(|hint| !protocol.safety.contains(hint)) {
            written.extend(compiler.formula(hint).ok().map(|formula| (hint.clone(), formula)));
        }
        let features = features(&protocol, &system, language, &mut compiler)?.into();
        let (signature, system) = (Arc::new(compiler.signature), Arc::new(system));
        let wide = Sampler::new(&signature, &system, &features, signature.bounds(FIRST_BOUND + 1))?;
        let local = Sampler::new(&signature, &system, &features, signature.bounds(FIRST_BOUND))?;
        let induction = Induction::new(&local.atoms, &system);
        let lemmas = Vec::new();
        let mut search = LemmaSearch {
            protocol,
            hints,
            language,
            signature,
            system,
            features,
            induction,
            local,
            wide,
            lemmas,
            most_literals: FEWEST_LITERALS,
            proposals: 0,
            reachable: Samples::default(),
            forced: Samples::default(),
            searching_spent: 0,
            sampling_due: FIRST_SAMPLING.ticks() as i64,
            stage: Stage::Searching,
        };
        written.into_iter().for_each(|(term, formula)| search.add(Statement::Formula(Arc::new(formula)), Some(term)));
        Ok(search)
    }

    /// The safety conditions with lemmas that make them inductive, as far as small universes tell. A further call takes
    /// those to be refused.
    pub fn invariant(&mut self, stop: &Stop) -> Result<Option<Vec<Term>>, Halt> {
        loop {
            let is_mined = matches!(self.language, Language::Mined | Language::Owned);
            let outcome = self.advance(stop);
            stop.note(|findings| findings.offer_lemmas(self.inductive_lemmas()));
            match outcome? {
                Outcome::Inductive => return Ok(Some(self.proposed_lemmas())),
                Outcome::TooWeak if is_mined && self.most_literals >= MOST_MINED_LITERALS => {
                    *self = LemmaSearch::new(self.protocol.clone(), self.hints.clone(), Language::Existential)?
                }
                Outcome::TooWeak if self.most_literals < MOST_LITERALS => self.allow_longer_lemmas(),
                Outcome::TooWeak | Outcome::Unsafe => return Ok(None),
            }
        }
    }

    fn add(&mut self, statement: Statement, written: Option<Term>) {
        let switch = Some(self.induction.switch_for(&statement));
        self.lemmas.push(Lemma { statement, written, switch, holds_at_start: false, support: None });
    }

    fn search(&mut self, stop: &Stop) -> Result<Outcome, Halt> {
        loop {
            let (counted, is_sampling) = (stop.child(), self.sampling_due > 0);
            stop.check()?;
            let result = if is_sampling { self.sample(&counted) } else { self.next_step(&counted) };
            let spent = counted.spent_ticks();
            self.searching_spent += spent;
            self.sampling_due += if is_sampling { -(spent as i64 + 1) } else { (spent / SAMPLING_PARTS) as i64 };
            if let Some(outcome) = result? {
                return Ok(outcome);
            }
        }
    }

    /// A run that refutes a lemma calls for another.
    fn sample(&mut self, stop: &Stop) -> Result<Option<Outcome>, Halt> {
        let alive = |lemmas: &[Lemma]| lemmas.iter().filter(|lemma| lemma.switch.is_some()).count();
        let (before, batches) = (alive(&self.lemmas), self.wide.reachable_states(stop)?);
        if batches.is_empty() {
            self.sampling_due -= FIRST_SAMPLING.ticks() as i64;
        }
        let outcome = self.admit(batches, false);
        self.sampling_due += if alive(&self.lemmas) < before { stop.spent_ticks() as i64 } else { 0 };
        Ok(outcome)
    }

    fn next_step(&mut self, stop: &Stop) -> Result<Option<Outcome>, Halt> {
        let Some(open) = self.needed().into_iter().find(|&lemma| self.lemmas[lemma].support.is_none()) else {
            return Ok(Some(Outcome::Inductive));
        };
        let statement = self.lemmas[open].statement.clone();
        if !self.lemmas[open].holds_at_start {
            let Some(start) = self.induction.failing_start(&statement, stop)? else {
                self.lemmas[open].holds_at_start = true;
                return Ok(None);
            };
            let batches = self.local.states_from(&[start]);
            return Ok(self.admit(batches, false).or_else(|| self.drop(open, false)));
        }
        let (alive, switches): (Vec<usize>, Vec<Bit>) =
            self.lemmas.iter().enumerate().filter_map(|(number, lemma)| Some((number, lemma.switch?))).unzip();
        match self.induction.step(&statement, &switches, stop)? {
            Step::Keeps(support) => {
                self.lemmas[open].support = Some(support.into_iter().map(|position| alive[position]).collect())
            }
            Step::Breaks(states) => return self.exclude(&states, open, stop),
        }
        Ok(None)
    }

    /// The safety conditions, and all that they rest on so far.
    fn needed(&self) -> crate::kernel::Set<usize> {
        closure(0..self.protocol.safety.len(), |lemma| self.lemmas[lemma].support.clone().unwrap_or_default())
    }

    /// Those that rest only on each other.
    fn inductive_lemmas(&self) -> Vec<Term> {
        let support =
            |lemma: usize| self.lemmas[lemma].support.as_ref().filter(|_| self.lemmas[lemma].switch.is_some());
        let rests_on = |lemma| closure([lemma], |own| support(own).cloned().unwrap_or_default());
        let is_settled = |&lemma: &usize| rests_on(lemma).into_iter().all(|own| support(own).is_some());
        (self.protocol.safety.len()..self.lemmas.len()).filter(is_settled).map(|lemma| self.term(lemma)).collect()
    }

    fn term(&self, lemma: usize) -> Term {
        match &self.lemmas[lemma].statement {
            Statement::Excludes(cube) => cube.lemma(&self.features),
            Statement::Formula(_) => self.lemmas[lemma].written.clone().expect("only the user writes formulas"),
        }
    }

    /// For a step that breaks the lemma with this number.
    fn exclude(&mut self, step: &[State], broken: usize, stop: &Stop) -> Result<Option<Outcome>, Halt> {
        let budget = stop.with_budget(Work(SEPARATION.0 / 2).times((self.most_literals + 2 - FEWEST_LITERALS) as u64));
        let tables = [&self.reachable, &self.forced];
        let cube = separating_cube(&step[0], &self.local.atoms, tables, self.most_literals, &budget);
        if let Some(cube) = cube.or_else(|_| stop.check().map(|()| None))? {
            log::debug!(
                "lemma {} for {broken}: {}",
                self.lemmas.len(),
                cube.lemma(&self.features).to_smtlib(&mut crate::formats::Names::default())
            );
            self.add(Statement::Excludes(cube), None);
            return Ok(None);
        }
        let batches = self.local.states_from(step);
        Ok(self.admit(batches, true).or_else(|| self.drop(broken, true)))
    }

    /// Takes these as reachable or as forced samples, and drops the lemmas that they refute.
    fn admit(&mut self, batches: Vec<Sample>, are_forced: bool) -> Option<Outcome> {
        batches.into_iter().find_map(|(batch, block)| {
            let is_refuted = |lemma: &Lemma| match &lemma.statement {
                _ if lemma.switch.is_none() => false,
                Statement::Formula(formula) => !batch.failing(formula).is_empty(),
                Statement::Excludes(cube) => block.find(cube, &cube.literals_by_depth()).is_some(),
            };
            let refuted = Vec::from_iter((0..self.lemmas.len()).filter(|&lemma| is_refuted(&self.lemmas[lemma])));
            if are_forced { &mut self.forced } else { &mut self.reachable }.offer(block, !refuted.is_empty());
            refuted.into_iter().find_map(|lemma| self.drop(lemma, are_forced))
        })
    }

    /// The search cannot go on without a safety condition.
    fn drop(&mut self, number: usize, by_forced_sample: bool) -> Option<Outcome> {
        if number < self.protocol.safety.len() {
            return Some(if by_forced_sample { Outcome::TooWeak } else { Outcome::Unsafe });
        }
        let switch = self.lemmas[number].switch.take()?;
        log::debug!("lemma {number} is dropped, by a forced sample: {by_forced_sample}");
        self.induction.retire(switch);
        self.lemmas.iter_mut().for_each(|lemma| drop(lemma.support.take_if(|support| support.contains(&number))));
        None
    }

    fn allow_longer_lemmas(&mut self) {
        self.most_literals += 1;
        log::debug!(
            "lemmas may have {} literals, with {} blocks of samples",
            self.most_literals,
            self.reachable.0.len()
        );
        self.forced = Samples::default();
        // What the user has written may have fallen to a forced sample. If it is false, a reachable one tells again.
        for lemma in self.lemmas.iter_mut().filter(|lemma| lemma.written.is_some() && lemma.switch.is_none()) {
            (lemma.switch, lemma.support) = (Some(self.induction.switch_for(&lemma.statement)), None);
        }
    }
}
