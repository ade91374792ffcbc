//! A run that shows why a query fails.
//!
//! `follow` plays the witness until the run ends, closes a loop or is seen to be endless. `shorten` looks for a
//! shorter one of the same kind. The result is then replayed, and its ending is tested. `endless` has the
//! kernel prove an ending that cannot be replayed.

mod endless;
mod follow;
mod shorten;

pub(super) use shorten::shortening;

use super::oracle::Oracle;
use super::play::Playbook;
use super::repeated::listed;
use super::replay::Input;
use super::{Call, Inference, MOST_LISTED, Means, Repeated, Step, lacking};
use crate::arith::project::implicant;
use crate::base::Halt;
use crate::formats::temporal::Translation;
use crate::game::Game;
use crate::kernel::{self, Verdict};
use crate::logic::{Literal, Model, Problem, Set, Term, lower};
use endless::Endless;
use std::sync::Arc;

pub struct Trace {
    pub problem: Arc<kernel::Problem>,
    pub constants: Model,
    /// The first leads from the query. Each has the call that it leads to as its last premise.
    pub steps: Vec<Repeated<Step>>,
    pub ending: Ending,
}

pub enum Ending {
    /// The last call fails with no further one, by these literals over its parameters and the picks.
    Fails { reasons: Vec<Term>, picks: Model },
    /// It fails whichever way it goes on, so no one run shows more.
    Forks,
    /// The last step leads back to the call that step `to` has led to, except for the idle parameters.
    Loop { to: usize, idle: Set<Term> },
    /// The run goes on for ever, and comes back to the last call's predicate again and again. From step `from` on,
    /// that predicate is always within the region. For a system the region is over its variables, and all states are.
    Forever { from: usize, region: Term },
}

/// What the equations stand for.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    /// Themselves. A lasso need not return in a parameter on which nothing depends.
    Equations,
    /// The locations of a program, whose states count in whole.
    Locations,
    System(&'a Translation),
}

/// A run before its replay.
struct Run {
    stem: Vec<Repeated<Inference>>,
    sequel: Sequel,
}

enum Sequel {
    Ends,
    Forks,
    Cycle(Vec<Repeated<Inference>>),
    /// With some of its steps.
    Forever(Vec<Repeated<Inference>>, Endless),
}

/// The verdict is `invalid`. An endless run that is no lasso is shown for at least `further` more steps.
pub fn trace(verdict: &Verdict, further: usize, subject: Subject, means: Means) -> Result<Trace, Halt> {
    let verdict = means.playable(verdict)?;
    let problem = verdict.problem();
    let (mut book, mut oracle) = (Playbook::new(problem, verdict.witness())?, Oracle::new(means.solvers, means.stop)?);
    let idle = if matches!(subject, Subject::Equations) { idle_params(problem) } else { Set::default() };
    let states = States { problem, subject, idle };
    let constants = book.constants();
    let mut input = Input::refuting(problem, book.rules.query(), &constants);

    let run = follow::run(&mut book, &states, further, &mut oracle, means)?;
    let Run { stem, sequel } = shorten::shortened(run, &mut input, &states, means)?;
    let rest = if let Sequel::Cycle(rest) | Sequel::Forever(rest, _) = &sequel { &rest[..] } else { &[] };
    let steps = input.replay_run(&[&stem[..], rest].concat(), &mut oracle)?;
    let (junction, last) = (reached(&stem), reached(if rest.is_empty() { &stem } else { rest }));
    let ending = match &sequel {
        Sequel::Ends => failure(&mut input, &last, &mut oracle)?,
        Sequel::Forks => Some(Ending::Forks),
        Sequel::Cycle(cycle) => {
            (states.key(&last) == states.key(&junction) && states.wins(literals_of(cycle))).then(|| Ending::Loop {
                to: stem.len() - 1,
                idle: if last == junction { Set::default() } else { states.idle },
            })
        }
        Sequel::Forever(_, endless) => {
            let from = stem.len() - 1;
            let calls = Vec::from_iter(steps[from..].iter().map(Trace::reached));
            oracle
                .is_valid(&endless.follows(&calls))?
                .then(|| Ending::Forever { from, region: endless.region().clone() })
        }
    };
    let ending = ending.ok_or_else(|| lacking("the end of what the witness plays could not be replayed"))?;
    Ok(Trace { problem: problem.clone(), constants, steps, ending })
}

impl Trace {
    /// The call that a step, or the last turn of a stretch, leads to.
    pub fn reached(item: &Repeated<Step>) -> Call {
        item.closing().inference.premises.pop().expect("a step of a run has a premise")
    }
}

fn reached(run: &[Repeated<Inference>]) -> Call {
    run[run.len() - 1].closing().premises.pop().expect("a step of a run has a premise")
}

fn literals_of(run: &[Repeated<Inference>]) -> impl Iterator<Item = Literal> {
    run.iter().flat_map(Repeated::written).flat_map(|step| &step.premises).map(|call| call.literal)
}

fn unfolded(run: Vec<Repeated<Inference>>) -> Vec<Repeated<Inference>> {
    listed(&run, MOST_LISTED).map_or(run, |steps| steps.into_iter().map(Repeated::Once).collect())
}

fn failure(input: &mut Input, last: &Call, oracle: &mut Oracle) -> Result<Option<Ending>, Halt> {
    let Some(Step { branch, mut picks, .. }) = input.justify(Some(last), &[], oracle)? else { return Ok(None) };
    let body = input.body(Some(last.literal));
    let formula = body.branches[branch].formula.map_calls(|_, _| Term::bool(false));
    let mut model = picks.clone();
    model.0.extend(body.params.iter().cloned().zip(last.args.iter().filter_map(Term::as_value_or_closed_form)));
    let reasons = implicant(&formula, &model).unwrap_or_else(|| vec![formula]);
    picks.0.retain(|var, _| reasons.iter().any(|reason| reason.mentions(var)));
    Ok(Some(Ending::Fails { reasons, picks }))
}

/// When two calls count as the same state.
struct States<'a> {
    problem: &'a kernel::Problem,
    subject: Subject<'a>,
    idle: Set<Term>,
}

impl States<'_> {
    /// The call without its idle arguments.
    fn key(&self, call: &Call) -> Call {
        let params = self.problem.equation(call.literal).params.iter();
        let kept =
            params.zip(&call.args).filter(|(param, _)| self.idle.is_empty() || !self.idle.contains(&lower(param)));
        Call { literal: call.literal, args: kept.map(|(_, arg)| arg.clone()).collect() }
    }

    /// Of those in a cycle, the literal that decides it.
    fn outermost(&self, cycle: impl Iterator<Item = Literal>) -> Option<Literal> {
        cycle.min_by_key(|&literal| self.problem.position(literal))
    }

    fn wins(&self, cycle: impl Iterator<Item = Literal>) -> bool {
        self.outermost(cycle).is_some_and(|literal| !self.problem.is_least(literal))
    }
}

/// The parameters that reach no condition.
fn idle_params(problem: &Arc<kernel::Problem>) -> Set<Term> {
    let problem = Problem::from(problem.clone());
    let game = Game::with_lowest_priorities(&problem);
    let flags = game.nodes.iter().zip(game.relevant_params()).flat_map(|(node, flags)| node.params.iter().zip(flags));
    let (relevant, idle): (Vec<_>, Vec<_>) = flags.partition(|(_, is_relevant)| *is_relevant);
    let relevant = Set::from_iter(relevant.into_iter().map(|(param, _)| param).chain(&problem.constants));
    idle.into_iter().map(|(param, _)| param).filter(|param| !relevant.contains(param)).cloned().collect()
}
