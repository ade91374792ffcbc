//! Random runs of a system, made in process.

use super::{State, TransitionSystem};
use crate::base::{Halt, Stop};
use crate::logic::{Model, Set, Term};
use crate::model::evaluator::{Bias, Evaluator, SPREAD, StateId, StateStore, Word};
use fastrand::Rng;

/// The mean length of a run.
const MEAN_RUN: usize = 40;
/// A run ends after so many known states in a row.
const MOST_REPEATS: usize = 12;

/// Reachable states and steps.
pub struct Simulation {
    evaluator: Evaluator,
    states: StateStore,
    /// Each with its successor as the evaluator gives it. They are kept only if some local is observed.
    steps: Set<(StateId, Vec<Word>)>,
    /// The variables of both states, and the observed locals.
    step_vars: Vec<Term>,
    width: usize,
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
    /// Its last state, unless it is stuck.
    current: Option<StateId>,
    /// How many known states it has met in a row.
    repeats: usize,
}

impl Simulation {
    pub fn new(system: &TransitionSystem, observed: &[Term]) -> Simulation {
        Simulation {
            evaluator: Evaluator::new(system, observed),
            states: StateStore::default(),
            steps: Set::default(),
            step_vars: [&system.both_states(), observed].concat(),
            width: system.vars.len(),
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
        Simulation { biased: system.choices(), ..Simulation::new(system, &[]) }
    }

    /// Goes on until so many steps have been tried. A run starts from an initial state, or branches off an earlier run.
    pub fn extend_to(&mut self, tries: usize, stop: &Stop) -> Result<(), Halt> {
        self.run = Run::default();
        while self.tries < tries {
            self.advance(stop)?;
        }
        Ok(())
    }

    /// The same, but it ends with a path from an initial state into the goal, as soon as a run has met that.
    pub fn seek_goal(&mut self, tries: usize, stop: &Stop) -> Result<Option<Vec<State>>, Halt> {
        loop {
            while self.cleared < self.states.len() {
                let id = self.cleared as StateId;
                if self.evaluator.happens_to_meet_goal(&self.states.state(id), &self.bias, &mut self.rng, stop)? {
                    return Ok(Some(self.states.path_to(id).into_iter().map(|id| self.state(id)).collect()));
                }
                self.cleared += 1;
            }
            if self.tries >= tries {
                return Ok(None);
            }
            self.advance(stop)?;
        }
    }

    /// Tries one more step of the current run, or starts another.
    fn advance(&mut self, stop: &Stop) -> Result<(), Halt> {
        stop.check()?;
        self.tries += 1;
        let known = self.states.len();
        self.run.current = match self.run.current {
            Some(from) if self.run.repeats < MOST_REPEATS && self.rng.usize(..MEAN_RUN) > 0 => self.step(from, stop)?,
            _ => {
                self.run.repeats = 0;
                self.draw_bias();
                self.start(stop)?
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

    fn start(&mut self, stop: &Stop) -> Result<Option<StateId>, Halt> {
        if self.states.len() > 0 && self.rng.bool() {
            return Ok(Some(self.rng.usize(..self.states.len()) as StateId));
        }
        let state = self.evaluator.random_start(&Bias::small_numbers(), &mut self.rng, stop)?;
        Ok(state.map(|state| self.states.insert(state, None)))
    }

    fn step(&mut self, from: StateId, stop: &Stop) -> Result<Option<StateId>, Halt> {
        let successor = self.evaluator.random_successor(&self.states.state(from), &self.bias, &mut self.rng, stop)?;
        let Some(successor) = successor else { return Ok(None) };
        let to = self.states.insert(successor[..self.width].iter().copied(), Some(from));
        if successor.len() > self.width {
            self.steps.insert((from, successor));
        }
        Ok(Some(to))
    }

    fn state(&self, id: StateId) -> State {
        self.evaluator.terms(&self.states.state(id))
    }

    /// In the order in which they were first met.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        (0..self.states.len() as StateId).map(|id| self.state(id))
    }

    /// Values for both states and for the observed locals.
    pub fn steps(&self) -> Vec<Model> {
        let values =
            |(from, successor): &(StateId, Vec<Word>)| [self.state(*from), self.evaluator.terms(successor)].concat();
        self.steps.iter().map(|step| model_of(&self.step_vars, &values(step))).collect()
    }
}

pub fn model_of<'a>(vars: &[Term], values: impl IntoIterator<Item = &'a Term>) -> Model {
    vars.iter().cloned().zip(values.into_iter().map(|value| value.as_value().expect("a value"))).collect()
}
