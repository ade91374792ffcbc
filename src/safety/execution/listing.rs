//! The symbolic states that are reachable at one precision.

use super::executor::{Executor, Flow};
use super::program::Program;
use crate::base::{Halt, Stop};
use crate::logic::{Map, Set, Term, deep};
use std::collections::VecDeque;

const MOST_STATES: usize = 30_000;
/// A variable that is assigned more constants is taken for a counter, and forgotten.
const MOST_ASSIGNED_VALUES: usize = 64;
/// Beyond this depth every order is breadth first, since a long path is slow to check.
const DEEPEST_DIVE: usize = 1000;
const STATES_PER_TURN: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    BreadthFirst,
    /// It finds a bug that lies behind many interleavings, all of which lead to it.
    DepthFirst,
}

/// What the states say of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Precision {
    Nothing,
    /// Its value, where that is a constant which no test has suggested.
    Assigned,
    /// Also its bounds and its relations to others that are exact.
    Exact,
}

/// Literals over the system's variables: constants in the order of those, and then relations.
type Cube = Vec<Term>;

pub(super) struct Listing {
    pub precisions: Vec<Precision>,
    pub order: Order,
    states: Map<Cube, Arrival>,
    /// The positions of those that are not expanded. `None` until the initial ones are listed.
    frontier: Option<VecDeque<usize>>,
    /// For each variable, the literals that have given it a constant.
    assigned: Vec<Set<Term>>,
}

/// How a state was first reached.
struct Arrival {
    parent: Option<usize>,
    depth: usize,
    /// The literals of the path from the parent.
    literals: Vec<Term>,
}

pub(super) enum Ending {
    Paused,
    Complete,
    /// By these conditions on the start, on each step, and on the last state.
    MeetsGoal(Vec<Term>),
}

impl Listing {
    pub fn new(precisions: Vec<Precision>, order: Order) -> Listing {
        let assigned = vec![Set::default(); precisions.len()];
        Listing { precisions, order, states: Map::default(), frontier: None, assigned }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn expand(&mut self, program: &Program, stop: &Stop) -> Result<Ending, Halt> {
        let in_state = |state: &[Term]| Executor::new(&program.before, &program.vars, state, stop);
        if self.frontier.is_none() {
            self.list_successors(None, &mut in_state(&[]), program)?;
        }
        for _ in 0..STATES_PER_TURN {
            let Some(&index) = self.frontier.as_ref().and_then(VecDeque::front) else { return Ok(Ending::Complete) };
            if self.states.len() > MOST_STATES {
                return Err(Halt::GaveUp("there are too many".into()));
            }
            let mut executor = in_state(self.states.get_index(index).expect("a listed state").0);
            let mut into_goal = None;
            executor.explore(vec![&program.goal], &mut |executor| {
                into_goal = Some(Term::and(executor.path.iter().cloned()));
                Flow::Break
            })?;
            if let Some(into_goal) = into_goal {
                return Ok(Ending::MeetsGoal([self.path_to(index), vec![into_goal]].concat()));
            }
            self.list_successors(Some(index), &mut executor, program)?;
        }
        Ok(Ending::Paused)
    }

    /// Those of the frontier's first state, or the initial states. If it is stopped, it lists none.
    fn list_successors(
        &mut self,
        parent: Option<usize>,
        executor: &mut Executor,
        program: &Program,
    ) -> Result<(), Halt> {
        let depth = parent.map_or(0, |parent| self.states[parent].depth + 1);
        let mut found: Map<Cube, Arrival> = Map::default();
        executor.explore(vec![if parent.is_some() { &program.step } else { &program.initial }], &mut |executor| {
            let state = self.state_after(executor, program);
            if !state.iter().any(Term::is_false) && !self.states.contains_key(&state) {
                found.entry(state).or_insert_with(|| Arrival { parent, depth, literals: executor.path.clone() });
            }
            Flow::Continue
        })?;
        let frontier = self.frontier.get_or_insert_default();
        frontier.pop_front();
        for index in self.states.len()..self.states.len() + found.len() {
            match self.order {
                Order::DepthFirst if depth <= DEEPEST_DIVE => frontier.push_front(index),
                _ => frontier.push_back(index),
            }
        }
        self.states.extend(found);
        Ok(())
    }

    /// At the end of a path.
    fn state_after(&mut self, executor: &mut Executor, program: &Program) -> Cube {
        let (mut constants, mut symbolic) = (Vec::new(), Vec::new());
        for (position, (after, var)) in program.after.iter().zip(&program.vars).enumerate() {
            let assigned = &mut self.assigned[position];
            match self.precisions[position] {
                Precision::Nothing => {}
                Precision::Assigned if assigned.len() > MOST_ASSIGNED_VALUES => {}
                Precision::Assigned => {
                    if let Some((literal, false)) = executor.constant_copy(after, var) {
                        assigned.insert(literal.clone());
                        constants.push(literal);
                    }
                }
                Precision::Exact => match executor.constant_copy(after, var) {
                    Some((literal, _)) => constants.push(literal),
                    None => symbolic.extend(var.sort().is_numeric().then_some((after, var))),
                },
            }
        }
        [constants, executor.relations(&symbolic)].concat()
    }

    fn path_to(&self, last: usize) -> Vec<Term> {
        let ancestors = std::iter::successors(Some(last), |&index| self.states[index].parent);
        let mut path = Vec::from_iter(ancestors.map(|index| Term::and(self.states[index].literals.iter().cloned())));
        path.reverse();
        path
    }

    /// The disjunction of the states.
    pub fn invariant(&self) -> Term {
        trie(self.states.keys().map(Vec::as_slice).collect())
    }
}

/// The disjunction of the cubes, in which those that begin alike share their beginning.
fn trie(cubes: Vec<&[Term]>) -> Term {
    let mut rests: Map<&Term, Vec<&[Term]>> = Map::default();
    for cube in cubes {
        let Some((first, rest)) = cube.split_first() else { return Term::bool(true) };
        rests.entry(first).or_default().push(rest);
    }
    rests.sort_keys();
    Term::or(rests.into_iter().map(|(first, rests)| Term::and([first.clone(), deep(|| trie(rests))])))
}
