//! Bounded model checking and k-induction: Sheeran, Singh and Stålmarck, "Checking Safety Properties Using Induction
//! and a SAT-Solver" (2000).
//!
//! Three strands share the work, each with a solver that outlasts the slices, so that a hard question in one does not
//! hold up the others. The *base* shows that no path of fewer than n steps leads to the goal. The *step* seeks a k such
//! that no path of k steps which avoids the goal can enter it. The goal is unreachable once n is at least k. The third
//! finds `lemmas`, which the step assumes together with the ledger's invariant.

mod lemmas;
#[cfg(test)]
mod tests;
mod unrolling;

use crate::arith::project::without_quantifiers;
use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::{Set, Sort, Term};
use crate::model::system::{GameSystem, TransitionSystem};
use crate::model::{Search, Task};
use lemmas::{DEEPEST_LEMMA, LemmaSearch};
use std::sync::Arc;
use unrolling::Unrolling;

/// The longest path that the base tries.
const DEEPEST_BASE: usize = 1000;
/// The greatest k.
const DEEPEST_STEP: usize = 100;
/// A strand's turn may take this long, or as long as all its earlier ones.
const FIRST_TURN: Work = Work(200);
/// What the other strands have had when the search for lemmas begins. Most proofs need none.
const BEFORE_LEMMAS: Work = Work(60);
/// How many times over its work counts. Its turns so grow quickly, and it needs that, since cheap facts cannot be resumed.
const LEMMA_SURCHARGE: u64 = 3;

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Induction {
    attempt: Option<Attempt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strand {
    Base,
    Step,
    Lemmas,
}

struct Attempt {
    game: Arc<GameSystem>,
    /// Those that have not ended, each with the work that it has had.
    strands: Vec<(Strand, Work)>,
    /// It starts in an initial state. None before its last can meet the goal.
    base: Unrolling,
    /// It starts anywhere, and avoids the goal before its last state. The goal has no local.
    step: Option<Unrolling>,
    lemma_search: Option<LemmaSearch>,
    /// What the step assumes of each state: lemmas that are inductive, and lemmas that are so over `lemma_depth` steps.
    invariant: Set<Term>,
    lemmas: Vec<Term>,
    lemma_depth: usize,
    /// The k, once the step has found it.
    depth: Option<usize>,
}

impl Search for Induction {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.attempt.is_none() {
            let Some(game) = task.system(stop)?.filter(|game| game.priorities.is_empty()) else { return Ok(None) };
            self.attempt = Some(Attempt::new(game, task, stop)?);
        }
        self.attempt.as_mut().expect("made above").run(task, stop)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn progress(&self) -> Option<u64> {
        let Attempt { base, step, lemmas, .. } = self.attempt.as_ref()?;
        Some((base.steps() + step.as_ref().map_or(0, Unrolling::steps) + lemmas.len()) as u64)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Attempt {
    fn new(game: Arc<GameSystem>, task: &Task, stop: &Stop) -> Result<Attempt, Halt> {
        let system = game.oriented();
        let mut base = Unrolling::new(system.clone(), task.solvers, stop)?;
        base.assert_at(0, &system.initial);
        let mut strands = vec![(Strand::Base, Work(0))];
        // The ghosts of a proof could not follow a reading of words as integers.
        if task.game.is_exact() && !task.game.stands_for_words() {
            strands.extend([(Strand::Step, Work(0)), (Strand::Lemmas, BEFORE_LEMMAS)]);
        }
        let (step, lemma_search, invariant, lemmas, lemma_depth, depth) = Default::default();
        Ok(Attempt { game, strands, base, step, lemma_search, invariant, lemmas, lemma_depth, depth })
    }

    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        while let Some(&(strand, spent)) = self.strands.iter().min_by_key(|(_, spent)| *spent) {
            let turn = stop.with_budget(spent.max(FIRST_TURN));
            let outcome = match strand {
                Strand::Base => self.deepen_base(&turn),
                Strand::Step => self.deepen_step(task, &turn).map(|()| None),
                Strand::Lemmas => self.deepen_lemmas(task, &turn).map(|()| None),
            };
            let account = self.strands.iter_mut().find(|(own, _)| *own == strand);
            let charge = if strand == Strand::Lemmas { turn.spent().times(LEMMA_SURCHARGE) } else { turn.spent() };
            account.into_iter().for_each(|account| account.1 = Work(spent.0 + charge.0.max(1)));
            match outcome {
                Ok(Some(proof)) => return Ok(Some(proof)),
                Ok(None) => {}
                Err(Halt::Stopped) => stop.check()?,
                Err(_) if turn.check().is_err() => stop.check()?,
                Err(why) if strand == Strand::Base => return Err(why),
                Err(why) => {
                    log::debug!("induction: {strand:?} ends: {why}");
                    self.strands.retain(|(own, _)| *own != strand);
                }
            }
            if let Some(depth) = self.depth.filter(|&depth| depth <= self.base.steps()) {
                return self.proof(depth, task, stop).map(Some);
            }
        }
        Ok(None)
    }

    fn deepen_base(&mut self, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.base.steps() == DEEPEST_BASE {
            self.strands.retain(|(strand, _)| *strand != Strand::Base);
        } else if self.base.ends_in_goal(stop)? {
            return Ok(Some(self.game.path_proof(self.base.states()?)));
        } else {
            stop.note(|findings| findings.reach_depth(self.base.steps()));
            self.base.extend();
        }
        Ok(None)
    }

    fn deepen_step(&mut self, task: &Task, stop: &Stop) -> Result<(), Halt> {
        if self.step.is_none() {
            let goal = closed(&self.base.system, &self.base.system.goal, task, stop)?;
            let mut step = Unrolling::new(TransitionSystem { goal, ..self.base.system.clone() }, task.solvers, stop)?;
            step.assume_always(self.invariant.iter().chain(&self.lemmas).cloned());
            self.step = Some(step);
        }
        let step = self.step.as_mut().expect("made above");
        let published = task.ledger.invariant(self.game.runner).unwrap_or_default();
        step.assume_always(published.into_iter().filter(|lemma| self.invariant.insert(lemma.clone())));
        let can_enter = match step.ends_in_goal(stop) {
            Err(Halt::Unknown(_)) => stop.check().map(|()| true),
            answer => answer,
        };
        if !can_enter? {
            self.depth = Some(step.steps().max(self.lemma_depth).max(1));
            self.strands.retain(|(strand, _)| *strand == Strand::Base);
        } else if step.steps() < deepest(&self.game, DEEPEST_STEP) {
            step.extend();
        } else {
            return Err(Halt::GaveUp("k is too large".into()));
        }
        Ok(())
    }

    fn deepen_lemmas(&mut self, task: &Task, stop: &Stop) -> Result<(), Halt> {
        let search = match &mut self.lemma_search {
            Some(search) => search,
            none => none.insert(LemmaSearch::new(task, &self.game, stop)?),
        };
        let (depth, lemmas) = search.deepen(deepest(&self.game, DEEPEST_LEMMA), stop)?;
        let known = self.invariant.len() + self.lemmas.len();
        if depth == 1 {
            task.publish_invariant(&self.game, lemmas.iter().cloned(), stop);
            self.invariant.extend(search.invariant.iter().cloned().chain(lemmas));
        } else if lemmas.len() > self.lemmas.len() {
            (self.lemmas, self.lemma_depth) = (lemmas, depth);
        }
        if self.invariant.len() + self.lemmas.len() > known {
            self.strengthen_step();
        }
        Ok(())
    }

    /// A step that has gone far begins again, since a proof with a smaller k is much quicker to check.
    fn strengthen_step(&mut self) {
        self.step.take_if(|step| step.steps() > DEEPEST_LEMMA);
        if let Some(step) = &mut self.step {
            step.assume_always(self.invariant.iter().chain(&self.lemmas).cloned());
        }
        if self.strands.iter().all(|(strand, _)| *strand != Strand::Step) {
            self.strands.push((Strand::Step, Work(0)));
        }
    }

    fn proof(&self, depth: usize, task: &Task, stop: &Stop) -> Result<Proof, Halt> {
        log::info!("induction over {depth} steps, with {} + {} lemmas", self.invariant.len(), self.lemmas.len());
        let system = &self.step.as_ref().expect("it has found the depth").system;
        let needs_initial = depth > 1 && !self.game.is_backward;
        let initial = if needs_initial { closed(system, &system.initial, task, stop)? } else { Term::bool(false) };
        let property = Term::and(self.lemmas.iter().cloned().chain([system.goal.negated()]));
        Ok(self.game.induction_proof(&initial, &Term::and(self.invariant.iter().cloned()), &property, depth))
    }
}

/// The limit, if a proof can speak of more than one step.
fn deepest(game: &GameSystem, limit: usize) -> usize {
    if game.has_history() { limit } else { 1 }
}

/// A formula about one state, without its locals.
fn closed(system: &TransitionSystem, formula: &Term, task: &Task, stop: &Stop) -> Result<Term, Halt> {
    without_quantifiers(&mut task.solvers.lease(stop)?, &Term::exists(system.locals_of(formula), formula.clone()))
}
