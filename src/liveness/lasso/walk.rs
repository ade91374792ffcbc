//! Finds long lassos leg by leg.
//!
//! A *leg* is a short path that ends with a step of an even priority, and the next leg starts from its last state.
//! That is the depth-first search of Xia, Cimatti, Griggio and Li, "Avoiding the Shoals" (2024). The loop keeps this:
//! the legs form a run from an initial state. After each, `closing` asks whether the last few can repeat for ever.
//!
//! Where no further leg is found, their search proves that there is none. munu just avoids states like that one.

use super::closing::Closer;
use super::{CLOSING_QUERY, DEEPEST, LONGEST_PERIOD, STEPS_PER_SKIP};
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::Proof;
use crate::logic::{Model, Set, Sort, Term};
use crate::model::system::{GameSystem, Path, State, state_in};
use crate::model::{Search, Task};
use crate::solve::Smt;
use std::sync::Arc;

/// The most steps in a leg of a walk, at first.
const FIRST_REACH: usize = 24;
/// A query for a leg is given up after this much for each step.
const LEG_QUERY_PER_STEP: Work = Work(30);
/// A walk with so many legs starts again.
const MOST_LEGS: usize = 400;

/// Proves the task's side, if that is the runner.
#[derive(Default)]
pub struct Walk {
    walker: Option<Walker>,
}

/// Values for both states of a step, and for its locals.
pub(super) type Taken = Model;

struct Walker {
    game: Arc<GameSystem>,
    legs: Vec<Vec<Taken>>,
    /// Formulas about a state. No leg ends in one of them.
    avoided: Vec<Term>,
    /// The most steps in a leg. It grows whenever the walk must start again.
    reach: usize,
    closer: Closer,
}

/// The system's steps in a solver, each with a variable that switches it on.
struct Unrolled {
    smt: Smt,
    path: Path,
    is_initial: Term,
    steps: Vec<UnrolledStep>,
    /// Those that a [`Taken`] has.
    vars: Vec<Term>,
}

struct UnrolledStep {
    is_taken: Term,
    /// Its own for each of [`Unrolled::vars`].
    copies: Vec<Term>,
    /// That its priority is even.
    is_even: Term,
}

impl Search for Walk {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.walker.is_none() {
            let Some(game) = task.system(stop)?.filter(|game| !game.priorities.is_empty()) else {
                return Ok(None);
            };
            let (legs, avoided, closer) = Default::default();
            self.walker = Some(Walker { game, legs, avoided, reach: FIRST_REACH, closer });
        }
        self.walker.as_mut().expect("made above").walk(task, stop)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Walker {
    fn walk(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let mut unrolled = Unrolled::new(&self.game, task, stop)?;
        let mut smt = self.game.system.lease_for_runs(task.solvers, stop)?;
        smt.set_limit(Some(CLOSING_QUERY));
        while self.reach <= DEEPEST {
            let leg = if self.legs.len() < MOST_LEGS { self.next_leg(&mut unrolled)? } else { None };
            log::debug!("leg {} has {:?} steps", self.legs.len(), leg.as_ref().map(Vec::len));
            let Some(leg) = leg else {
                self.retreat();
                continue;
            };
            self.legs.push(leg);
            if let Some(lasso) = self.closer.lasso(&self.game, &self.legs, &mut smt)? {
                return Ok(Some(self.game.lasso_proof(&lasso)));
            }
        }
        Ok(None)
    }

    fn end_of(&self, leg: &[Taken]) -> State {
        state_in(&leg[leg.len() - 1], &self.game.system.next)
    }

    /// Avoids states like the last from now on, and takes back one leg, or all if the walk has run long.
    fn retreat(&mut self) {
        let Some(last) = self.legs.last().map(|leg| self.end_of(leg)) else {
            (self.avoided, self.reach) = (Vec::new(), self.reach + self.reach / 2);
            return;
        };
        let system = &self.game.system;
        let like = |predicate: Term| if system.at(&predicate, &last).is_true() { predicate } else { !predicate };
        self.avoided.push(Term::and(system.predicates().into_iter().map(like)));
        if self.legs.len() == MOST_LEGS || self.avoided.len() > self.reach {
            self.legs.clear();
            self.reach += self.reach / 2;
        } else {
            self.legs.pop();
        }
    }

    /// A short one, which comes back to the control state of an earlier end if that takes no more steps.
    fn next_leg(&self, unrolled: &mut Unrolled) -> Result<Option<Vec<Taken>>, Halt> {
        let system = &self.game.system;
        let start = match self.legs.last() {
            Some(leg) => Term::and(Term::equalities(&unrolled.path.states[0], &self.end_of(leg))),
            None => unrolled.is_initial.clone(),
        };
        let control = |leg: &Vec<Taken>| {
            let pairs = system.vars.iter().zip(self.end_of(leg)).filter(|(var, _)| var.sort() == Sort::Bool);
            Term::and(pairs.map(|(var, value)| var.equals(&value)))
        };
        let is_known = Term::or(Set::from_iter(self.legs.iter().rev().take(LONGEST_PERIOD).map(control)));
        let is_allowed = Term::or(self.avoided.iter().cloned()).negated();
        let mut lengths = 0..0;
        while lengths.end < self.reach {
            lengths = lengths.end..lengths.end + 1 + lengths.end / STEPS_PER_SKIP;
            unrolled.extend_to(lengths.end, &self.game);
            let mut search = |end: &Term| unless_unknown(unrolled.leg(&start, lengths.clone(), end, &self.game), None);
            let Some(leg) = search(&is_allowed)? else { continue };
            if is_known.is_false() || system.at(&is_known, &self.end_of(&leg)).is_true() {
                return Ok(Some(leg));
            }
            let returning = search(&Term::and([is_allowed, is_known]))?;
            return Ok(returning.or(Some(leg)));
        }
        Ok(None)
    }
}

impl Unrolled {
    fn new(game: &GameSystem, task: &Task, stop: &Stop) -> Result<Unrolled, Halt> {
        let (system, is_initial) = (&game.system, Term::var("initial", Sort::Bool));
        let (mut smt, path) = (system.lease_for_runs(task.solvers, stop)?, Path::new(system));
        smt.assert(&is_initial.implies(&path.said_of(0, &system.initial, system)));
        let vars = [system.both_states(), system.locals_of(&system.step)].concat();
        Ok(Unrolled { smt, path, is_initial, steps: Vec::new(), vars })
    }

