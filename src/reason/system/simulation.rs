//! Random runs of a system, made in process.

use super::solutions::random_solution;
use super::{State, TransitionSystem};
use crate::base::tuning::simulation as tuning;
use crate::base::{Halt, Stop};
use crate::logic::{Map, Model, Set, Term};
use fastrand::Rng;

/// Reachable states and steps.
pub struct Simulation {
    /// Each with the position of the state from which it was first reached.
    pub states: Map<State, Option<usize>>,
    /// The position of the first state, and the values of the next and of the observed locals.
    steps: Set<(usize, Vec<Term>)>,
    outcome: Vec<Term>,
    tries: usize,
    rng: Rng,
}

impl Simulation {
    pub fn new(system: &TransitionSystem, observed: &[Term]) -> Simulation {
        let outcome = [&system.next, observed].concat();
        Simulation { states: Map::default(), steps: Set::default(), outcome, tries: 0, rng: Rng::with_seed(0) }
    }

    /// Goes on until so many steps have been tried. A run starts from an initial state, or branches off an earlier run.
    pub fn extend_to(&mut self, system: &TransitionSystem, tries: usize, stop: &Stop) -> Result<(), Halt> {
        let (mut current, mut repeats) = (None, 0);
        while self.tries < tries {
            self.tries += 1;
            let known = self.states.len();
            current = match current {
                Some(from) if repeats < tuning::MOST_REPEATS && self.rng.usize(..tuning::MEAN_RUN) > 0 => {
                    self.step(system, from, stop)?
                }
                _ => {
                    repeats = 0;
                    self.start(system, stop)?
                }
            };
            repeats = if self.states.len() == known { repeats + 1 } else { 0 };
        }
        Ok(())
    }

    fn start(&mut self, system: &TransitionSystem, stop: &Stop) -> Result<Option<usize>, Halt> {
        if !self.states.is_empty() && self.rng.bool() {
            return Ok(Some(self.rng.usize(..self.states.len())));
        }
        let state = random_solution(&system.initial, &system.vars, &mut self.rng, stop)?;
        Ok(state.map(|state| self.note(state, None)))
    }

    fn step(&mut self, system: &TransitionSystem, from: usize, stop: &Stop) -> Result<Option<usize>, Halt> {
        let relation = system.at(&system.step, &self.states.keys()[from]);
        let Some(values) = random_solution(&relation, &self.outcome, &mut self.rng, stop)? else { return Ok(None) };
        let to = self.note(values[..system.next.len()].to_vec(), Some(from));
        self.steps.insert((from, values));
        Ok(Some(to))
    }

    fn note(&mut self, state: State, from: Option<usize>) -> usize {
        let entry = self.states.entry(state);
        let position = entry.index();
        entry.or_insert(from);
        position
    }

    /// Values for both states and for the observed locals.
    pub fn steps(&self, system: &TransitionSystem) -> Vec<Model> {
        let vars = [&system.vars[..], &self.outcome].concat();
        let model =
            |(from, outcome): &(usize, Vec<Term>)| model_of(&vars, self.states.keys()[*from].iter().chain(outcome));
        self.steps.iter().map(model).collect()
    }

    /// A path from an initial state into the goal, if a run has met that.
    pub fn path_to_goal(&mut self, system: &TransitionSystem, stop: &Stop) -> Result<Option<Vec<State>>, Halt> {
        for (position, state) in self.states.keys().enumerate() {
            if random_solution(&system.at(&system.goal, state), &[], &mut self.rng, stop)?.is_some() {
                return Ok(Some(path_to(&self.states, position)));
            }
        }
        Ok(None)
    }
}

/// In a tree of states, each with the position of its parent.
pub fn path_to(states: &Map<State, Option<usize>>, last: usize) -> Vec<State> {
    let backward = Vec::from_iter(std::iter::successors(Some(last), |&state| states[state]));
    backward.into_iter().rev().map(|state| states.keys()[state].clone()).collect()
}

pub fn model_of<'a>(vars: &[Term], values: impl IntoIterator<Item = &'a Term>) -> Model {
    vars.iter().cloned().zip(values.into_iter().map(|value| value.as_value().expect("a value"))).collect()
}
