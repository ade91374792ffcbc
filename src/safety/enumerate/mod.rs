//! Lists the reachable states of a system, breadth first, so that a path to the goal is a shortest one.
//!
//! The loop keeps this: each listed state is reachable, and each that is expanded has its successors listed. Where a
//! choice is infinite only some of those are, and then a path or a cycle still counts, but their absence does not.
//!
//! `cycles` looks for a fair cycle, or measures the distance from one. A list of states is a poor proof, so
//! `generalise` finds short lemmas that hold on all of them, and `diagram` writes down what is left.

mod cube;
mod cycles;
mod diagram;
mod generalise;
mod literals;
#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop, unless_unknown};
use crate::game::Proof;
use crate::logic::{Sort, Term};
use crate::model::evaluator::{Evaluator, Listing, StateId, StateStore, Word};
use crate::model::system::{GameSystem, State, TransitionSystem, state_in};
use crate::model::{Search, Task};
use cycles::{Cycles, Heights, Steps};
use generalise::Generaliser;
use std::sync::Arc;

const MOST_BYTES: usize = 256 << 20;
/// The most states if their steps are kept too, or if their values may not fit in words.
const MOST_COSTLY_STATES: usize = 500_000;
/// The most states of a partial listing. Other searches sample better.
const MOST_SAMPLED_STATES: usize = 200_000;
/// The kernel would take too long over a longer path. Acceleration finds those.
const LONGEST_PATH: usize = 20_000;
/// So few states are written down as they are.
const FEW_STATES: usize = 40;
/// More are never written down as they are.
const MOST_WRITTEN_STATES: usize = 20_000;
const STATES_PER_CHECK: usize = 64;

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Enumerate {
    graph: Option<Graph>,
    /// Once the listing is over.
    heights: Option<Heights>,
    generaliser: Option<Generaliser>,
}

struct Graph {
    game: Arc<GameSystem>,
    /// Oriented.
    system: TransitionSystem,
    evaluator: Evaluator,
    states: StateStore,
    /// Kept only where endless runs matter.
    steps: Steps,
    /// So many of the states have their successors listed.
    expanded: usize,
    listing: Listing,
    /// The distance from the start of the state that is expanded next, and the first state that is further away.
    depth: usize,
    next_layer: usize,
}

/// How a stretch of the listing has ended.
enum Outcome {
    MeetsGoal(StateId),
    /// The states have doubled in number.
    Paused,
    Finished,
}

