//! Runs of a system that no witness guides: random ones, and those whose steps a person picks.

use super::oracle::{Oracle, restricted, values_in};
use super::{End, Means, Run, Transition, lacking};
use crate::base::Halt;
use crate::formats::temporal::Induction;
use crate::logic::{Lowering, Model, Sort, Term, all_values};
use fastrand::Rng;
use std::sync::Arc;

/// A sort with more values than this is left to the solver, unless it is one of numbers.
const MOST_VALUES: usize = 256;
const SMALL_NUMBERS: std::ops::RangeInclusive<i64> = -3..=9;
/// How often all parameters are drawn at once, before the solver is asked.
const DRAWS: usize = 8;
/// For each action, the most steps that a person is offered.
const MOST_OFFERS: usize = 9;

pub struct Simulation {
    pub run: Run,
    actions: Vec<Action>,
    rng: Rng,
}

struct Action {
    name: Arc<str>,
    params: Vec<Term>,
    guard: Term,
    updates: Vec<Term>,
}

/// An action by its position, with values that meet its guard.
#[derive(Clone)]
pub struct Offer {
    action: usize,
    pub name: Arc<str>,
    pub values: Model,
}

impl Simulation {
    /// At a random initial state. `None` if there is none. The system has no declared sort.
    pub fn start(Induction { system, base, .. }: &Induction, means: Means) -> Result<Option<Simulation>, Halt> {
        let guards = system.actions.iter().map(|action| &action.guard);
        if guards.chain(&base.assumptions).chain([&system.initial]).any(crate::kernel::Term::has_calls) {
            return Err(lacking("the system or an assumption calls a predicate"));
        }
        let mut lowering = Lowering::default();
        let (constants, variables) = (lowering.terms(&base.constants), lowering.terms(&system.variables));
        let initial =
            Term::and(lowering.terms(&[&base.assumptions[..], std::slice::from_ref(&system.initial)].concat()));
        let (mut oracle, mut rng) = (Oracle::new(means.solvers, means.stop)?, Rng::with_seed(means.settings.seed));
        let Some(values) = random_solution(&initial, &[&constants[..], &variables].concat(), &mut rng, &mut oracle)?
        else {
            return Ok(None);
        };
        let action = |own: &crate::formats::temporal::Action| Action {
            name: own.name.clone(),
            params: lowering.terms(&own.params),
            guard: lowering.signed(&own.guard, true),
            updates: lowering.terms(&own.updates),
        };
        let start = values_in(&values, &variables)?;
        let run =
            Run { constants: restricted(&values, &constants), variables, start, steps: Vec::new(), end: End::Open };
        Ok(Some(Simulation { run, actions: system.actions.iter().map(action).collect(), rng }))
    }

    /// It ends early where no action is enabled.
    pub fn take_random_steps(&mut self, count: usize, means: Means) -> Result<(), Halt> {
        let (mut oracle, mut order) = (Oracle::new(means.solvers, means.stop)?, Vec::from_iter(0..self.actions.len()));
        for _ in 0..count {
            means.stop.check()?;
            self.rng.shuffle(&mut order);
            let mut offers = order.iter().filter_map(|&action| self.offer(action, &[], &mut oracle).transpose());
            let Some(offer) = offers.next().transpose()? else { break };
            self.take(&offer)?;
        }
        Ok(())
    }

    /// Some of the steps that can be taken now, of each enabled action at least one.
    pub fn offers(&mut self, means: Means) -> Result<Vec<Offer>, Halt> {
        let (mut oracle, mut all) = (Oracle::new(means.solvers, means.stop)?, Vec::new());
        for action in 0..self.actions.len() {
            let first = all.len();
            while all.len() < first + MOST_OFFERS
                && let Some(offer) = self.offer(action, &all[first..], &mut oracle)?
            {
                all.push(offer);
            }
        }
        Ok(all)
    }

    pub fn take(&mut self, offer: &Offer) -> Result<(), Halt> {
        let mut values = self.present();
        values.0.extend(offer.values.0.clone());
        let next = values_in(&values, &self.actions[offer.action].updates)?;
        self.run.steps.push((Transition::Action(offer.name.clone(), offer.values.clone()), next));
        Ok(())
    }

    /// One that differs from the earlier ones.
    fn offer(&mut self, action: usize, earlier: &[Offer], oracle: &mut Oracle) -> Result<Option<Offer>, Halt> {
        let Action { name, params, guard, .. } = &self.actions[action];
        let is_other =
            |offer: &Offer| !Term::and(offer.values.0.iter().map(|(param, value)| param.equals(&value.to_term())));
        let guard = Term::and(earlier.iter().map(is_other).chain([self.present().substitution().apply(guard)]));
        let values = random_solution(&guard, params, &mut self.rng, oracle)?;
        Ok(values.map(|values| Offer { action, name: name.clone(), values: restricted(&values, params) }))
    }

    fn present(&self) -> Model {
        let mut values = self.run.constants.clone();
        values.0.extend(self.run.last_state().0);
        values
    }
}

fn random_value(sort: Sort, rng: &mut Rng) -> Option<Term> {
    if sort.is_numeric() { Some(Term::int(rng.i64(SMALL_NUMBERS))) } else { rng.choice(all_values(sort, MOST_VALUES)?) }
}

/// Each variable gets a random value if the formula then still has a solution.
fn random_solution(formula: &Term, vars: &[Term], rng: &mut Rng, oracle: &mut Oracle) -> Result<Option<Model>, Halt> {
    for _ in 0..DRAWS {
        let drawn: Option<Model> =
            vars.iter().map(|var| Some((var.clone(), random_value(var.sort(), rng)?.as_value()?))).collect();
        if let Some(drawn) = drawn.filter(|drawn| drawn.truth(formula) == Some(true)) {
            return Ok(Some(drawn));
        }
    }
    let Some(mut solution) = oracle.satisfy(formula, vars)? else { return Ok(None) };
    let mut narrowed = formula.clone();
    for var in vars {
        let Some(value) = random_value(var.sort(), rng) else { continue };
        let wished = Term::and([narrowed.clone(), var.equals(&value)]);
        if let Some(found) = oracle.satisfy(&wished, vars)? {
            (narrowed, solution) = (wished, found);
        }
    }
    Ok(Some(solution))
}
