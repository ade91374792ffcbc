//! Proves liveness through safety, on a transition relation that stays one formula.
//!
//! A *rank* is a number that no recurring step raises, or a predicate that none makes false again. Each rank joins a
//! lexicographic measure, and the steps that lower it can no longer recur. The invariant of the loop: every step that is
//! not among the `recurring` ones makes progress by the measure so far.
//!
//! The search takes one recurring step of an odd priority, and looks for ranks until one drops on it. Where the
//! system's own tests give none, `refinement` strengthens the invariant, or finds a new candidate.
//!
//! That is Bradley, Somenzi, Hassan and Zhang, "An Incremental Approach to Model Checking Progress Properties" (2011),
//! with numbers beside their predicates. Their search joins the fair states by a skeleton; here a priority marks the
//! fair step, so one is enough.

mod ranks;
mod recurring;
mod refinement;
#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop, Work};
use crate::game::{Priority, Proof};
use crate::logic::{Model, Sort, Term};
use crate::model::system::{GameSystem, Simulation};
use crate::model::{Search, Task};
use crate::safety::conjecture::Conjectures;
use crate::safety::facts::known_invariant;
use crate::safety::pdr::Pdr;
use ranks::{Component, Rank};
use recurring::{Counterexample, RecurringSteps};
use std::sync::Arc;

/// For each question of reachability, at first.
const FIRST_QUESTION_BUDGET: Work = Work(300);
/// The most components of a measure.
const LONGEST_MEASURE: usize = 400;

/// Proves the side opposite to the task's, if that is the runner; or the task's own, by a path to the goal.
#[derive(Default)]
pub struct Liveness {
    search: Option<MeasureSearch>,
}

struct MeasureSearch {
    game: Arc<GameSystem>,
    /// Answers questions of reachability, and keeps the invariant that they have led to.
    pdr: Pdr,
    simulation: Simulation,
    /// Invariants guessed from the simulation, once a counterexample calls for them.
    conjectures: Option<Conjectures>,
    candidates: Vec<Rank>,
    measure: Vec<Component>,
    /// Steps that some run is known to take.
    reachable_steps: Vec<Model>,
    /// For one question of reachability. The budget doubles whenever no question is settled.
    question_budget: Work,
    exact_questions: usize,
}

/// How a round of ranking under one invariant has ended.
enum Round {
    AllRanked,
    Unranked(Counterexample),
    MeasureTooLong,
}

impl Search for Liveness {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => match task.system(stop)?.filter(|game| !game.priorities.is_empty()) {
                Some(game) => none.insert(MeasureSearch::new(game, task, stop)?),
                None => return Ok(None),
            },
        };
        search.prove(task, stop)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl MeasureSearch {
    fn new(game: Arc<GameSystem>, task: &Task, stop: &Stop) -> Result<MeasureSearch, Halt> {
        Ok(MeasureSearch {
            pdr: Pdr::new(game.system.clone(), known_invariant(task, &game, stop)?),
            simulation: Simulation::new(&game.system, std::slice::from_ref(&game.label)),
            conjectures: None,
            candidates: ranks::candidates(&game),
            measure: Vec::new(),
            reachable_steps: Vec::new(),
            question_budget: FIRST_QUESTION_BUDGET,
            exact_questions: 0,
            game,
        })
    }

    fn prove(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if let Some(path) = self.pdr.reach(&self.game.system.goal, task.solvers, stop)? {
            return Ok(Some(self.game.path_proof(path)));
        }
        for priority in self.game.opponents_odd_priorities() {
            loop {
                match self.rank_steps(priority, task, stop)? {
                    Round::AllRanked => break,
                    Round::Unranked(counterexample) if self.refine(&counterexample, task.solvers, stop)? => {}
                    Round::Unranked(_) | Round::MeasureTooLong => return Ok(None),
                }
            }
        }
        Ok(Some(self.game.invariant_proof(&self.invariant(), &self.levels())))
    }

    /// Extends the measure until no step of this priority can recur.
    fn rank_steps(&mut self, priority: Priority, task: &Task, stop: &Stop) -> Result<Round, Halt> {
        let mut recurring = RecurringSteps::new(self, priority, self.game.system.lease(task.solvers, stop)?);
        while let Some(step) = recurring.odd_step(&self.reachable_steps)? {
            let components = match recurring.rank(&step, &self.candidates)? {
                Ok(components) => components,
                Err(counterexample) => return Ok(Round::Unranked(counterexample)),
            };
            for component in components {
                if !self.measure.contains(&component) {
                    log::debug!("rank {:?} within {:?}", component.rank.term, component.within);
                    recurring.remove_steps_that_lower(&component);
                    self.measure.push(component);
                }
            }
            if self.measure.len() > LONGEST_MEASURE {
                return Ok(Round::MeasureTooLong);
            }
        }
        Ok(Round::AllRanked)
    }

    fn invariant(&self) -> Term {
        Term::and(self.pdr.invariant.iter().cloned())
    }

    /// The measure as a proof has it.
    fn levels(&self) -> Vec<Vec<Term>> {
        let count = self.measure.iter().map(|component| component.level + 1).max().unwrap_or(0);
        let on_level =
            |level| self.measure.iter().filter(|component| component.level == level).map(Component::term).collect();
        (0..count).map(on_level).collect()
    }
}
