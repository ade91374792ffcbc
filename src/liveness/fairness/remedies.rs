//! Ways out of an impasse. Each ends in a stronger invariant or in a new candidate.

use super::Ranking;
use super::arena::Impasse;
use super::ranks::Rank;
use crate::base::{Halt, Stop};
use crate::logic::{Model, Set, Term};
use crate::model::predicates::convex_atoms;
use crate::model::system::{State, TransitionSystem};
use crate::safety::conjecture::Conjectures;
use crate::safety::pdr::Pdr;
use crate::solve::Solvers;

/// How many random steps are tried at the first impasse.
const SIMULATED_STEPS: usize = 1500;
/// The most conditions of a conjecture.
const CONJECTURE_WIDTH: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    Never,
    Possible,
    /// The budget was too small.
    Open,
}

impl Ranking {
    /// Tells whether another attempt may get further.
    pub(super) fn remedy(&mut self, impasse: &Impasse, solvers: &Solvers, stop: &Stop) -> Result<bool, Halt> {
        if self.conjectures.is_none() {
            let system = &self.game.system;
            self.simulation.extend_to(SIMULATED_STEPS, stop)?;
            self.reached = self.simulation.steps();
            self.conjectures = Some(Conjectures::new(system, &self.simulation, CONJECTURE_WIDTH));
            return Ok(true);
        }
        let within = |formula: &Term| Term::and([impasse.limits.clone(), formula.clone()]);
        let is_taken = self.can_take(&within(&impasse.is_odd), solvers, stop)?;
        log::debug!("stuck on {:?}", impasse.step);
        match is_taken {
            Answer::Never => return Ok(true),
            // The next attempt starts from the step that was reached.
            Answer::Possible if !self.reached.contains(&impasse.step) => return Ok(true),
            Answer::Possible => {}
            Answer::Open => {
                self.patience = self.patience.times(2);
                return Ok(true);
            }
        }
        // The ranks that would drop on the step are asked about first. `None` then stands for a wall.
        let (decisive, others): (Vec<&Rank>, Vec<&Rank>) =
            impasse.refuted.iter().partition(|rank| impasse.step.truth(&rank.drops) == Some(true));
        let mut is_any_open = false;
        for question in decisive.into_iter().map(Some).chain([None]).chain(others.into_iter().map(Some)) {
            let answer = match question {
                Some(rank) => self.can_take(&within(&rank.rises), solvers, stop)?,
                None => self.can_return(impasse, solvers, stop)?,
            };
            if answer == Answer::Never {
                return Ok(true);
            }
            is_any_open |= answer == Answer::Open;
        }
        self.patience = self.patience.times(2);
        Ok(is_any_open)
    }

    /// Whether a run takes such a step. If it does, that step is noted.
    fn can_take(&mut self, condition: &Term, solvers: &Solvers, stop: &Stop) -> Result<Answer, Halt> {
        if self.reached.iter().any(|step| step.truth(condition) == Some(true)) {
            return Ok(Answer::Possible);
        }
        let system = &self.game.system;
        let step = Term::and([system.step.clone(), condition.nnf()]);
        let later = Vec::from_iter(system.next.iter().map(Term::fresh_copy));
        let target = system.instance(&step, &system.vars, &later).apply(&step);
        let conjectures = self.conjectures.as_mut().expect("made at the first impasse");
        match conjectures.exclude(&target, &self.pdr.invariant, solvers, &stop.with_budget(self.patience)) {
            Ok(Some(lemmas)) => {
                self.pdr.invariant = Vec::from_iter(Set::from_iter(self.pdr.invariant.drain(..).chain(lemmas)));
                return Ok(Answer::Never);
            }
            Ok(None) | Err(_) => stop.check()?,
        }
        let path = match self.pdr.reach(&target, solvers, &stop.with_budget(self.patience)) {
            Ok(None) => return Ok(Answer::Never),
            Ok(Some(path)) => path,
            Err(_) => return stop.check().map(|()| Answer::Open),
        };
        self.note_steps(&path, condition, solvers, stop)?;
        Ok(Answer::Possible)
    }

    /// Adds to `reached` the steps of the path, and one from its end that meets the condition.
    fn note_steps(&mut self, path: &[State], condition: &Term, solvers: &Solvers, stop: &Stop) -> Result<(), Halt> {
        let system = &self.game.system;
        let vars = [system.both_states(), vec![self.game.label.clone()]].concat();
        let mut smt = system.lease(solvers, stop)?;
        smt.assert(&system.step);
        for (position, state) in path.iter().enumerate() {
            let leads_on = path
                .get(position + 1)
                .map_or(condition.clone(), |next| Term::and(Term::equalities(&system.next, next)));
            let taken = smt.find(&Term::and(Term::equalities(&system.vars, state).chain([leads_on])), &vars)?;
            self.reached.extend(taken.filter(|taken| !self.reached.contains(taken)));
        }
        Ok(())
    }

    /// Whether a run in the impasse leads from the step back to its start, as far as the predicates tell.
    /// If none does, the states that it reaches are a wall.
    fn can_return(&mut self, impasse: &Impasse, solvers: &Solvers, stop: &Stop) -> Result<Answer, Halt> {
        let (system, invariant) = (&self.game.system, Term::and(self.pdr.invariant.clone()));
        let predicates = convex_atoms(&system.predicates());
        let around = |vars: &[Term]| {
            let values = vars.iter().map(|var| impasse.step.0[var].clone());
            let state: Model = system.vars.iter().cloned().zip(values).collect();
            let literal = |predicate: &Term| Some(if state.truth(predicate)? { predicate.clone() } else { !predicate });
            Term::and(predicates.iter().filter_map(literal).chain([invariant.clone()]))
        };
        let step = Term::and([system.step.clone(), impasse.limits.nnf()]);
        let inner =
            TransitionSystem { initial: around(&system.next), step, goal: around(&system.vars), ..system.clone() };
        let (goal, known) = (inner.goal.clone(), self.pdr.invariant.len());
        let mut pdr = Pdr::new(inner, self.pdr.invariant.clone());
        match pdr.reach(&goal, solvers, &stop.with_budget(self.patience)) {
            Ok(Some(_)) => Ok(Answer::Possible),
            Ok(None) => {
                let wall = Rank::new(Term::and(pdr.invariant.drain(known..)), system);
                log::debug!("wall {:?}", wall.term);
                let is_new = !self.candidates.contains(&wall);
                self.candidates.push(wall);
                Ok(if is_new { Answer::Never } else { Answer::Possible })
            }
            Err(_) => stop.check().map(|()| Answer::Open),
        }
    }
}
