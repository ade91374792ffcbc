//! Random runs of a system, made in process.

use super::{Bias, SPREAD, State, TransitionSystem};
use crate::base::{Halt, Stop};
use crate::logic::{Map, Model, Set, Term};
use fastrand::Rng;

/// The mean length of a run.
const MEAN_RUN: usize = 40;
/// A run ends after so many known states in a row.
const MOST_REPEATS: usize = 12;

/// Reachable states and steps.
pub struct Simulation {
    /// Each with the position of the state from which it was first reached.
    pub states: Map<State, Option<usize>>,
    /// The position of the first state, and the values of the next and of the observed locals.
    steps: Set<(usize, Vec<Term>)>,
    outcome: Vec<Term>,
    tries: usize,
    run: Run,
    /// So many states have been tested against the goal.
    cleared: usize,
    /// The variables about which a run may have a bias.
    biased: Vec<Term>,
    /// Of the current run.
    bias: Bias,
    rng: Rng,
}

#[derive(Default)]
struct Run {
    /// The position of its last state, unless it is stuck.
    current: Option<usize>,
    /// How many known states it has met in a row.
    repeats: usize,
}

impl Simulation {
    pub fn new(system: &TransitionSystem, observed: &[Term]) -> Simulation {
        let outcome = [&system.next, observed].concat();
        Simulation {
            states: Map::default(),
            steps: Set::default(),
            outcome,
            tries: 0,
            run: Run::default(),
            cleared: 0,
            biased: Vec::new(),
            bias: Bias::small_numbers(),
            rng: Rng::with_seed(0),
        }
    }

    /// Half of its runs have a random [`Bias`], which takes them to states that are far away.
    pub fn far_reaching(system: &TransitionSystem) -> Simulation {
        let biased = [system.next.clone(), system.locals_of(&system.step)].concat();
        Simulation { biased, ..Simulation::new(system, &[]) }
    }

    /// Goes on until so many steps have been tried. A run starts from an initial state, or branches off an earlier run.
    pub fn extend_to(&mut self, system: &TransitionSystem, tries: usize, stop: &Stop) -> Result<(), Halt> {
        self.run = Run::default();
        while self.tries < tries {
            self.advance(system, stop)?;
        }
        Ok(())
    }

    /// The same, but it ends with a path from an initial state into the goal, as soon as a run has met that.
    pub fn seek_goal(
        &mut self,
        system: &TransitionSystem,
        tries: usize,
        stop: &Stop,
    ) -> Result<Option<Vec<State>>, Halt> {
        loop {
            while let Some((state, _)) = self.states.get_index(self.cleared) {
                if self.bias.random_solution(&system.at(&system.goal, state), &[], &mut self.rng, stop)?.is_some() {
                    return Ok(Some(path_to(&self.states, self.cleared)));
                }
                self.cleared += 1;
            }
            if self.tries >= tries {
                return Ok(None);
            }
            self.advance(system, stop)?;
        }
    }

    /// Tries one more step of the current run, or starts another.
    fn advance(&mut self, system: &TransitionSystem, stop: &Stop) -> Result<(), Halt> {
        self.tries += 1;
        let known = self.states.len();
        self.run.current = match self.run.current {
            Some(from) if self.run.repeats < MOST_REPEATS && self.rng.usize(..MEAN_RUN) > 0 => {
                self.step(system, from, stop)?
            }
            _ => {
                self.run.repeats = 0;
                self.draw_bias();
                self.start(system, stop)?
            }
        };
        self.run.repeats = if self.states.len() == known { self.run.repeats + 1 } else { 0 };
        Ok(())
    }

    fn draw_bias(&mut self) {
        let is_biased = !self.biased.is_empty() && self.rng.bool();
        let vars = if is_biased { &self.biased[..] } else { &[] };
        self.bias = Bias::random(vars, SPREAD, &mut self.rng);
    }

    fn start(&mut self, system: &TransitionSystem, stop: &Stop) -> Result<Option<usize>, Halt> {
        if !self.states.is_empty() && self.rng.bool() {
            return Ok(Some(self.rng.usize(..self.states.len())));
        }
        let state = Bias::small_numbers().random_solution(&system.initial, &system.vars, &mut self.rng, stop)?;
        Ok(state.map(|state| self.note(state, None)))
    }

    fn step(&mut self, system: &TransitionSystem, from: usize, stop: &Stop) -> Result<Option<usize>, Halt> {
        let relation = system.at(&system.step, &self.states.keys()[from]);
        let values = self.bias.random_solution(&relation, &self.outcome, &mut self.rng, stop)?;
        let Some(values) = values else { return Ok(None) };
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
}

/// In a tree of states, each with the position of its parent.
pub fn path_to(states: &Map<State, Option<usize>>, last: usize) -> Vec<State> {
    let backward = Vec::from_iter(std::iter::successors(Some(last), |&state| states[state]));
    backward.into_iter().rev().map(|state| states.keys()[state].clone()).collect()
}

pub fn model_of<'a>(vars: &[Term], values: impl IntoIterator<Item = &'a Term>) -> Model {
    vars.iter().cloned().zip(values.into_iter().map(|value| value.as_value().expect("a value"))).collect()
}
