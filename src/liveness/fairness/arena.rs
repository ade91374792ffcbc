//! The steps that may still recur, and the search for ranks around one of them.

use super::Ranking;
use super::ranks::{Component, Rank};
use crate::arith::unspecified_value;
use crate::base::Halt;
use crate::game::Priority;
use crate::logic::{Map, Model, Set, Term};
use crate::solve::Smt;

/// How many steps are kept to test candidates on.
const MOST_SAMPLES: usize = 200;

pub(super) struct Arena {
    /// It has the system's step, the invariant and the `limits`.
    smt: Smt,
    limits: Vec<Term>,
    /// That a step has the priority that is being ranked.
    is_odd: Term,
    level: usize,
    /// Those of both states, and the label.
    vars: Vec<Term>,
    /// Steps of the arena, which refute most candidates without a query.
    samples: Vec<Model>,
}

pub(super) enum Outcome {
    /// In their order in the measure. The last drops on the step.
    Ranked(Vec<Component>),
    Stuck(Impasse),
}

/// A part of the arena in which no candidate is a new rank.
pub(super) struct Impasse {
    pub step: Model,
    /// What a step satisfies, beside the system's relation, if it is in that part.
    pub limits: Term,
    pub is_odd: Term,
    /// The candidates that some step there raises.
    pub refuted: Vec<Rank>,
}

/// A rank for the part of the arena around the step. The later ones may rest on it.
struct Found<'r> {
    rank: &'r Rank,
    /// For a predicate, its value on the step.
    literal: Option<Term>,
    /// What is left of that part: the steps that do not lower it, on the same side of a predicate.
    limit: Term,
    /// It rests on so many earlier ones at most.
    earlier: usize,
}

impl Arena {
    pub fn new(ranking: &Ranking, priority: Priority, smt: Smt) -> Arena {
        let (game, invariant) = (&ranking.game, Term::and(ranking.pdr.invariant.clone()));
        let is_odd = game.has_priorities(|[_, own]| own == priority);
        let vars = [game.system.both_states(), vec![game.label.clone()]].concat();
        let mut arena = Arena { smt, limits: Vec::new(), is_odd, level: priority.level(), vars, samples: Vec::new() };
        arena.smt.assert(&Term::and([game.system.step.clone(), game.system.primed(&invariant), invariant]));
        arena.limit(game.has_priorities(|[_, own]| own >= priority));
        for component in ranking.measure.iter().filter(|component| component.level <= priority.level()) {
            arena.remove_progress(component);
        }
        let limits = Term::and(arena.limits.clone());
        let inside = ranking.reached.iter().rev().filter(|step| step.truth(&limits) == Some(true));
        arena.samples = inside.take(MOST_SAMPLES).cloned().collect();
        arena
    }

    pub fn remove_progress(&mut self, component: &Component) {
        self.limit(component.drops().negated());
    }

    fn limit(&mut self, limit: Term) {
        self.smt.assert(&limit);
        self.samples.retain(|sample| sample.truth(&limit) == Some(true));
        self.limits.push(limit);
    }

    /// A step of the arena with the odd priority. One that is known to be reachable comes first.
    pub fn odd_step(&mut self, reached: &[Model]) -> Result<Option<Model>, Halt> {
        let wanted = Term::and(self.limits.iter().chain([&self.is_odd]).cloned());
        match reached.iter().rfind(|step| step.truth(&wanted) == Some(true)) {
            Some(step) => Ok(Some(step.clone())),
            None => self.smt.find(&self.is_odd, &self.vars),
        }
    }

