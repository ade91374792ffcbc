//! Random runs, made in process, so that a step costs little even where a solver is slow to unroll the relation.
//!
//! Each run keeps one random [`Bias`], which makes it likely to repeat. Once the ends of its segments have moved twice
//! alike, `closing` asks whether that can go on.

use super::closing::{Closer, LONGEST_PERIOD, Segment};
use super::path::{choices_of, priority_of};
use super::{Advance, Source};
use crate::base::{Halt, Stop};
use crate::logic::Term;
use crate::model::Task;
use crate::model::evaluator::{Bias, Evaluator};
use crate::model::system::{GameSystem, State, model_of, state_in};
use fastrand::Rng;
use std::sync::Arc;

/// The most steps in a run.
const LONGEST_RUN: usize = 200;
/// The most in one of its segments.
const LONGEST_SEGMENT: usize = 24;
/// A run draws its unbounded numbers from a range that has one of these widths.
const SPREADS: [i64; 3] = [8, 32, 128];
const MOST_RUNS: usize = 20_000;

pub(super) struct RandomRuns {
    game: Arc<GameSystem>,
    /// Those of a step: its first state, and then all that the evaluator chooses.
    vars: Vec<Term>,
    evaluator: Evaluator,
    closer: Closer,
    rng: Rng,
    runs: usize,
}

impl Source for RandomRuns {
    fn advance(&mut self, stop: &Stop) -> Result<Advance, Halt> {
        self.runs += 1;
        match self.periodic_run(stop)? {
            _ if self.runs > MOST_RUNS => Ok(Advance::Exhausted),
            Some(run) => self.closer.close(&run, stop),
            None => Ok(Advance::Unfinished),
        }
    }
}

impl RandomRuns {
    pub fn new(game: &Arc<GameSystem>, task: &Task, stop: &Stop) -> Result<RandomRuns, Halt> {
        let choices = choices_of(game);
        Ok(RandomRuns {
            game: game.clone(),
            evaluator: Evaluator::new(&game.system, &choices),
            vars: [game.system.both_states(), choices].concat(),
            closer: Closer::new(game, task.solvers, stop)?,
            rng: Rng::with_seed(task.seed),
            runs: 0,
        })
    }

    /// `None` if the run gets stuck, or does not begin to repeat.
    fn periodic_run(&mut self, stop: &Stop) -> Result<Option<Vec<Segment>>, Halt> {
        stop.check()?;
        let spread = self.rng.choice(SPREADS).expect("a spread");
        let bias = Bias::random(&self.vars[self.game.system.vars.len()..], spread, &mut self.rng);
        let Some(start) = self.evaluator.random_start(&bias, &mut self.rng, stop)? else { return Ok(None) };
        let (mut run, mut ends, mut steps) = (Vec::new(), vec![self.evaluator.terms(&start)], 0);
        while steps < LONGEST_RUN {
            let Some(segment) = self.segment_from(&ends[run.len()], &bias, stop)? else { break };
            steps += segment.len();
            ends.push(state_in(&segment[segment.len() - 1], &self.game.system.next));
            run.push(segment);
            if is_periodic(&ends) {
                log::debug!("run {} repeats after {steps} steps", self.runs);
                return Ok(Some(run));
            }
        }
        Ok(None)
    }

    /// `None` if the run gets stuck, or meets no even priority for long.
    fn segment_from(&mut self, start: &State, bias: &Bias, stop: &Stop) -> Result<Option<Segment>, Halt> {
        let (mut state, mut steps) = (self.evaluator.words(start), Vec::new());
        while steps.len() < LONGEST_SEGMENT {
            let Some(successor) = self.evaluator.random_successor(&state, bias, &mut self.rng, stop)? else { break };
            let values = [self.evaluator.terms(&state), self.evaluator.terms(&successor)].concat();
            state = successor[..start.len()].to_vec();
            steps.push(model_of(&self.vars, &values));
            if priority_of(&steps[steps.len() - 1], &self.game).is_even() {
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }
}

/// Whether the last two stretches of some length have changed each variable alike.
pub(super) fn is_periodic(states: &[State]) -> bool {
    let moves_alike = |((first, second), third): ((&Term, &Term), &Term)| match first.sort().is_numeric() {
        true => second - first == third - second,
        false => first == second && second == third,
    };
    let last = states.len() - 1;
    (1..=LONGEST_PERIOD.min(last / 2))
        .any(|period| states[last - 2 * period].iter().zip(&states[last - period]).zip(&states[last]).all(moves_alike))
}
