//! Plays out a game whose calls all have known arguments, and solves the finite game that results.
//!
//! States are explored breadth first, in growing batches. After each, the finite parity game is solved
//! by nested fixed points, as in Emerson and Lei, "Efficient Model Checking in Fragments of the
//! Propositional Mu-Calculus" (1986), one strongly connected component at a time.
//!
//! The loop keeps this: the prover loses whatever is not explored or cannot be evaluated, so what it
//! wins in the finite game it wins in the real one. munu also records the round in which each state is
//! won, which is the measure of that state's piece.

use crate::base::{Halt, Stop};
use crate::game::{Callee, NodeId, Piece, Priority, Proof};
use crate::kernel::graph::components;
use crate::logic::{Kind, Map, Set, Sort, Term, deep};
use crate::model::{Search, Task};

/// How many states are explored before the finite game is first solved.
const FIRST_GROUND_BATCH: usize = 256;
/// By how much that number grows each time.
const GROUND_BATCH_GROWTH: usize = 4;
/// The number at which exploring ends.
const MOST_GROUND_STATES: usize = 1 << 16;
/// A state with a larger array or list is not explored.
const LARGEST_GROUND_VALUE: usize = 400;
/// In the finite game, the prover loses a subformula that lies deeper.
const DEEPEST_GROUND_FORMULA: usize = 40;
/// In the finite game, the prover loses a subformula that is larger.
const LARGEST_GROUND_FORMULA: usize = 100_000;

/// A node with values for its parameters.
type GroundState = (NodeId, Vec<Term>);
/// A position in [`Ground::states`].
type StateId = usize;
/// For each odd priority, the round of its least fixed point in which a state was won.
type Rounds = Vec<usize>;

/// A body at one state.
enum GroundBody {
    Call { state: StateId, priority: Priority },
    All(Vec<GroundBody>),
    Any(Vec<GroundBody>),
}

/// Proves the task's side.
#[derive(Default)]
pub struct Ground {
    states: Set<GroundState>,
    /// For the states unfolded so far. The prover loses at the others.
    bodies: Vec<GroundBody>,
    /// How many states to explore before solving again.
    batch: usize,
    is_exhausted: bool,
}

impl Search for Ground {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let query = self.evaluate(&task.game.query);
        self.batch = self.batch.max(FIRST_GROUND_BATCH);
        while !self.is_exhausted {
            self.explore(task, stop)?;
            let won = self.solve(stop)?;
            if query.holds(&|state, _| won.contains_key(&state)) {
                self.is_exhausted = true;
                return Ok(Some(task.proof(self.pieces(task, &query, &won))));
            }
            self.batch *= GROUND_BATCH_GROWTH;
            self.is_exhausted = self.bodies.len() == self.states.len() || self.batch > MOST_GROUND_STATES;
        }
        Ok(None)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}

impl GroundBody {
    fn holds(&self, is_won: &dyn Fn(StateId, Priority) -> bool) -> bool {
        match self {
            GroundBody::Call { state, priority } => is_won(*state, *priority),
            GroundBody::All(parts) => parts.iter().all(|part| part.holds(is_won)),
            GroundBody::Any(parts) => parts.iter().any(|part| part.holds(is_won)),
        }
    }

    /// The states that it calls, each with the priority of the call.
    fn calls(&self) -> Vec<(StateId, Priority)> {
        match self {
            GroundBody::Call { state, priority } => vec![(*state, *priority)],
            GroundBody::All(parts) | GroundBody::Any(parts) => parts.iter().flat_map(GroundBody::calls).collect(),
        }
    }
}

impl Ground {
    /// Evaluates the bodies of the states that wait, until the batch is full.
    fn explore(&mut self, task: &Task, stop: &Stop) -> Result<(), Halt> {
        while self.bodies.len() < self.batch.min(self.states.len()) {
            stop.check()?;
            let (node, args) = &self.states[self.bodies.len()];
            let node = &task.game.nodes[*node];
            let body = self.evaluate(&node.at(&node.body, args).with_fewer_quantifiers());
            self.bodies.push(body);
        }
        Ok(())
    }

