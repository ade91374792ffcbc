//! Long random runs, for a goal that lies hundreds of steps deep.
//!
//! Each run starts afresh and keeps one [`Bias`], so that some inputs stay fixed while the others vary. Only the present
//! run is stored.

use super::{State, TransitionSystem};
use crate::base::{Halt, Stop};
use crate::logic::Term;
use crate::model::evaluator::{Bias, Evaluator, SPREAD};
use fastrand::Rng;

/// A run that is longer would be slow to check.
const LONGEST_RUN: usize = 1500;

pub struct Excursions {
    evaluator: Evaluator,
    /// The variables about which a run may have a bias.
    choices: Vec<Term>,
    rng: Rng,
}

impl Excursions {
    pub fn new(system: &TransitionSystem) -> Excursions {
        Excursions { evaluator: Evaluator::new(system, &[]), choices: system.choices(), rng: Rng::with_seed(0) }
    }

    /// A path from an initial state into the goal. It ends only with one, or when it is stopped.
    pub fn seek_goal(&mut self, stop: &Stop) -> Result<Vec<State>, Halt> {
        loop {
            stop.check()?;
            if let Some(path) = self.run(stop)? {
                return Ok(path);
            }
        }
    }

    fn run(&mut self, stop: &Stop) -> Result<Option<Vec<State>>, Halt> {
        let Excursions { evaluator, choices, rng } = self;
        let fixed = Vec::from_iter(choices.iter().filter(|_| rng.bool()).cloned());
        let bias = Bias::random(&fixed, SPREAD, rng);
        let (mut path, mut next) = (Vec::new(), evaluator.random_start(&bias, rng, stop)?);
        while let Some(state) = next.filter(|_| path.len() < LONGEST_RUN) {
            let has_arrived = evaluator.happens_to_meet_goal(&state, &bias, rng, stop)?;
            next = evaluator.random_successor(&state, &bias, rng, stop)?.filter(|successor| *successor != state);
            path.push(state);
            if has_arrived {
                return Ok(Some(path.iter().map(|state| evaluator.terms(state)).collect()));
            }
        }
        Ok(None)
    }
}
