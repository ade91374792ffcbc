//! Finds lassos that random runs fall into. The runs are made in process, so a step costs little even where a solver
//! is slow to unroll the relation.
//!
//! Each run keeps one random [`Bias`], which makes it likely to repeat. The loop keeps this: the legs, as in `walk`,
//! form a run from an initial state. Once their ends have moved twice alike, `closing` asks whether that can go on.

use super::closing::Closer;
use super::walk::Taken;
use super::{CLOSING_QUERY, LONGEST_PERIOD};
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::Term;
use crate::model::evaluator::{Bias, Evaluator};
use crate::model::system::{GameSystem, State, model_of, state_in};
use crate::model::{Search, Task};
use crate::solve::Smt;
use fastrand::Rng;
use std::sync::Arc;

/// The most steps in a random run.
const LONGEST_RANDOM_RUN: usize = 200;
/// The most in one of its legs.
const LONGEST_RANDOM_LEG: usize = 24;
/// A run draws its unbounded numbers from a range that has one of these widths.
const SPREADS: [i64; 3] = [8, 32, 128];
/// After so many runs it gives up.
const MOST_RANDOM_RUNS: usize = 20_000;

/// Proves the task's side, if that is the runner.
#[derive(Default)]
pub struct RandomWalk {
    walker: Option<RandomWalker>,
}

struct RandomWalker {
    game: Arc<GameSystem>,
    /// What a step chooses: the next state, and its locals.
    outcome: Vec<Term>,
    evaluator: Evaluator,
    closer: Closer,
    rng: Rng,
    runs: usize,
}

impl Search for RandomWalk {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.walker.is_none() {
            let game = task.system(stop)?.filter(|game| !game.priorities.is_empty());
            self.walker = game.map(|game| RandomWalker::new(game, task.seed));
        }
        let Some(walker) = &mut self.walker else { return Ok(None) };
        let mut smt = walker.game.system.lease_for_runs(task.solvers, stop)?;
        smt.set_limit(Some(CLOSING_QUERY));
        while walker.runs < MOST_RANDOM_RUNS {
            walker.runs += 1;
            if let Some(proof) = walker.try_a_run(&mut smt, stop)? {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl RandomWalker {
    fn new(game: Arc<GameSystem>, seed: u64) -> RandomWalker {
        let locals = game.system.locals_of(&game.system.step);
        let (outcome, evaluator) = ([&game.system.next[..], &locals].concat(), Evaluator::new(&game.system, &locals));
        RandomWalker { game, outcome, evaluator, closer: Closer::default(), rng: Rng::with_seed(seed), runs: 0 }
    }

    fn try_a_run(&mut self, smt: &mut Smt, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let spread = self.rng.choice(SPREADS).expect("a spread");
        let bias = Bias::random(&self.outcome, spread, &mut self.rng);
        let Some(start) = self.evaluator.random_start(&bias, &mut self.rng, stop)? else { return Ok(None) };
        let (mut legs, mut ends, mut steps) = (Vec::new(), vec![self.evaluator.terms(&start)], 0);
        while steps < LONGEST_RANDOM_RUN {
            let Some(leg) = self.leg_from(&ends[legs.len()], &bias, stop)? else { break };
            steps += leg.len();
            ends.push(state_in(&leg[leg.len() - 1], &self.game.system.next));
            legs.push(leg);
            if is_periodic(&ends) {
                log::debug!("run {} repeats after {steps} steps", self.runs);
                let lasso = self.closer.lasso(&self.game, &legs, smt)?;
                return Ok(lasso.map(|lasso| self.game.lasso_proof(&lasso)));
            }
        }
        Ok(None)
    }

    /// `None` if the run gets stuck, or meets no even priority for long.
    fn leg_from(&mut self, start: &State, bias: &Bias, stop: &Stop) -> Result<Option<Vec<Taken>>, Halt> {
        let system = &self.game.system;
        let (vars, mut state, mut leg) = ([&system.vars[..], &self.outcome].concat(), start.clone(), Vec::new());
        while leg.len() < LONGEST_RANDOM_LEG {
            let words = self.evaluator.words(&state);
            let Some(successor) = self.evaluator.random_successor(&words, bias, &mut self.rng, stop)? else { break };
            let taken = model_of(&vars, state.iter().chain(&self.evaluator.terms(&successor)));
            let [priority, _] = self.game.priorities_at(&taken.0[&self.game.label].to_term());
            state = state_in(&taken, &system.next);
            leg.push(taken);
            if priority.is_even() {
                return Ok(Some(leg));
            }
        }
        Ok(None)
    }
}

/// Whether the last two stretches of some length have changed each variable alike.
fn is_periodic(states: &[State]) -> bool {
    let moves_alike = |((first, second), third): ((&Term, &Term), &Term)| match first.sort().is_numeric() {
        true => second - first == third - second,
        false => first == second && second == third,
    };
    let last = states.len() - 1;
    (1..=LONGEST_PERIOD.min(last / 2))
        .any(|period| states[last - 2 * period].iter().zip(&states[last - period]).zip(&states[last]).all(moves_alike))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Side;
    use crate::portfolio::testing::Trial;

    fn verdict(text: &str) -> Option<bool> {
        Trial::new(text).verdict(Side::Primal, &mut RandomWalk::default())
    }

    #[test]
    fn a_run_that_settles_into_a_shift_is_a_lasso() {
        // Two clocks that wait for each other. They start far apart, and end up gaining 4 a step on average.
        let clocks = "exists (a: int) (b: int). a > b + 20 /\\ Run a b s.t. Run (x: int) (y: int): bool =nu \
            exists (u: int) (v: int). u >= x + 1 /\\ u >= y + 3 /\\ (u = x + 1 \\/ u = y + 3) /\\ v = x + 5 /\\ Run u v;";
        assert_eq!(verdict(clocks), Some(true));
    }

    #[test]
    fn a_bias_keeps_a_choice_that_chance_would_drop() {
        let patient = "Run 0 true s.t. Run (x: int) (waits: bool): bool =nu \
            exists (again: bool). (waits \\/ x > 40) /\\ Run (x + 1) again;";
        assert_eq!(verdict(patient), Some(true));
    }

    #[test]
    fn periods_are_told_from_the_moves() {
        let states = |values: &[i64]| Vec::from_iter(values.iter().map(|&value| vec![Term::int(value)]));
        assert!(is_periodic(&states(&[9, 0, 1, 5, 6, 10])));
        assert!(!is_periodic(&states(&[0, 1, 3, 7, 15])));
        assert!(!is_periodic(&states(&[0, 1])));
    }
}