    /// The prover loses whatever cannot be evaluated, or is too large or too deep.
    fn evaluate(&mut self, formula: &Term) -> GroundBody {
        fn go(formula: &Term, depth: usize, states: &mut Set<GroundState>) -> GroundBody {
            let is_value = |arg: &Term| {
                arg.is_value()
                    && arg.size() <= LARGEST_GROUND_VALUE
                    && arg.as_num().is_none_or(|value| value.is_small())
            };
            let mut each = |parts: &[Term]| parts.iter().map(|part| go(part, depth + 1, states)).collect();
            match formula.kind() {
                _ if depth > DEEPEST_GROUND_FORMULA || formula.size() > LARGEST_GROUND_FORMULA => {
                    GroundBody::Any(Vec::new())
                }
                Kind::Bool(true) => GroundBody::All(Vec::new()),
                Kind::And(parts) => GroundBody::All(each(parts)),
                Kind::Or(parts) => GroundBody::Any(each(parts)),
                Kind::Call(pred, args) if args.iter().all(is_value) => {
                    let Callee { node, priority, .. } = Callee::from(*pred);
                    GroundBody::Call { state: states.insert_full((node, args.clone())).0, priority }
                }
                _ => GroundBody::Any(Vec::new()),
            }
        }
        go(formula, 0, &mut self.states)
    }

    /// The states won, each with the number of its component.
    fn solve(&self, stop: &Stop) -> Result<Map<StateId, (usize, Rounds)>, Halt> {
        let callees = |state: StateId| self.bodies[state].calls().into_iter().map(|(callee, _)| callee);
        let mut won = Map::default();
        for (number, states) in components(0..self.bodies.len(), callees).into_iter().enumerate() {
            let calls = states.iter().flat_map(|&state| self.bodies[state].calls());
            let inner = calls.filter(|(callee, _)| states.binary_search(callee).is_ok());
            let priorities = inner.map(|(_, priority)| priority.0 + 1).max().unwrap_or(0);
            let component = ParityGame { bodies: &self.bodies, states: &states, priorities, earlier: &won, stop };
            let found = component.solve(&mut Vec::new())?;
            won.extend(found.into_iter().map(|(state, rounds)| (state, (number, rounds))));
        }
        Ok(won)
    }

    /// One for each state that is won and that the query leads to.
    fn pieces(&self, task: &Task, query: &GroundBody, won: &Map<StateId, (usize, Rounds)>) -> Vec<Piece> {
        let won_by =
            |body: &GroundBody| body.calls().into_iter().map(|(state, _)| state).filter(|s| won.contains_key(s));
        let mut used: Set<StateId> = won_by(query).collect();
        let mut pieces = Vec::new();
        while let Some(&state) = used.get_index(pieces.len()) {
            used.extend(won_by(&self.bodies[state]));
            let ((node, args), (stage, rounds)) = (&self.states[state], &won[&state]);
            let fixed = Term::equalities(&task.game.nodes[*node].params, args);
            let measure = rounds.iter().rev().map(|&round| vec![Term::int(round as i64)]).collect();
            pieces.push(Piece { measure, stage: *stage, ..Piece::new(*node, Term::and(fixed)) });
        }
        pieces
    }
}

/// One strongly connected component of the finite game.
struct ParityGame<'a> {
    bodies: &'a [GroundBody],
    /// Ascending.
    states: &'a [StateId],
    /// One more than the highest priority of a call within it.
    priorities: usize,
    /// What is won in the components that it calls.
    earlier: &'a Map<StateId, (usize, Rounds)>,
    stop: &'a Stop,
}

impl ParityGame<'_> {
    /// One nested fixed point for each priority. `assumed` has the current sets of the outer ones.
    /// Rounds are listed from the innermost out.
    fn solve(&self, assumed: &mut Vec<Set<StateId>>) -> Result<Map<StateId, Rounds>, Halt> {
        self.stop.check()?;
        if assumed.len() == self.priorities {
            let is_won = |state: StateId, priority: Priority| {
                self.earlier.contains_key(&state) || assumed.get(priority.0).is_some_and(|set| set.contains(&state))
            };
            let winning = self.states.iter().filter(|&&state| self.bodies[state].holds(&is_won));
            return Ok(winning.map(|&state| (state, Rounds::new())).collect());
        }
        let is_least = Priority(assumed.len()).is_odd();
        let mut won: Map<StateId, Rounds> = Map::default();
        let mut current: Set<StateId> = if is_least { Set::default() } else { self.states.iter().copied().collect() };
        for round in 0.. {
            let before = current.len();
            assumed.push(current);
            let inner = deep(|| self.solve(assumed))?;
            assumed.pop();
            if is_least {
                for (state, rounds) in inner {
                    won.entry(state).or_insert_with(|| [rounds, vec![round]].concat());
                }
            } else {
                won = inner;
            }
            if won.len() == before {
                break;
            }
            current = won.keys().copied().collect();
        }
        Ok(won)
    }
}
