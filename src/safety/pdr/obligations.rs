//! Follows the goal back through the rules, until it is blocked or derived.

use super::HornPdr;
use super::cube::Cube;
use super::frames::Lemma;
use super::generalise::Effort;
use super::rules::Rule;
use super::summaries::SummaryId;
use crate::arith::project::project_onto;
use crate::arith::unspecified_value;
use crate::base::Halt;
use crate::logic::{Model, Set, Term};
use crate::model::clauses::RelationId;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A blocked obligation moves on only while a derivation through it is less than so many times as high as the depth.
/// Without a limit, the search follows a counter down step by step.
const MOST_OVERREACH: usize = 2;
/// Once an obligation has led to so many others, their lemmas get more effort.
const MANY_CHILDREN: usize = 10;

/// How far the work on a part of the goal has come.
pub(super) enum Outcome {
    Open,
    /// Up to this level.
    Blocked(usize),
    Derived(SummaryId),
}

/// States that would help to derive the goal.
struct Obligation {
    /// The lemma that would exclude them.
    wanted: Lemma,
    /// The predicates' values in one of them, until that cube has been tried.
    abstraction: Option<Cube>,
    /// `None` for the goal.
    origin: Option<Origin>,
    /// The attempt to go on with, since a further premise of it has been derived.
    attempt: Option<Attempt>,
    /// How many rules lead from it to the goal.
    distance: usize,
    /// How many obligations it has led to.
    children: usize,
    /// Its place in the queue.
    priority: usize,
}

/// The obligation, and the premise of an attempt at it, for which another was made.
#[derive(Clone)]
struct Origin {
    parent: usize,
    attempt: Attempt,
    premise: usize,
}

/// A rule by which an obligation may be derived, with a summary for each premise that is settled.
#[derive(Clone)]
pub(super) struct Attempt {
    rule: Arc<Rule>,
    settled: Vec<Option<SummaryId>>,
}

#[derive(Default)]
pub(super) struct Obligations {
    all: Vec<Obligation>,
    /// The lowest level comes first, and there the newest. An obligation stays while it is worked on, so a stop loses none.
    queue: BTreeSet<(usize, Reverse<usize>)>,
    /// A summary of the goal.
    derived: Option<SummaryId>,
}

impl Attempt {
    pub fn new(rule: Arc<Rule>) -> Attempt {
        Attempt { settled: vec![None; rule.premises.len()], rule }
    }
}

impl Obligations {
    fn add(&mut self, wanted: Lemma, abstraction: Option<Cube>, origin: Option<Origin>) {
        let priority = wanted.level;
        self.queue.insert((priority, Reverse(self.all.len())));
        let distance = origin.as_ref().map_or(0, |origin| self.all[origin.parent].distance + 1);
        self.all.push(Obligation { wanted, abstraction, origin, distance, attempt: None, children: 0, priority });
    }

    fn close(&mut self, index: usize) {
        self.queue.remove(&(self.all[index].priority, Reverse(index)));
    }

    fn schedule(&mut self, index: usize, priority: usize) {
        self.close(index);
        self.all[index].priority = priority;
        self.queue.insert((priority, Reverse(index)));
    }

    /// The same states will be met in later frames too, so a blocked obligation moves on to those.
    fn postpone(&mut self, index: usize, blocked_at: usize, depth: usize) {
        if blocked_at < depth && self.all[index].distance + blocked_at < MOST_OVERREACH * depth {
            self.all[index].wanted.level = blocked_at + 1;
            self.schedule(index, blocked_at + 1);
        } else {
            self.close(index);
        }
    }

    /// Some state of the obligation is derivable, so the attempt that needed it goes on at once.
    fn settle(&mut self, index: usize, summary: SummaryId) {
        self.close(index);
        let Some(Origin { parent, mut attempt, premise }) = self.all[index].origin.clone() else {
            self.derived = Some(summary);
            return;
        };
        attempt.settled[premise] = Some(summary);
        self.all[parent].attempt = Some(attempt);
        self.schedule(parent, 0);
    }
}

impl HornPdr {
    /// One step in the search for a derivation of the goal from the frames at this depth.
    pub(super) fn work_towards(&mut self, goal: RelationId, depth: usize) -> Result<Outcome, Halt> {
        if let Some(summary) = self.obligations.derived {
            return Ok(Outcome::Derived(summary));
        }
        let Some(&(_, Reverse(index))) = self.obligations.queue.first() else {
            self.obligations.add(Lemma { relation: goal, cube: Cube::from_iter([]), level: depth + 1 }, None, None);
            return Ok(Outcome::Open);
        };
        let wanted = self.obligations.all[index].wanted.clone();
        self.obligations.schedule(index, wanted.level);
        if let Some(attempt) = self.obligations.all[index].attempt.take()
            && let Some(model) = self.follow(&wanted, &attempt, Term::bool(true))?
        {
            return self.advance(index, attempt, model).map(|()| Outcome::Open);
        }
        if wanted.relation != goal && self.is_dealt_with_cheaply(index, &wanted, depth)? {
            return Ok(Outcome::Open);
        }
        match self.blocked(&wanted)? {
            Some(lemma) if wanted.relation == goal => {
                self.obligations = Obligations::default();
                return Ok(Outcome::Blocked(lemma.level));
            }
            Some(lemma) => {
                let level = self.learn(lemma, wanted.level, self.effort_for(index))?;
                self.obligations.postpone(index, level, depth);
            }
            None => {
                let (rule, model) = self.entry(wanted.relation)?;
                self.advance(index, Attempt::new(rule), model)?;
            }
        }
        Ok(Outcome::Open)
    }

