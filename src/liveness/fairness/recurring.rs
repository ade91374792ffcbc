//! The steps that may still recur, and the search for ranks around one of them.

use super::MeasureSearch;
use super::ranks::{Component, Rank};
use crate::arith::unspecified_value;
use crate::base::Halt;
use crate::game::Priority;
use crate::logic::{Map, Model, Set, Term};
use crate::solve::Smt;
use std::collections::VecDeque;

/// How many steps are kept to test candidates on.
const MOST_SAMPLES: usize = 200;

/// The steps of a run whose lowest recurring priority is a given odd one, as far as the measure leaves them.
pub(super) struct RecurringSteps {
    /// Holds the system's step, the invariant and the `constraints`.
    smt: Smt,
    /// What a recurring step satisfies beside the system's relation.
    constraints: Vec<Term>,
    /// That a step has the odd priority.
    is_odd: Term,
    /// The level of the measure that the priority asks to drop.
    level: usize,
    /// The variables of both states, and the label.
    vars: Vec<Term>,
    /// Recurring steps, which refute most candidates without a query.
    samples: VecDeque<Model>,
}

/// A step of the odd priority on which no rank drops.
pub(super) struct Counterexample {
    pub step: Model,
    /// What the steps that may recur together with it satisfy, beside the system's relation.
    pub constraint: Term,
    /// That a step has its priority.
    pub is_odd: Term,
    /// The candidates that one of those steps raises.
    pub refuted: Vec<Rank>,
}

/// A rank that stays level on the step at hand. Later ranks need only hold where it stays level too.
struct LevelRank<'r> {
    rank: &'r Rank,
    /// For a predicate, the literal that holds on the step.
    literal: Option<Term>,
    /// That a step does not lower the rank, and satisfies that literal.
    constraint: Term,
    /// How many level ranks were assumed when this one was found.
    assumed: usize,
}

impl RecurringSteps {
    pub fn new(search: &MeasureSearch, priority: Priority, mut smt: Smt) -> RecurringSteps {
        let (game, invariant) = (&search.game, search.invariant());
        smt.assert(&Term::and([game.system.step.clone(), game.system.primed(&invariant), invariant]));
        let mut steps = RecurringSteps {
            smt,
            constraints: Vec::new(),
            is_odd: game.has_priorities(|[_, own]| own == priority),
            level: priority.level(),
            vars: [game.system.both_states(), vec![game.label.clone()]].concat(),
            samples: VecDeque::new(),
        };
        steps.constrain(game.has_priorities(|[_, own]| own >= priority));
        for component in search.measure.iter().filter(|component| component.level <= priority.level()) {
            steps.remove_steps_that_lower(component);
        }
        let may_recur = Term::and(steps.constraints.clone());
        let latest = search.reachable_steps.iter().rev().filter(|step| step.truth(&may_recur) == Some(true));
        steps.samples = latest.take(MOST_SAMPLES).cloned().collect();
        steps
    }

    pub fn remove_steps_that_lower(&mut self, component: &Component) {
        self.constrain(component.drops().negated());
    }

    fn constrain(&mut self, constraint: Term) {
        self.smt.assert(&constraint);
        self.samples.retain(|sample| sample.truth(&constraint) == Some(true));
        self.constraints.push(constraint);
    }

    /// A recurring step of the odd priority. One that is known to be reachable comes first.
    pub fn odd_step(&mut self, reachable: &[Model]) -> Result<Option<Model>, Halt> {
        let wanted = Term::and(self.constraints.iter().chain([&self.is_odd]).cloned());
        match reachable.iter().rfind(|step| step.truth(&wanted) == Some(true)) {
            Some(step) => Ok(Some(step.clone())),
            None => self.smt.find(&self.is_odd, &self.vars),
        }
    }

    /// Components in their order in the measure, of which the last drops on the step.
    ///
    /// Each pass keeps only the steps on which all ranks so far stay level. Among those, more candidates are ranks.
    pub fn rank(&mut self, step: &Model, candidates: &[Rank]) -> Result<Result<Vec<Component>, Counterexample>, Halt> {
        let (mut level_ranks, mut unused): (Vec<LevelRank>, Vec<&Rank>) = (Vec::new(), candidates.iter().collect());
        loop {
            let all_stay_level = Term::and(level_ranks.iter().map(|each| each.constraint.clone()));
            let ranks = self.never_raised(&unused, &all_stay_level, step)?;
            if let Some(dropping) = ranks.iter().find(|rank| step.truth(&rank.drops) == Some(true)) {
                return self.components_for(dropping, &level_ranks).map(Ok);
            }
            if ranks.is_empty() {
                return Ok(Err(Counterexample {
                    step: step.clone(),
                    constraint: Term::and(self.constraints.iter().cloned().chain([all_stay_level])),
                    is_odd: self.is_odd.clone(),
                    refuted: unused.into_iter().cloned().collect(),
                }));
            }
            unused.retain(|candidate| !ranks.contains(candidate));
            let assumed = level_ranks.len();
            level_ranks.extend(ranks.into_iter().map(|rank| LevelRank::new(rank, step, assumed)));
        }
    }

