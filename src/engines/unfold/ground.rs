//! Plays out a game whose calls all have known arguments, and solves the finite game that results.

use crate::base::{Halt, Stop};
use crate::engines::Search;
use crate::game::{Callee, NodeId, Piece, Priority, Proof};
use crate::logic::graph::components;
use crate::logic::{Kind, Map, Set, Term, deep};
use crate::reason::Task;

const FIRST_BATCH: usize = 256;
const MOST_STATES: usize = 1 << 16;

/// A node with values for its parameters.
type State = (NodeId, Vec<Term>);
/// For each odd priority, the round of its least fixed point in which a state was won.
type Rounds = Vec<usize>;

/// A body at one state.
enum Move {
    Call { state: usize, priority: Priority },
    All(Vec<Move>),
    Any(Vec<Move>),
}

#[derive(Default)]
pub struct Ground {
    states: Set<State>,
    /// For the states unfolded so far. The prover loses at the others.
    moves: Vec<Move>,
    batch: usize,
    is_exhausted: bool,
}

impl Search for Ground {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let query = self.translate(&task.game.query);
        self.batch = self.batch.max(FIRST_BATCH);
        while !self.is_exhausted {
            while let Some((node, args)) =
                self.states.get_index(self.moves.len()).filter(|_| self.moves.len() < self.batch)
            {
                stop.check()?;
                let node = &task.game.nodes[*node];
                let body = self.translate(&node.at(&node.body, args).with_fewer_quantifiers());
                self.moves.push(body);
            }
            let won = self.solve(stop)?;
            if query.holds(&|state, _| won.contains_key(&state)) {
                self.is_exhausted = true;
                return Ok(Some(task.proof(self.pieces(task, &query, &won))));
            }
            self.batch *= 4;
            self.is_exhausted = self.moves.len() == self.states.len() || self.batch > MOST_STATES;
        }
        Ok(None)
    }
}

impl Move {
    fn holds(&self, is_won: &dyn Fn(usize, Priority) -> bool) -> bool {
        match self {
            Move::Call { state, priority } => is_won(*state, *priority),
            Move::All(parts) => parts.iter().all(|part| part.holds(is_won)),
            Move::Any(parts) => parts.iter().any(|part| part.holds(is_won)),
        }
    }

    /// Each with its priority.
    fn calls(&self) -> Vec<(usize, Priority)> {
        match self {
            Move::Call { state, priority } => vec![(*state, *priority)],
            Move::All(parts) | Move::Any(parts) => parts.iter().flat_map(Move::calls).collect(),
        }
    }
}

impl Ground {
    /// The prover loses whatever cannot be evaluated, or is too large or too deep.
    fn translate(&mut self, formula: &Term) -> Move {
        fn go(formula: &Term, depth: usize, states: &mut Set<State>) -> Move {
            const DEEPEST: usize = 40;
            const LARGEST: usize = 100_000;
            let is_value = |arg: &Term| arg.as_bool().is_some() || arg.as_num().is_some_and(|value| value.is_small());
            let mut each = |parts: &[Term]| parts.iter().map(|part| go(part, depth + 1, states)).collect();
            match formula.kind() {
                _ if depth > DEEPEST || formula.size() > LARGEST => Move::Any(Vec::new()),
                Kind::Bool(true) => Move::All(Vec::new()),
                Kind::And(parts) => Move::All(each(parts)),
                Kind::Or(parts) => Move::Any(each(parts)),
                Kind::Call(pred, args) if args.iter().all(is_value) => {
                    let Callee { node, priority, .. } = Callee::from(*pred);
                    Move::Call { state: states.insert_full((node, args.clone())).0, priority }
                }
                _ => Move::Any(Vec::new()),
            }
        }
        go(formula, 0, &mut self.states)
    }

    /// The states won, each with the number of its component.
    fn solve(&self, stop: &Stop) -> Result<Map<usize, (usize, Rounds)>, Halt> {
        let callees = |state: usize| self.moves[state].calls().into_iter().map(|(callee, _)| callee);
        let mut won = Map::default();
        for (number, states) in components(0..self.moves.len(), callees).into_iter().enumerate() {
            let calls = states.iter().flat_map(|&state| self.moves[state].calls());
            let inner = calls.filter(|(callee, _)| states.binary_search(callee).is_ok());
            let priorities = inner.map(|(_, priority)| priority.0 + 1).max().unwrap_or(0);
            let component = Component { moves: &self.moves, states: &states, priorities, earlier: &won, stop };
            let found = component.solve(&mut Vec::new())?;
            won.extend(found.into_iter().map(|(state, rounds)| (state, (number, rounds))));
        }
        Ok(won)
    }

    fn pieces(&self, task: &Task, query: &Move, won: &Map<usize, (usize, Rounds)>) -> Vec<Piece> {
        let won_by = |body: &Move| body.calls().into_iter().map(|(state, _)| state).filter(|s| won.contains_key(s));
        let mut used: Set<usize> = won_by(query).collect();
        let mut pieces = Vec::new();
        while let Some(&state) = used.get_index(pieces.len()) {
            used.extend(won_by(&self.moves[state]));
            let ((node, args), (stage, rounds)) = (&self.states[state], &won[&state]);
            let fixed = Term::equalities(&task.game.nodes[*node].params, args);
            let measure = rounds.iter().rev().map(|&round| vec![Term::int(round as i64)]).collect();
            pieces.push(Piece { measure, stage: *stage, ..Piece::new(*node, Term::and(fixed)) });
        }
        pieces
    }
}

struct Component<'a> {
    moves: &'a [Move],
    /// Ascending.
    states: &'a [usize],
    priorities: usize,
    earlier: &'a Map<usize, (usize, Rounds)>,
    stop: &'a Stop,
}

impl Component<'_> {
    /// One nested fixed point for each priority. `assumed` has the current sets of the outer ones.
    /// Rounds are listed from the innermost out.
    fn solve(&self, assumed: &mut Vec<Set<usize>>) -> Result<Map<usize, Rounds>, Halt> {
        self.stop.check()?;
        if assumed.len() == self.priorities {
            let is_won = |state: usize, priority: Priority| {
                self.earlier.contains_key(&state) || assumed.get(priority.0).is_some_and(|set| set.contains(&state))
            };
            let winning = self.states.iter().filter(|&&state| self.moves[state].holds(&is_won));
            return Ok(winning.map(|&state| (state, Rounds::new())).collect());
        }
        let is_least = Priority(assumed.len()).is_odd();
        let mut won: Map<usize, Rounds> = Map::default();
        let mut current: Set<usize> = if is_least { Set::default() } else { self.states.iter().copied().collect() };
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