    /// Tries the lemmas that there are, then one of the level below, then the obligation's abstraction.
    fn is_dealt_with_cheaply(&mut self, index: usize, wanted: &Lemma, depth: usize) -> Result<bool, Halt> {
        if let Some(lemma) = self.frames.excluding(wanted.relation, &wanted.cube, wanted.level - 1) {
            if lemma.level >= wanted.level {
                self.obligations.postpone(index, lemma.level, depth);
                return Ok(true);
            }
            if self.raise(&lemma)? {
                return Ok(true);
            }
        }
        let Some(cube) = self.obligations.all[index].abstraction.take() else { return Ok(false) };
        let Some(lemma) = self.blocked(&Lemma { cube, ..*wanted })? else {
            return Ok(false);
        };
        self.learn(lemma, wanted.level, self.effort_for(index))?;
        self.obligations.close(index);
        Ok(true)
    }

    /// An obligation whose parent has needed many lemmas deserves a better one.
    fn effort_for(&self, index: usize) -> Effort {
        let all = &self.obligations.all;
        let siblings = all[index].origin.as_ref().map_or(0, |origin| all[origin.parent].children);
        if siblings >= MANY_CHILDREN { Effort::Thorough } else { Effort::Usual }
    }

    /// A way into the cube by the attempt's rule, from the summaries of its settled premises and the frames of the others.
    fn follow(&mut self, wanted: &Lemma, attempt: &Attempt, condition: Term) -> Result<Option<Model>, Halt> {
        let premises = attempt.rule.premises.iter().zip(&attempt.settled);
        let premises = premises.map(|(premise, settled)| match settled {
            Some(summary) => self.summaries.at(premise, *summary),
            None => premise.is_framed.clone(),
        });
        let conditions = premises.chain(wanted.cube.iter().cloned()).chain([condition]).collect();
        self.instance(&attempt.rule, conditions, wanted.level - 1)
    }

    /// Settles as many premises as the summaries allow. The first that is left becomes an obligation.
    fn advance(&mut self, index: usize, mut attempt: Attempt, mut model: Model) -> Result<(), Halt> {
        let (wanted, rule) = (self.obligations.all[index].wanted.clone(), attempt.rule.clone());
        for (position, premise) in rule.premises.iter().enumerate() {
            if attempt.settled[position].is_some() {
                continue;
            }
            let known = self.summaries.any_at(premise);
            if !known.is_false() && model.truth(&known) != Some(true) {
                model = self.follow(&wanted, &attempt, known)?.unwrap_or(model);
            }
            attempt.settled[position] = self.summaries.containing(premise, &model);
            if attempt.settled[position].is_none() {
                let child = self.predecessor(&wanted, &attempt, position, &model)?;
                let abstraction = self.predicates.abstraction(&child, &premise.state_in(&model));
                self.obligations.all[index].children += 1;
                self.obligations.add(child, abstraction, Some(Origin { parent: index, attempt, premise: position }));
                return Ok(());
            }
        }
        let summary = self.summarise(rule, attempt.settled.into_iter().flatten().collect(), &model)?;
        self.obligations.settle(index, summary);
        Ok(())
    }

    /// States of one premise, around the model's, with which the attempt leads into the cube.
    pub(super) fn predecessor(
        &self,
        wanted: &Lemma,
        attempt: &Attempt,
        position: usize,
        model: &Model,
    ) -> Result<Lemma, Halt> {
        let (Attempt { rule, settled }, level) = (attempt, wanted.level - 1);
        let others = (0..settled.len()).filter(|&other| other != position).map(|other| match settled[other] {
            Some(summary) => self.summaries.at(&rule.premises[other], summary),
            None => self.frame_at(&rule.premises[other], level),
        });
        let leads_there = Term::and([wanted.cube.formula(), rule.constraint.clone()].into_iter().chain(others));
        let premise = &rule.premises[position];
        let own = Set::from_iter(premise.vars.values());
        let literals = project_onto(&leads_there, |var| own.contains(var), model).ok_or_else(unspecified_value)?;
        let cube = self.predicates.cube_of(premise.relation, premise.way_back().apply_all(&literals));
        Ok(Lemma { relation: premise.relation, cube, level })
    }
}