    /// Narrows the arena around the step by all ranks that it has, again and again, until one drops on the step.
    pub fn rank(&mut self, step: &Model, candidates: &[Rank]) -> Result<Outcome, Halt> {
        let (mut found, mut open): (Vec<Found>, Vec<&Rank>) = (Vec::new(), candidates.iter().collect());
        loop {
            let limits = Vec::from_iter(found.iter().map(|each| each.limit.clone()));
            let ranks = self.never_raised(&open, &limits, step)?;
            if let Some(rank) = ranks.iter().find(|rank| step.truth(&rank.drops) == Some(true)) {
                return self.needed(rank, &found).map(Outcome::Ranked);
            }
            if ranks.is_empty() {
                let limits = Term::and(self.limits.iter().cloned().chain(limits));
                let refuted = open.into_iter().cloned().collect();
                return Ok(Outcome::Stuck(Impasse {
                    step: step.clone(),
                    limits,
                    is_odd: self.is_odd.clone(),
                    refuted,
                }));
            }
            open.retain(|candidate| !ranks.contains(candidate));
            found.extend(ranks.into_iter().map(|rank| {
                let literal = rank.literal_in(step);
                let limit = Term::and(literal.clone().into_iter().chain([rank.drops.negated()]));
                Found { rank, literal, limit, earlier: limits.len() }
            }));
        }
    }

    /// The candidates that no step within the limits raises.
    fn never_raised<'r>(
        &mut self,
        candidates: &[&'r Rank],
        limits: &[Term],
        step: &Model,
    ) -> Result<Vec<&'r Rank>, Halt> {
        let (mut ranks, within) = (candidates.to_vec(), Term::and(limits.iter().cloned()));
        let refute = |ranks: &mut Vec<&Rank>, sample: &Model| {
            let mut values = sample.evaluator();
            ranks.retain(|rank| values.truth(&rank.rises) == Some(false));
        };
        for sample in self.samples.iter().filter(|sample| sample.truth(&within) == Some(true)).chain([step]) {
            refute(&mut ranks, sample);
        }
        self.smt.scoped(|smt| {
            smt.assert(&within);
            while let Some(sample) = smt.find(&Term::or(ranks.iter().map(|rank| rank.rises.clone())), &self.vars)? {
                let before = ranks.len();
                refute(&mut ranks, &sample);
                if ranks.len() == before {
                    return Err(unspecified_value());
                }
                if self.samples.len() == MOST_SAMPLES {
                    self.samples.remove(0);
                }
                self.samples.push(sample);
            }
            Ok(ranks)
        })
    }

    /// The last rank with those that it rests on, each confined to the states in which it needs to be one.
    fn needed(&mut self, last: &Rank, found: &[Found]) -> Result<Vec<Component>, Halt> {
        let last_needs = self.support(last, found)?;
        let mut needs: Map<usize, Vec<usize>> = Map::default();
        let mut pending = last_needs.clone();
        while let Some(index) = pending.pop() {
            if !needs.contains_key(&index) {
                needs.insert(index, self.support(found[index].rank, &found[..found[index].earlier])?);
                pending.extend(&needs[&index]);
            }
        }
        needs.sort_keys();
        let mut components: Map<usize, Component> = Map::default();
        let confined = |rank: &Rank, support: &[usize], earlier: &Map<usize, Component>| {
            let own = |index: &usize| earlier[index].within.iter().chain(&found[*index].literal).cloned();
            let mut within = Set::from_iter(support.iter().flat_map(own));
            within.sort();
            Component { rank: rank.clone(), within: Vec::from_iter(within), level: self.level }
        };
        for (index, support) in &needs {
            components.insert(*index, confined(found[*index].rank, support, &components));
        }
        let last = confined(last, &last_needs, &components);
        Ok(components.into_values().chain([last]).collect())
    }

    /// The positions of a least set of those found within whose limits no step raises the rank.
    fn support(&mut self, rank: &Rank, found: &[Found]) -> Result<Vec<usize>, Halt> {
        let mut core_of = |positions: &[usize]| -> Result<Option<Vec<usize>>, Halt> {
            let assumptions =
                Vec::from_iter(positions.iter().map(|&index| found[index].limit.clone()).chain([rank.rises.clone()]));
            if self.smt.check_assuming(&assumptions)? {
                return Ok(None);
            }
            let core = self.smt.core()?.into_iter().filter_map(|index| positions.get(index).copied());
            Ok(Some(Vec::from_iter(core)))
        };
        let all = Vec::from_iter(0..found.len());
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
