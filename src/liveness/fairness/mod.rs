//! Proves liveness through safety, on a transition relation that stays one formula.
//!
//! The *arena* is the set of steps that may still recur. A *rank* is a number that no step of the arena raises, or a
//! predicate that none makes false again. Each rank joins a lexicographic measure, and the steps that lower it leave
//! the arena. The invariant of the loop: every step outside the arena makes progress by the measure so far.
//!
//! The search takes one step of an odd priority from the arena, and looks for ranks until one drops on it. Where the
//! system's own tests give none, conjectures from random runs or PDR show that the step, or one that raises a rank, is
//! unreachable. Failing that, PDR looks for a *wall*: a set that the step enters and that no run leaves.
//!
//! That is Bradley, Somenzi, Hassan and Zhang, "An Incremental Approach to Model Checking Progress Properties" (2011),
//! with numbers beside the walls. Their search joins the fair states by a skeleton; here a priority marks the fair
//! step, so one is enough.

mod arena;
mod ranks;
mod remedies;

use crate::base::{Halt, Stop, Work};
use crate::game::{Priority, Proof};
use crate::logic::{Model, Sort, Term};
use crate::model::system::{GameSystem, Simulation};
use crate::model::{Search, Task};
use crate::safety::conjecture::Conjectures;
use crate::safety::facts::known_invariant;
use crate::safety::pdr::Pdr;
use arena::{Arena, Outcome};
use ranks::{Component, Rank};
use std::sync::Arc;

/// For each question to PDR, at first.
const FIRST_PATIENCE: Work = Work(300);
/// The most components of a measure.
const LONGEST_MEASURE: usize = 400;

/// Proves the side opposite to the task's, if that is the runner; or the task's own, by a path to the goal.
#[derive(Default)]
pub struct Liveness {
    ranking: Option<Ranking>,
}

struct Ranking {
    game: Arc<GameSystem>,
    /// It holds the invariant.
    pdr: Pdr,
    /// Made at the first impasse.
    conjectures: Option<Conjectures>,
    simulation: Simulation,
    candidates: Vec<Rank>,
    measure: Vec<Component>,
    /// Steps that some run takes.
    reached: Vec<Model>,
    /// For one question to PDR. It doubles whenever no question is settled.
    patience: Work,
}

impl Search for Liveness {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.ranking.is_none() {
            let Some(game) = task.system(stop)?.filter(|game| !game.priorities.is_empty()) else {
                return Ok(None);
            };
            let pdr = Pdr::new(game.system.clone(), known_invariant(task, &game, stop)?);
            let candidates = ranks::candidates(&game);
            self.ranking = Some(Ranking {
                conjectures: None,
                simulation: Simulation::new(&game.system, std::slice::from_ref(&game.label)),
                game,
                pdr,
                candidates,
                measure: Vec::new(),
                reached: Vec::new(),
                patience: FIRST_PATIENCE,
            });
        }
        self.ranking.as_mut().expect("made above").complete(task, stop)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Ranking {
    fn complete(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if let Some(path) = self.pdr.reach(&self.game.system.goal, task.solvers, stop)? {
            return Ok(Some(self.game.path_proof(path)));
        }
        for priority in self.game.opponents_odd_priorities() {
            if !self.rank_all(priority, task, stop)? {
                return Ok(None);
            }
        }
        let mut measure = vec![Vec::new(); self.measure.iter().map(|component| component.level + 1).max().unwrap_or(0)];
        self.measure.iter().for_each(|component| measure[component.level].push(component.term()));
        Ok(Some(self.game.invariant_proof(&Term::and(self.pdr.invariant.clone()), &measure)))
    }

    /// Extends the measure until the arena has no step of this priority. Tells whether that was possible.
    fn rank_all(&mut self, priority: Priority, task: &Task, stop: &Stop) -> Result<bool, Halt> {
        loop {
            let mut arena = Arena::new(self, priority, self.game.system.lease(task.solvers, stop)?);
            let impasse = loop {
                let Some(step) = arena.odd_step(&self.reached)? else { return Ok(true) };
                match arena.rank(&step, &self.candidates)? {
                    Outcome::Stuck(impasse) => break impasse,
                    Outcome::Ranked(components) => {
                        for component in components {
                            if !self.measure.contains(&component) {
                                log::debug!("rank {:?} within {:?}", component.rank.term, component.within);
                                arena.remove_progress(&component);
                                self.measure.push(component);
                            }
                        }
                    }
                }
                if self.measure.len() > LONGEST_MEASURE {
                    return Ok(false);
                }
            };
            drop(arena);
            if !self.remedy(&impasse, task.solvers, stop)? {
                return Ok(false);
            }
        }
    }
}
