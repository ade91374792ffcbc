//! What to do about a step that no candidate ranks.
//!
//! The step may be unreachable, and so may those that raise a candidate. Conjectures from random runs, or PDR, then
//! strengthen the invariant. Or no run leads from the step back to its start. PDR then finds a *stable predicate*, which
//! the step makes true and no recurring step makes false, and that is a new candidate.

use super::MeasureSearch;
use super::ranks::Rank;
use super::recurring::Counterexample;
use crate::base::{Halt, Stop};
use crate::logic::{Set, Term};
use crate::model::predicates::convex_atoms;
use crate::model::system::{State, TransitionSystem, model_of, state_in};
use crate::safety::conjecture::Conjectures;
use crate::safety::pdr::Pdr;
use crate::solve::Solvers;

/// How many random steps are tried at the first counterexample.
const SIMULATED_STEPS: usize = 1500;
/// The most conditions of a conjecture.
const CONJECTURE_WIDTH: usize = 6;
/// An exact question may give a narrow predicate, and a system with a counter has no end of those.
const MOST_EXACT_QUESTIONS: usize = 16;

/// A question of reachability. Where the answer is no, the next round of ranking gets further.
enum Question<'a> {
    /// Does some run raise this candidate among the steps around the counterexample?
    Raises(&'a Rank),
    /// Does some run lead from the counterexample back to its start, as far as the predicates tell?
    Returns,
    /// Does one lead back to that very state?
    ReturnsExactly,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Answer {
    No,
    Yes,
    OverBudget,
}

impl MeasureSearch {
    /// Tells whether another round of ranking may get further.
    pub(super) fn refine(
        &mut self,
        counterexample: &Counterexample,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<bool, Halt> {
        if self.conjectures.is_none() {
            return self.simulate(stop).map(|()| true);
        }
        log::debug!("no rank drops on {:?}", counterexample.step);
        match self.is_taken(&counterexample.is_odd, counterexample, solvers, stop)? {
            Answer::Yes if self.reachable_steps.contains(&counterexample.step) => {
                self.seek_rank(counterexample, solvers, stop)
            }
            // The next round starts from the step that was reached, or has none to rank here.
            Answer::Yes | Answer::No => Ok(true),
            Answer::OverBudget => {
                self.question_budget = self.question_budget.times(2);
                Ok(true)
            }
        }
    }

    fn simulate(&mut self, stop: &Stop) -> Result<(), Halt> {
        self.simulation.extend_to(SIMULATED_STEPS, stop)?;
        self.reachable_steps = self.simulation.steps();
        self.conjectures = Some(Conjectures::new(&self.game.system, &self.simulation, CONJECTURE_WIDTH));
        Ok(())
    }

    /// For a counterexample that is reachable. The candidates that would drop on it are asked about first.
    fn seek_rank(&mut self, counterexample: &Counterexample, solvers: &Solvers, stop: &Stop) -> Result<bool, Halt> {
        let (dropping, others): (Vec<&Rank>, Vec<&Rank>) =
            counterexample.refuted.iter().partition(|rank| counterexample.step.truth(&rank.drops) == Some(true));
        let [first, last] = [dropping, others].map(|ranks| ranks.into_iter().map(Question::Raises));
        let mut is_any_open = false;
        let exact = (self.exact_questions < MOST_EXACT_QUESTIONS).then_some(Question::ReturnsExactly);
        for question in first.chain([Question::Returns]).chain(last).chain(exact) {
            let answer = match question {
                Question::Raises(rank) => self.is_taken(&rank.rises, counterexample, solvers, stop)?,
                Question::Returns => self.returns(counterexample, Self::states_like, solvers, stop)?,
                Question::ReturnsExactly if is_any_open => continue,
                Question::ReturnsExactly => {
                    self.exact_questions += 1;
                    self.returns(counterexample, Self::only_state, solvers, stop)?
                }
            };
            if answer == Answer::No {
                return Ok(true);
            }
            is_any_open |= answer == Answer::OverBudget;
        }
        self.question_budget = self.question_budget.times(2);
        Ok(is_any_open)
    }

    /// Whether a run takes a step of this kind around the counterexample. Either the step is noted, or the invariant grows.
    fn is_taken(
        &mut self,
        kind: &Term,
        around: &Counterexample,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<Answer, Halt> {
        let condition = Term::and([around.constraint.clone(), kind.clone()]);
        if self.reachable_steps.iter().any(|step| step.truth(&condition) == Some(true)) {
            return Ok(Answer::Yes);
        }
        let sources = sources_of(&condition, &self.game.system);
        if self.exclude_by_conjectures(&sources, solvers, stop)? {
            return Ok(Answer::No);
        }
        match self.pdr.reach(&sources, solvers, &stop.with_budget(self.question_budget)) {
            Ok(None) => Ok(Answer::No),
            Ok(Some(path)) => self.note_steps(&path, &condition, solvers, stop).map(|()| Answer::Yes),
            Err(_) => stop.check().map(|()| Answer::OverBudget),
        }
    }

    /// Tells whether the invariant now excludes the states.
    fn exclude_by_conjectures(&mut self, states: &Term, solvers: &Solvers, stop: &Stop) -> Result<bool, Halt> {
        let Some(conjectures) = &mut self.conjectures else { return Ok(false) };
        let budget = stop.with_budget(self.question_budget);
        let Ok(Some(lemmas)) = conjectures.exclude(states, &self.pdr.invariant, solvers, &budget) else {
            return stop.check().map(|()| false);
        };
        self.pdr.invariant = Vec::from_iter(Set::from_iter(self.pdr.invariant.drain(..).chain(lemmas)));
        Ok(true)
    }

    /// Notes the steps of the path as reachable, and one from its end that meets the condition.
    fn note_steps(&mut self, path: &[State], condition: &Term, solvers: &Solvers, stop: &Stop) -> Result<(), Halt> {
        let system = &self.game.system;
        let vars = [system.both_states(), vec![self.game.label.clone()]].concat();
        let mut smt = system.lease(solvers, stop)?;
        smt.assert(&system.step);
        let arrivals = path[1..].iter().map(|next| Term::and(Term::equalities(&system.next, next)));
        for (state, arrival) in path.iter().zip(arrivals.chain([condition.clone()])) {
            let step = smt.find(&Term::and(Term::equalities(&system.vars, state).chain([arrival])), &vars)?;
            self.reachable_steps.extend(step.filter(|step| !self.reachable_steps.contains(step)));
        }
        Ok(())
    }

    /// Whether the steps around the counterexample lead from its end back to its start, each widened to a set.
    /// If they do not, the invariant that shows it is a stable predicate.
    fn returns(
        &mut self,
        counterexample: &Counterexample,
        widened: fn(&Self, &State) -> Term,
        solvers: &Solvers,
        stop: &Stop,
    ) -> Result<Answer, Halt> {
        let system = &self.game.system;
        let way_back = TransitionSystem {
            initial: widened(self, &state_in(&counterexample.step, &system.next)),
            step: Term::and([system.step.clone(), counterexample.constraint.nnf()]),
            goal: widened(self, &state_in(&counterexample.step, &system.vars)),
            ..system.clone()
        };
        let (goal, known) = (way_back.goal.clone(), self.pdr.invariant.len());
        let mut pdr = Pdr::new(way_back, self.pdr.invariant.clone());
        match pdr.reach(&goal, solvers, &stop.with_budget(self.question_budget)) {
            Ok(None) => {
                let stable = Rank::new(Term::and(pdr.invariant.drain(known..)), system);
                log::debug!("stable predicate {:?}", stable.term);
                if self.candidates.contains(&stable) {
                    return Ok(Answer::Yes);
                }
                self.candidates.push(stable);
                Ok(Answer::No)
            }
            Ok(Some(_)) => Ok(Answer::Yes),
            Err(_) => stop.check().map(|()| Answer::OverBudget),
        }
    }

    fn only_state(&self, state: &State) -> Term {
        Term::and(Term::equalities(&self.game.system.vars, state))
    }

    /// The states of the invariant that agree with this one on the system's predicates.
    fn states_like(&self, state: &State) -> Term {
        let values = model_of(&self.game.system.vars, state);
        let literal = |predicate: &Term| Some(if values.truth(predicate)? { predicate.clone() } else { !predicate });
        let predicates = convex_atoms(&self.game.system.predicates());
        Term::and(predicates.iter().filter_map(literal).chain([self.invariant()]))
    }
}

/// The states from which a step can satisfy the condition. The formula has locals.
fn sources_of(condition: &Term, system: &TransitionSystem) -> Term {
    let step = Term::and([system.step.clone(), condition.nnf()]);
    let later = Vec::from_iter(system.next.iter().map(Term::fresh_copy));
    system.instance(&step, &system.vars, &later).apply(&step)
}