    /// The candidates that neither `step` raises, nor any recurring step that satisfies the constraint.
    fn never_raised<'r>(
        &mut self,
        candidates: &[&'r Rank],
        constraint: &Term,
        step: &Model,
    ) -> Result<Vec<&'r Rank>, Halt> {
        let mut ranks = candidates.to_vec();
        for sample in self.samples.iter().filter(|sample| sample.truth(constraint) == Some(true)).chain([step]) {
            drop_raised(&mut ranks, sample);
        }
        self.smt.scoped(|smt| {
            smt.assert(constraint);
            while let Some(sample) = smt.find(&Term::or(ranks.iter().map(|rank| rank.rises.clone())), &self.vars)? {
                let before = ranks.len();
                drop_raised(&mut ranks, &sample);
                if ranks.len() == before {
                    return Err(unspecified_value());
                }
                if self.samples.len() == MOST_SAMPLES {
                    self.samples.pop_front();
                }
                self.samples.push_back(sample);
            }
            Ok(ranks)
        })
    }

    /// The level ranks that the dropping one rests on, and then itself. Each counts only where its supports' literals hold.
    fn components_for(&mut self, dropping: &Rank, level_ranks: &[LevelRank]) -> Result<Vec<Component>, Halt> {
        let own_support = self.support(dropping, level_ranks)?;
        let (supports, level) = (self.all_supports(&own_support, level_ranks)?, self.level);
        let component = |rank: &Rank, support: &[usize], earlier: &Map<usize, Component>| {
            let literals = |index: &usize| earlier[index].within.iter().chain(&level_ranks[*index].literal).cloned();
            let mut within = Set::from_iter(support.iter().flat_map(literals));
            within.sort();
            Component { rank: rank.clone(), within: Vec::from_iter(within), level }
        };
        let mut components = Map::default();
        for (&index, support) in &supports {
            components.insert(index, component(level_ranks[index].rank, support, &components));
        }
        let last = component(dropping, &own_support, &components);
        Ok(components.into_values().chain([last]).collect())
    }

    /// The support of each of these level ranks, and of each that those rest on in turn, by ascending position.
    fn all_supports(&mut self, positions: &[usize], level_ranks: &[LevelRank]) -> Result<Map<usize, Vec<usize>>, Halt> {
        let (mut supports, mut pending) = (Map::<usize, Vec<usize>>::default(), positions.to_vec());
        while let Some(index) = pending.pop() {
            if !supports.contains_key(&index) {
                let LevelRank { rank, assumed, .. } = level_ranks[index];
                supports.insert(index, self.support(rank, &level_ranks[..assumed])?);
                pending.extend(&supports[&index]);
            }
        }
        supports.sort_keys();
        Ok(supports)
    }

    /// The positions of a minimal set of the level ranks under whose constraints no step raises the rank.
    fn support(&mut self, rank: &Rank, level_ranks: &[LevelRank]) -> Result<Vec<usize>, Halt> {
        let mut core_of = |positions: &[usize]| -> Result<Option<Vec<usize>>, Halt> {
            let constraints = positions.iter().map(|&index| level_ranks[index].constraint.clone());
            if self.smt.check_assuming(&Vec::from_iter(constraints.chain([rank.rises.clone()])))? {
                return Ok(None);
            }
            Ok(Some(self.smt.core()?.into_iter().filter_map(|index| positions.get(index).copied()).collect()))
        };
        let all = Vec::from_iter(0..level_ranks.len());
        let mut support = core_of(&all)?.unwrap_or(all);
        for spare in support.clone().into_iter().rev() {
            let others = Vec::from_iter(support.iter().copied().filter(|&index| index != spare));
            if others.len() < support.len() {
                support = core_of(&others)?.unwrap_or(support);
            }
        }
        Ok(support)
    }
}

impl<'r> LevelRank<'r> {
    fn new(rank: &'r Rank, step: &Model, assumed: usize) -> LevelRank<'r> {
        let literal = rank.literal_in(step);
        let constraint = Term::and(literal.iter().cloned().chain([rank.drops.negated()]));
        LevelRank { rank, literal, constraint, assumed }
    }
}

fn drop_raised(ranks: &mut Vec<&Rank>, step: &Model) {
    let mut values = step.evaluator();
    ranks.retain(|rank| values.truth(&rank.rises) == Some(false));
}