impl Search for Enumerate {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let graph = match &mut self.graph {
            Some(graph) => graph,
            none => {
                let Some(game) = task.system(stop)? else { return Ok(None) };
                none.insert(Graph::new(game, stop)?)
            }
        };
        while self.heights.is_none() {
            let outcome = graph.expand(stop);
            stop.note(|findings| findings.states = findings.states.max(graph.states.len()));
            let outcome = outcome?;
            if let Outcome::MeetsGoal(state) = outcome {
                return Ok(Some(graph.game.path_proof(graph.path_to(state))));
            }
            match graph.cycles(stop)? {
                Cycles::Fair(lasso) => return Ok(Some(graph.game.lasso_proof(&lasso))),
                Cycles::Bounded(heights) => self.heights = matches!(outcome, Outcome::Finished).then_some(heights),
            }
            log::debug!("{} of {} states are expanded", graph.expanded, graph.states.len());
        }
        log::info!("{} states, in a listing that is {:?}", graph.states.len(), graph.listing);
        let Some(heights) = self.heights.as_ref().filter(|_| graph.listing == Listing::Whole) else { return Ok(None) };
        if graph.states.len() > FEW_STATES {
            let generaliser = match &mut self.generaliser {
                Some(generaliser) => generaliser,
                none => none.insert(Generaliser::new(graph, task.solvers, stop)?),
            };
            if let Some(proof) = unless_unknown(generaliser.proof(graph, heights, stop).map(Some), None)? {
                return Ok(Some(proof));
            }
        }
        if graph.states.len() > MOST_WRITTEN_STATES {
            return Ok(None);
        }
        Ok(Some(match graph.overlooked_goal(task, stop)? {
            Some(state) => graph.game.path_proof(graph.path_to(state)),
            None => diagram::proof(graph, heights),
        }))
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn progress(&self) -> Option<u64> {
        let lemmas = self.generaliser.as_ref().map_or(0, |generaliser| generaliser.lemmas);
        self.graph.as_ref().map(|graph| (graph.expanded + lemmas) as u64)
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Graph {
    fn new(game: Arc<GameSystem>, stop: &Stop) -> Result<Graph, Halt> {
        let system = game.oriented();
        let label = Vec::from_iter((!game.priorities.is_empty()).then(|| game.label.clone()));
        let (mut evaluator, mut states) = (Evaluator::new(&system, &label), StateStore::default());
        let listing = evaluator.initial_states(stop, |state| {
            states.insert(state.iter().copied(), None);
            states.len() < MOST_SAMPLED_STATES
        })?;
        let (steps, next_layer) = (Steps::default(), states.len());
        Ok(Graph { game, system, evaluator, states, steps, expanded: 0, listing, depth: 0, next_layer })
    }

    fn expand(&mut self, stop: &Stop) -> Result<Outcome, Halt> {
        let pause = 2 * self.expanded + STATES_PER_CHECK;
        while self.expanded < self.states.len() {
            if self.expanded.is_multiple_of(STATES_PER_CHECK) {
                stop.check()?;
            }
            if self.expanded == self.next_layer {
                (self.depth, self.next_layer) = (self.depth + 1, self.states.len());
            }
            if self.is_too_large() {
                self.listing = Listing::Partial;
                break;
            }
            if self.expanded == pause {
                return Ok(Outcome::Paused);
            }
            let from = self.expanded as StateId;
            let state = self.states.state(from);
            if self.evaluator.meets_goal(&state, stop)? {
                return Ok(Outcome::MeetsGoal(from));
            }
            self.list_successors(from, &state, stop)?;
            self.expanded += 1;
        }
        Ok(Outcome::Finished)
    }

    fn list_successors(&mut self, from: StateId, state: &[Word], stop: &Stop) -> Result<(), Halt> {
        let mut steps = Vec::new();
        let listing = self.evaluator.successors(state, stop, |successor| {
            let (next, label) = successor.split_at(state.len());
            let to = self.states.insert(next.iter().copied(), Some(from));
            steps.extend(label.first().map(|label| (to, label.as_integer().expect("a label is small") as u32)));
            true
        })?;
        if listing == Listing::Partial {
            self.listing = listing;
        }
        if !self.game.priorities.is_empty() {
            self.steps.push(steps);
        }
        Ok(())
    }

    /// A listed state that meets the goal. The evaluator tries only some values for the goal's locals.
    fn overlooked_goal(&self, task: &Task, stop: &Stop) -> Result<Option<StateId>, Halt> {
        if self.system.locals_of(&self.system.goal).is_empty() {
            return Ok(None);
        }
        let states = Vec::from_iter((0..self.states.len() as StateId).map(|id| self.state(id)));
        let is_bad = Term::and([diagram::set(&self.system.vars, states.iter().collect()), self.system.goal.clone()]);
        let Some(model) = task.solvers.lease(stop)?.find(&is_bad, &self.system.vars)? else { return Ok(None) };
        let bad = state_in(&model, &self.system.vars);
        Ok(states.iter().position(|state| *state == bad).map(|position| position as StateId))
    }

    fn is_too_large(&self) -> bool {
        let most_states = match self.listing {
            Listing::Partial => MOST_SAMPLED_STATES,
            Listing::Whole if self.game.priorities.is_empty() && !self.system.step.has_theory() => usize::MAX,
            Listing::Whole => MOST_COSTLY_STATES,
        };
        self.states.len() > most_states || self.depth > LONGEST_PATH || self.states.bytes_in_use() > MOST_BYTES
    }

    fn state(&self, id: StateId) -> State {
        self.evaluator.terms(&self.states.state(id))
    }

    fn path_to(&self, last: StateId) -> Vec<State> {
        self.states.path_to(last).into_iter().map(|id| self.state(id)).collect()
    }
}
