//! Property-directed reachability over Horn clauses.
//!
//! The loop is that of Bradley, "SAT-Based Model Checking without Unrolling" (2011), with the frames for each relation
//! and the summaries of Komuravelli, Gurfinkel and Chaki, "SMT-Based Model Checking for Recursive Programs" (2014).
//!
//! A relation's *frame* n is the conjunction of its lemmas whose level is at least n, and frame 0 is empty of states.
//! The invariant of the loop: what a rule derives from states in frames n lies in frame n + 1. So where all relations
//! have two equal frames, those are closed under the clauses.
//!
//! Obligations come from model-based projection, so a derivation is always real. Before such a cube is blocked, the
//! cube of predicates around the same state is tried. That gives the lemmas of implicit predicate abstraction (Cimatti,
//! Griggio, Mover and Tonetta, 2014), and the atoms of interpolants become further predicates.

mod cube;
mod frames;
mod generalise;
mod obligations;
mod predicates;
mod queries;
mod rules;
pub(super) mod search;
mod summaries;
mod system;
#[cfg(test)]
mod tests;

pub use system::Pdr;

use crate::base::{Halt, Stop};
use crate::logic::Term;
use crate::model::clauses::{Clause, Fact, PerRelation, RelationId};
use crate::solve::Solvers;
use frames::{FOREVER, Frames, Lemma};
use generalise::Experience;
use obligations::{Obligations, Outcome};
use predicates::Predicates;
use queries::Queries;
use rules::Rules;
use std::collections::VecDeque;
use summaries::Summaries;

/// The most parts into which the goal is cut.
const MOST_PARTS: usize = 64;
/// The queries that a part gets before the next has its turn. They double with each of its turns.
const FIRST_TURN: usize = 400;

/// The search. It keeps its lemmas and summaries from one goal to the next, and after a stop also its obligations and solvers.
struct HornPdr {
    rules: Rules,
    frames: Frames,
    summaries: Summaries,
    predicates: Predicates,
    queries: Queries,
    experience: Experience,
    /// The parts of the goal that are not yet excluded. The first has its turn.
    parts: VecDeque<Part>,
    /// Those of the first part.
    obligations: Obligations,
    /// The count of queries at which that part's turn began.
    turn_began: usize,
    /// How often a part has been blocked at a new depth.
    rounds: u64,
}

/// Some of the goal's cases, as a relation with no parameter.
struct Part {
    relation: RelationId,
    /// The frames from which it is to be blocked next.
    depth: usize,
    turn: usize,
}

impl HornPdr {
    /// None of the clauses is a goal: those are given to [`HornPdr::aim_at`].
    fn new(params: &PerRelation<Vec<Term>>, clauses: &[Clause], solvers: &Solvers, stop: &Stop) -> HornPdr {
        let mut pdr = HornPdr {
            rules: Rules::new(params),
            frames: Frames::new(params.len()),
            summaries: Summaries::default(),
            predicates: Predicates::default(),
            queries: Queries::new(params.len(), solvers, stop),
            experience: Experience::default(),
            parts: VecDeque::new(),
            obligations: Obligations::default(),
            turn_began: 0,
            rounds: 0,
        };
        clauses.iter().for_each(|clause| pdr.add_rule(clause.head.expect("a head"), clause));
        pdr
    }

    fn add_rule(&mut self, head: RelationId, clause: &Clause) {
        let rule = self.rules.add(head, clause);
        self.predicates.mine(&rule, &self.rules[head].params);
    }

    /// Replaces the goal by that of these clauses.
    fn aim_at(&mut self, goals: &[Clause]) {
        let cases_of = |goal: &Clause| {
            Vec::from_iter(
                goal.constraint.disjuncts().into_iter().map(|constraint| Clause { constraint, ..goal.clone() }),
            )
        };
        let cases = Vec::from_iter(goals.iter().flat_map(cases_of));
        self.parts.clear();
        for chunk in cases.chunks(cases.len().div_ceil(MOST_PARTS).max(1)) {
            let relation = self.rules.add_goal();
            chunk.iter().for_each(|case| self.add_rule(relation, case));
            self.parts.push_back(Part { relation, depth: 1, turn: FIRST_TURN });
        }
        self.queries.expect(self.rules.with_goals(self.parts.iter().map(|part| part.relation)));
        self.begin_turn();
    }

    fn begin_turn(&mut self) {
        (self.obligations, self.turn_began) = (Obligations::default(), self.queries.count);
    }

    /// Facts that lead to the goal, premises first. With `None`, the invariants now exclude it.
    fn solve(&mut self, stop: &Stop) -> Result<Option<Vec<Fact>>, Halt> {
        self.queries.resume(stop);
        while let Some(&Part { relation, depth, turn }) = self.parts.front() {
            stop.check()?;
            if self.parts.len() > 1 && self.queries.count > self.turn_began + turn {
                self.parts[0].turn *= 2;
                self.parts.rotate_left(1);
                self.begin_turn();
                continue;
            }
            match self.work_towards(relation, depth)? {
                Outcome::Open => {}
                Outcome::Derived(summary) => return self.derivation(summary).map(Some),
                Outcome::Blocked(level) => {
                    if level == FOREVER || self.propagate(depth)? {
                        self.parts.pop_front();
                        self.begin_turn();
                    } else {
                        self.parts[0].depth += 1;
                    }
                    self.rounds += 1;
                }
            }
        }
        Ok(None)
    }

    /// Raises the lemmas that hold a step longer. Tells whether the frames at this depth have become invariant.
    fn propagate(&mut self, depth: usize) -> Result<bool, Halt> {
        for level in 1..=depth {
            for lemma in self.frames.at_level(level) {
                self.raise(&lemma)?;
            }
            if self.frames.at_level(level).is_empty() {
                self.frames.keep_forever_above(level);
                return Ok(true);
            }
        }
        log::debug!("pdr: depth {depth} after {} queries, {}", self.queries.count, self.frames);
        Ok(false)
    }

    /// Tells whether the lemma has gone to a higher level.
    fn raise(&mut self, lemma: &Lemma) -> Result<bool, Halt> {
        if !self.frames.may_rise(lemma) {
            return Ok(false);
        }
        if let Some(raised) = self.blocked(&Lemma { level: lemma.level + 1, ..lemma.clone() })? {
            self.frames.add(raised);
            return Ok(true);
        }
        let obstacle = self.premise_states(lemma.relation)?;
        self.frames.note_obstacle(lemma, obstacle);
        Ok(false)
    }
}
