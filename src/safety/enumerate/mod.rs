//! Lists the reachable states of a system that has few, breadth first.
//!
//! The loop keeps this: each listed state is reachable, and each that is expanded has all its successors listed.
//! When all are expanded, a state's measure is the most steps of an odd priority that a run from it can take. That
//! is the bound of Claessen and Sörensson, "A Liveness Checking Algorithm that Counts" (2012), state by state.
//!
//! The region and the measure are decision diagrams, so the proof has one piece for each node, and is quick to check.

mod diagram;

use crate::base::{Halt, Stop};
use crate::game::{Priority, Proof};
use crate::kernel::graph::components;
use crate::logic::{Map, Set, Sort, Term};
use crate::model::system::{Extent, GameSystem, Lasso, State, Station, TransitionSystem, path_to, solutions};
use crate::model::{Search, Task};
use crate::solve::Smt;

/// The most states.
const MOST_STATES: usize = 20_000;
/// The most successors of one.
const MOST_SUCCESSORS: usize = 256;

/// A position in [`Graph::states`].
type StateId = usize;

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Enumerate {
    graph: Option<Graph>,
}

struct Graph {
    game: GameSystem,
    system: TransitionSystem,
    /// Each with the state from which it was first reached.
    states: Map<State, Option<StateId>>,
    /// For the states that are expanded.
    steps: Vec<Vec<Step>>,
}

#[derive(Clone, Copy)]
struct Step {
    to: StateId,
    /// The runner's and the opponent's.
    priorities: [Priority; 2],
}

impl Search for Enumerate {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let mut smt = task.solvers.lease(stop)?;
        if self.graph.is_none() {
            let Some(game) = GameSystem::of(task, stop)? else { return Ok(None) };
            let system = game.oriented();
            let starts = solutions(&system.initial, &system.vars, MOST_STATES, &mut smt)?;
            let states = starts.into_iter().map(|state| (state, None)).collect();
            self.graph = Some(Graph { game, system, states, steps: Vec::new() });
        }
        self.graph.as_mut().expect("made above").complete(&mut smt)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Graph {
    fn complete(&mut self, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        let label = if self.game.priorities.is_empty() { Term::int(0) } else { self.game.label.clone() };
        let outcome = [&self.system.next[..], &[label]].concat();
        while let Some((state, _)) = self.states.get_index(self.steps.len()) {
            let from = self.steps.len();
            let (goal, step) = (self.system.at(&self.system.goal, state), self.system.at(&self.system.step, state));
            if goal.is_true() || smt.is_sat(&goal)? {
                return Ok(Some(self.game.path_proof(path_to(&self.states, from))));
            }
            if self.states.len() > MOST_STATES {
                return Ok(None);
            }
            let mut steps = Vec::new();
            for mut successor in solutions(&step, &outcome, MOST_SUCCESSORS, smt)? {
                let priorities = self.game.priorities_at(&successor.pop().expect("the label"));
                let entry = self.states.entry(successor);
                steps.push(Step { to: entry.index(), priorities });
                entry.or_insert(Some(from));
            }
            self.steps.push(steps);
        }
        log::debug!("{} states are reachable", self.states.len());
        self.proof(smt.stop()).map(Some)
    }

    /// A level of the measure for each of the opponent's odd priorities, or else a cycle on which it is the lowest.
    fn proof(&self, stop: &Stop) -> Result<Proof, Halt> {
        let states = Vec::from_iter(self.states.keys());
        let (mut steps, mut measure) = (self.steps.clone(), Vec::new());
        for priority in self.game.opponents_odd_priorities() {
            steps.iter_mut().for_each(|own| own.retain(|step| step.priorities[1] >= priority));
            // The most steps of this priority that a run from each state can take. Successors come first.
            let mut heights = vec![0; states.len()];
            for component in components(0..states.len(), |state| steps[state].iter().map(|step| step.to)) {
                stop.check()?;
                let (members, mut height) = (Set::from_iter(component.iter().copied()), 0);
                for (from, step) in component.iter().flat_map(|&from| steps[from].iter().map(move |step| (from, step)))
                {
                    let is_odd = step.priorities[1] == priority;
                    if is_odd && members.contains(&step.to) {
                        return Ok(self.game.lasso_proof(&self.lasso(from, *step, &steps)));
                    }
                    height = height.max(heights[step.to] + i64::from(is_odd));
                }
                component.into_iter().for_each(|state| heights[state] = height);
            }
            // A step that lowers this level needs nothing of the later ones.
            steps.iter_mut().zip(&heights).for_each(|(own, height)| own.retain(|step| heights[step.to] == *height));
            measure.resize(priority.level(), Vec::new());
            measure.push(vec![diagram::function(&self.system.vars, states.iter().copied().zip(heights).collect())]);
        }
        Ok(self.game.invariant_proof(&diagram::set(&self.system.vars, states), &measure))
    }

    /// Through a step that lies on a cycle of these steps.
    fn lasso(&self, start: StateId, first: Step, steps: &[Vec<Step>]) -> Lasso {
        let mut arrivals = Map::from_iter([(first.to, (start, first))]);
        for next in 0.. {
            let from = arrivals.keys()[next];
            for step in &steps[from] {
                arrivals.entry(step.to).or_insert((from, *step));
            }
            if arrivals.contains_key(&start) {
                break;
            }
        }
        let backward =
            std::iter::successors(Some(arrivals[&start]), |(from, _)| (*from != start).then(|| arrivals[from]));
        let station = |(from, step): (StateId, Step)| {
            let state = self.states.keys()[from].clone();
            Station { extent: Extent::Shifts(vec![None; state.len()]), state, priority: step.priorities[0] }
        };
        let (mut stem, mut cycle) = (path_to(&self.states, start), Vec::from_iter(backward.map(station)));
        stem.pop();
        cycle.reverse();
        Lasso { stem, cycle }
    }
}
