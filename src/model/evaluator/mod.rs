//! A transition system compiled for concrete states: its initial states, its successors and its goal, with no solver.
//!
//! `plan` turns each formula into a program over `expression`s, `run` executes that, and `store` keeps the states.

mod expression;
mod plan;
mod run;
mod store;
#[cfg(test)]
mod tests;
mod word;

pub use run::{Bias, SPREAD};
pub use store::{StateId, StateStore};
pub use word::Word;

use super::system::{State, TransitionSystem};
use crate::base::{Halt, Stop};
use crate::logic::{Set, Term};
use expression::Memory;
use fastrand::Rng;
use plan::{BlockId, Plan};
use run::{Cut, Order, Run};

/// How many cases may be tried for all solutions of a formula in one state.
const MOST_CASES: usize = 1 << 20;
/// How many may be tried for one solution at random.
const MOST_RANDOM_CASES: usize = 2000;
/// Where paths seldom repeat, the compiled blocks are dropped at this number.
const MOST_BLOCKS: usize = 5000;

pub struct Evaluator {
    plan: Plan,
    memory: Memory,
    vars: Vec<Term>,
    /// Those of the initial states, the step and the goal.
    relations: [Relation; 3],
}

#[derive(Clone, Copy)]
enum Part {
    Initial,
    Step,
    Goal,
}

/// A formula, to be solved for some variables.
struct Relation {
    formula: Term,
    outputs: Set<Term>,
    output_slots: Vec<usize>,
    entry: Option<BlockId>,
}

/// Whether a listing is known to be whole. It is not if it had to sample an infinite choice, or was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Whole,
    Partial,
}

impl Evaluator {
    /// A successor has the next state's values, and then those of the `observed` locals of the step.
    pub fn new(system: &TransitionSystem, observed: &[Term]) -> Evaluator {
        let mut plan = Plan::default();
        plan.expressions.variables.extend(system.vars.iter().cloned());
        plan.expressions.inputs = system.vars.len();
        let mut relation = |formula: Term, outputs: Vec<Term>| {
            let output_slots = outputs.iter().map(|var| plan.expressions.slot(var) as usize).collect();
            Relation { formula, outputs: Set::from_iter(outputs), output_slots, entry: None }
        };
        let relations = [
            relation(system.primed(&system.initial), system.next.clone()),
            relation(system.step.clone(), [&system.next, observed].concat()),
            relation(system.goal.clone(), Vec::new()),
        ];
        Evaluator { plan, memory: Memory::default(), vars: [&system.vars, observed].concat(), relations }
    }

    /// Values of the variables that satisfy a formula without quantifiers or other variables. `None` does not mean that
    /// there are none.
    pub fn solution(formula: &Term, vars: &[Term], stop: &Stop) -> Result<Option<State>, Halt> {
        let (initial, goal) = (Term::bool(true), Term::bool(false));
        let system = TransitionSystem { vars: Vec::new(), next: Vec::new(), initial, step: formula.nnf(), goal };
        let mut evaluator = Evaluator::new(&system, vars);
        let words = evaluator.first(Part::Step, &[], Order::Exhaustive, stop)?;
        Ok(words.map(|words| evaluator.terms(&words)))
    }

    /// A state may come more than once. `visit` tells whether to go on.
    pub fn initial_states(&mut self, stop: &Stop, visit: impl FnMut(&[Word]) -> bool) -> Result<Listing, Halt> {
        self.solve(Part::Initial, &[], Order::Exhaustive, stop, visit)
    }

    /// As for the initial states.
    pub fn successors(
        &mut self,
        state: &[Word],
        stop: &Stop,
        visit: impl FnMut(&[Word]) -> bool,
    ) -> Result<Listing, Halt> {
        self.solve(Part::Step, state, Order::Exhaustive, stop, visit)
    }

    /// `false` may be wrong where the goal has a local of an infinite sort.
    pub fn meets_goal(&mut self, state: &[Word], stop: &Stop) -> Result<bool, Halt> {
        Ok(self.first(Part::Goal, state, Order::Exhaustive, stop)?.is_some())
    }

    /// As [`Evaluator::meets_goal`], with few values tried for the goal's locals.
    pub fn happens_to_meet_goal(
        &mut self,
        state: &[Word],
        bias: &Bias,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Result<bool, Halt> {
        Ok(self.first(Part::Goal, state, Order::Random(bias, rng), stop)?.is_some())
    }

    /// `None` does not mean that there is none.
    pub fn random_start(&mut self, bias: &Bias, rng: &mut Rng, stop: &Stop) -> Result<Option<Vec<Word>>, Halt> {
        self.first(Part::Initial, &[], Order::Random(bias, rng), stop)
    }

    /// `None` does not mean that there is none.
    pub fn random_successor(
        &mut self,
        state: &[Word],
        bias: &Bias,
        rng: &mut Rng,
        stop: &Stop,
    ) -> Result<Option<Vec<Word>>, Halt> {
        self.first(Part::Step, state, Order::Random(bias, rng), stop)
    }

    /// For a state or a successor.
    pub fn terms(&self, words: &[Word]) -> State {
        words.iter().enumerate().map(|(position, &word)| self.term(position, word)).collect()
    }

    /// For the value of the variable at this position.
    pub fn term(&self, position: usize, word: Word) -> Term {
        self.memory.values.value(word, self.vars[position].sort()).to_term()
    }

    pub fn words(&mut self, state: &[Term]) -> Vec<Word> {
        state.iter().map(|value| self.memory.values.word_of(value)).collect()
    }

    fn first(&mut self, part: Part, state: &[Word], order: Order, stop: &Stop) -> Result<Option<Vec<Word>>, Halt> {
        let mut found = None;
        self.solve(part, state, order, stop, |solution| {
            found = Some(solution.to_vec());
            false
        })?;
        Ok(found)
    }

    fn solve(
        &mut self,
        part: Part,
        state: &[Word],
        order: Order,
        stop: &Stop,
        mut visit: impl FnMut(&[Word]) -> bool,
    ) -> Result<Listing, Halt> {
        let entry = self.entry(part);
        let Relation { outputs, output_slots, .. } = &self.relations[part as usize];
        self.memory.load(state, self.plan.expressions.variables.len());
        let mut solution = Vec::new();
        let emit = &mut |slots: &[Word]| {
            solution.clear();
            solution.extend(output_slots.iter().map(|&slot| slots[slot]));
            visit(&solution)
        };
        let blocks_left = if let Order::Exhaustive = order { MOST_CASES } else { MOST_RANDOM_CASES };
        let (plan, memory) = (&mut self.plan, &mut self.memory);
        let mut run = Run { plan, memory, outputs, order, stop, blocks_left, is_exhaustive: true, emit };
        match run.enter(entry) {
            Ok(()) if run.is_exhaustive => Ok(Listing::Whole),
            Ok(()) | Err(Cut::Enough) => Ok(Listing::Partial),
            Err(Cut::Halted(halt)) => Err(halt),
        }
    }

    fn entry(&mut self, part: Part) -> BlockId {
        if self.plan.size() > MOST_BLOCKS {
            self.plan.forget_blocks();
            self.relations.iter_mut().for_each(|relation| relation.entry = None);
        }
        let Relation { formula, outputs, entry, .. } = &mut self.relations[part as usize];
        *entry.get_or_insert_with(|| self.plan.entry(formula, outputs))
    }
}
