//! A shorter run with the same kind of ending, if a small budget finds one.

use super::{Run, Sequel, States, literals_of, reached};
use crate::base::{Halt, Stop, Work};
use crate::evidence::oracle::Oracle;
use crate::evidence::replay::{Body, Input, Target, with_shortcuts};
use crate::evidence::{Call, Inference, Means, Repeated};
use crate::logic::{Literal, Set, Term};

/// For each step of a run or a derivation, what may be spent on finding a shorter one.
const SHORTENING_PER_STEP: Work = Work(20);
/// The most that is spent on one.
const MOST_SHORTENING: Work = Work(1500);
/// Unrolling cannot come near the length of a run with more steps,
const LONG_RUN: usize = 250;
/// so it gets only what finds a far shorter one.
const LONG_RUN_SHORTENING: Work = Work(100);

type Steps = Vec<Repeated<Inference>>;

/// The budget for shortening so many steps.
pub fn shortening(steps: usize, stop: &Stop) -> Stop {
    stop.with_budget(SHORTENING_PER_STEP.times(steps as u64).min(MOST_SHORTENING))
}

pub(super) fn shortened(run: Run, input: &mut Input, states: &States, means: Means) -> Result<Run, Halt> {
    let mut shortener = Shortener { input, states, means };
    let Run { stem, sequel } = run;
    let last = reached(&stem);
    let stem = match sequel {
        Sequel::Cycle(cycle) => return shortener.lasso(stem, cycle),
        Sequel::Ends => shortener.stem(stem, &|_, body| body.endings())?,
        Sequel::Forks | Sequel::Forever(..) => {
            shortener.stem(stem, &|at, body| is_at(&last, at, body, &Set::default()))?
        }
    };
    Ok(Run { stem, sequel })
}

struct Shortener<'s, 'a> {
    input: &'s mut Input<'a>,
    states: &'s States<'s>,
    means: Means<'s>,
}

/// That a literal's parameters, but for the ignored ones, are the call's arguments.
fn is_at(call: &Call, literal: Literal, body: &Body, ignored: &Set<Term>) -> Term {
    let pairs = body.params.iter().zip(&call.args).filter(|(param, _)| !ignored.contains(*param));
    if literal == call.literal { Term::and(pairs.map(|(param, arg)| param.equals(arg))) } else { Term::bool(false) }
}

/// A run that passes no literal twice has little to lose. One with a stretch has too much.
fn is_worth_shortening(steps: &[Repeated<Inference>]) -> bool {
    let is_listed = steps.iter().all(|step| matches!(step, Repeated::Once(_)));
    is_listed && Set::from_iter(literals_of(steps)).len() < steps.len()
}

fn steps_through(start: Option<Call>, calls: Vec<Call>) -> Steps {
    let conclusions = Vec::from_iter([start].into_iter().chain(calls.iter().cloned().map(Some)));
    let step = |(conclusion, call)| Repeated::Once(Inference { conclusion, premises: vec![call] });
    conclusions.into_iter().zip(calls).map(step).collect()
}

impl Shortener<'_, '_> {
    fn oracle(&self, steps: usize) -> Result<Oracle, Halt> {
        self.means.stop.check()?;
        let stop = match steps > LONG_RUN {
            true => self.means.stop.with_budget(LONG_RUN_SHORTENING),
            false => shortening(steps, self.means.stop),
        };
        Oracle::new(self.means.solvers, &stop)
    }

    fn stem(&mut self, stem: Steps, target: Target) -> Result<Steps, Halt> {
        // The query's step stays if it needs several calls.
        let kept = usize::from(stem[0].first().premises.len() > 1);
        let (start, length) = (stem[..kept].first().map(|_| reached(&stem[..1])), stem.len() - kept);
        if !is_worth_shortening(&stem[kept..]) {
            return Ok(stem);
        }
        Ok(match self.input.shortest_run(start.as_ref(), target, &|_| true, length - 1, &self.oracle(length)?) {
            Ok(Some(calls)) => [stem[..kept].to_vec(), steps_through(start, calls)].concat(),
            Ok(None) => stem,
            Err(_) if kept > 0 => stem,
            Err(_) => {
                let end = Inference { conclusion: Some(reached(&stem)), premises: Vec::new() };
                let backward = [end].into_iter().chain(stem.iter().rev().map(Repeated::opening)).collect();
                let mut oracle = self.oracle(length)?;
                with_shortcuts(self.input, backward, &mut oracle).drain(1..).rev().map(Repeated::Once).collect()
            }
        })
    }

    /// Shortens the way to a state at which the cycle's outermost equation is met, and the way from there back to it.
    fn lasso(&mut self, stem: Steps, cycle: Steps) -> Result<Run, Halt> {
        let (states, outermost) =
            (self.states, self.states.outermost(literals_of(&cycle)).expect("a cycle has a step"));
        if !is_worth_shortening(&[&stem[..], &cycle[..cycle.len() - 1]].concat()) {
            return Ok(Run { stem, sequel: Sequel::Cycle(cycle) });
        }
        let entry =
            cycle.iter().position(|step| step.first().conclusion.as_ref().is_some_and(|c| c.literal == outermost));
        let entry = entry.expect("a literal of the cycle");
        let long_stem = [&stem[..], &cycle[..entry]].concat();
        let anchor = reached(&long_stem);
        let target = |at, body: &Body| is_at(&anchor, at, body, &states.idle);
        let mut new_stem = self.stem(long_stem, &target)?;

        let (start, oracle) = (reached(&new_stem), self.oracle(cycle.len())?);
        let is_inner = |literal| states.problem.position(literal) >= states.problem.position(outermost);
        let mut new_cycle = match self.input.shortest_run(Some(&start), &target, &is_inner, cycle.len(), &oracle) {
            Ok(Some(calls)) => steps_through(Some(start), calls),
            _ if start == anchor && reached(&stem) == reached(&cycle) => [&cycle[entry..], &cycle[..entry]].concat(),
            _ => return Ok(Run { stem, sequel: Sequel::Cycle(cycle) }),
        };
        // While the stem ends as the cycle does, the loop can close a step sooner.
        while new_stem.len() > 1 && is_same_step(&new_stem[new_stem.len() - 1], &new_cycle[new_cycle.len() - 1], states)
        {
            new_cycle.pop();
            new_cycle.splice(..0, new_stem.pop());
        }
        let is_shorter = new_stem.len() + new_cycle.len() < stem.len() + cycle.len();
        let (stem, cycle) = if is_shorter { (new_stem, new_cycle) } else { (stem, cycle) };
        Ok(Run { stem, sequel: Sequel::Cycle(cycle) })
    }
}

/// For two steps that lead to the same state.
fn is_same_step(one: &Repeated<Inference>, other: &Repeated<Inference>, states: &States) -> bool {
    let start = |step: &Repeated<Inference>| step.first().conclusion.as_ref().map(|call| states.key(call));
    matches!((one, other), (Repeated::Once(_), Repeated::Once(_))) && start(one) == start(other)
}
