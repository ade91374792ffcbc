//! `simulate`, and `explore` with its moves.

use super::{Audience, Response, Session, text};
use crate::base::Halt;
use crate::evidence::{self, Means, Offer, Simulation};
use crate::explain;
use crate::formats::temporal::Induction;
use crate::formats::{Asked, Question};
use crate::kernel::{Instance, Problem};
use crate::syntax::{Error, Sexpr};
use std::sync::Arc;

/// For every declared sort, until one of them has an initial state.
const SIZES: [usize; 5] = [3, 2, 4, 1, 5];

/// A run whose next step a person picks.
pub(super) struct Exploration {
    simulation: Simulation,
    problem: Arc<Problem>,
    offers: Vec<Offer>,
}

/// With the instance that it is in.
fn start(induction: Induction, means: Means) -> Result<(Simulation, Arc<Problem>), Halt> {
    let question = Question::new(induction.base.clone(), Asked::Validity);
    let question = Question { induction: Some(Arc::new(induction)), ..question };
    let sorts = &question.problem.vocabulary.sorts;
    for &size in &SIZES[..if sorts.is_empty() { 1 } else { SIZES.len() }] {
        let own =
            question.on_instance(&Instance::new(&question.problem, sorts.iter().map(|&sort| (sort, size)).collect()));
        if let Some(simulation) = Simulation::start(own.induction.as_ref().expect("given above"), means)? {
            return Ok((simulation, own.problem));
        }
    }
    Err(Halt::GaveUp("no initial state was found".into()))
}

fn no_run(command: &Sexpr) -> impl Fn(String) -> Error {
    move |why| command.error(format!("there is no run: {why}"))
}

impl Session {
    pub(super) fn simulate(&self, command: &Sexpr, system: &Sexpr, steps: &Sexpr) -> Result<Vec<Response>, Error> {
        let induction = self.context.system_to_run(system)?;
        let count = steps.numeral::<u16>().ok_or_else(|| steps.expected("a number of steps up to 65535"))?;
        let simulate = |means: Means| {
            let (mut simulation, problem) = start(induction, means)?;
            simulation.take_random_steps(count.into(), means)?;
            let table =
                (self.audience == Audience::Interactive).then(|| explain::run_in(&simulation.run, &problem).join("\n"));
            let trace = Response::Expression(evidence::text::run(&simulation.run, &problem));
            Ok([trace].into_iter().chain(table.map(Response::Advice)).collect())
        };
        self.with_means(simulate).map_err(no_run(command))
    }

    pub(super) fn explore(&mut self, command: &Sexpr, system: &Sexpr) -> Result<Vec<Response>, Error> {
        let induction = self.context.system_to_run(system)?;
        let begin = |means: Means| {
            let (mut simulation, problem) = start(induction, means)?;
            Ok(Exploration { offers: simulation.offers(means)?, simulation, problem })
        };
        let exploration = self.with_means(begin).map_err(no_run(command))?;
        self.playing = None;
        Ok(self.exploration.insert(exploration).prompt())
    }

    pub(super) fn take_step(&mut self, mut exploration: Exploration, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let outcome = exploration.chosen(command).and_then(|offer| {
            let step = |means: Means| {
                exploration.simulation.take(&offer)?;
                exploration.offers.clear();
                exploration.offers = exploration.simulation.offers(means)?;
                Ok(exploration.prompt())
            };
            self.with_means(step).map_err(no_run(command))
        });
        self.exploration = Some(exploration);
        outcome
    }
}

impl Exploration {
    fn chosen(&self, command: &Sexpr) -> Result<Offer, Error> {
        let number = command.list().filter(|parts| parts.len() == 2).and_then(|parts| parts[1].numeral::<usize>());
        number.and_then(|number| self.offers.get(number.checked_sub(1)?)).cloned().ok_or_else(|| {
            match self.offers.len() {
                0 => command.error("no step is offered; explore begins another run"),
                count => command.error(format!("expected (move n), with n from 1 to {count}")),
            }
        })
    }

    fn prompt(&self) -> Vec<Response> {
        text([explain::run_in(&self.simulation.run, &self.problem), explain::offers(&self.offers)].concat().join("\n"))
    }
}