    fn extend_to(&mut self, length: usize, game: &GameSystem) {
        while self.steps.len() < length {
            let (mut instance, is_taken) = (self.path.add_state(&game.system), Term::var("taken", Sort::Bool));
            let earlier = self.steps.last().map(|last| last.is_taken.clone());
            let required = Term::and(earlier.into_iter().chain([instance.apply(&game.system.step)]));
            self.smt.assert(&is_taken.implies(&required));
            let copies = instance.apply_all(&self.vars);
            let is_even = instance.apply(&game.has_priorities(|[own, _]| own.is_even()));
            self.steps.push(UnrolledStep { is_taken, copies, is_even });
        }
    }

    /// One whose last step is at one of these positions, and whose last state satisfies `end`.
    fn leg(
        &mut self,
        start: &Term,
        lasts: std::ops::Range<usize>,
        end: &Term,
        game: &GameSystem,
    ) -> Result<Option<Vec<Taken>>, Halt> {
        let ends_with = |last: usize| {
            let UnrolledStep { is_taken, is_even, .. } = &self.steps[last];
            Term::and([is_taken.clone(), is_even.clone(), game.system.at(end, &self.path.states[last + 1])])
        };
        let endings = Vec::from_iter(lasts.clone().map(ends_with));
        let unused = self.steps.get(lasts.end).map(|step| !&step.is_taken);
        let question = Term::and(unused.into_iter().chain([start.clone(), Term::or(endings.iter().cloned())]));
        let vars = self.steps[..lasts.end].iter().flat_map(|step| step.copies.iter().chain([&step.is_taken]));
        self.smt.set_limit(Some(LEG_QUERY_PER_STEP.times(lasts.end as u64)));
        let Some(model) = self.smt.find(&question, &Vec::from_iter(Set::from_iter(vars.cloned())))? else {
            return Ok(None);
        };
        let last = endings.iter().position(|ending| model.truth(ending) == Some(true));
        let taken = |step: &UnrolledStep| {
            self.vars.iter().cloned().zip(step.copies.iter().map(|copy| model.0[copy].clone())).collect()
        };
        Ok(last.map(|last| self.steps[..=lasts.start + last].iter().map(taken).collect()))
    }
}
