//! Endless plays that the prover loses: two turns along the same edges, in which the state moves
//! by the same vector and no guard comes closer to failing.

use super::play::{Frame, State, number};
use crate::base::Halt;
use crate::game::{Game, NodeId, PerNode, Priority};
use crate::logic::{Kind, Num, Relation, Set, Sort, Term};
use crate::reason::arith::project::{implicant, project};
use crate::reason::flow::Edge;
use crate::smt::Smt;

/// A turn this much later shows where the play stays in the long run.
const DISTANT_TURN: i64 = 1 << 16;

pub(super) struct Lasso {
    pub node: NodeId,
    /// States of the node from which the opponent can go round for ever.
    pub start: Term,
    /// The first and the second turn, each with both of its ends.
    turns: [Vec<Frame>; 2],
    formula: Term,
}

impl Lasso {
    /// One with a turn of this many edges, all from one cycle. `facts` hold at each node.
    pub fn find(
        game: &Game,
        cycle: &[Edge],
        facts: &PerNode<Term>,
        length: usize,
        smt: &mut Smt,
    ) -> Result<Option<Lasso>, Halt> {
        let nodes: Set<NodeId> = cycle.iter().map(|edge| edge.to).collect();
        let turns = [(); 2].map(|()| Vec::from_iter((0..=length).map(|_| Frame::new(game, nodes.iter().copied()))));
        let steps = (0..length).map(|at| Term::or(cycle.iter().map(|edge| twice(game, edge, &turns, at))));
        let closings = nodes.iter().map(|&node| {
            let ends = [&turns[0][length], &turns[1][0], &turns[1][length]].map(|frame| frame.is_at(node));
            Term::and(ends.into_iter().chain([turns[0][0].is_in(game, node, &facts[node]), drifts(&turns, node)]))
        });
        let formula = Term::and(steps.chain([Term::or(closings), is_odd(cycle, &turns[0][1..])]));
        let vars = Vec::from_iter(formula.free_vars().into_iter().chain(turns[0][0].vars()));
        let Some(model) = smt.find(&formula, &vars)? else { return Ok(None) };
        let Some(State { node, values, .. }) = turns[0][0].state(&model) else { return Ok(None) };
        let (own, params) = (&turns[0][0].params[&node], &game.nodes[node].params);
        let others = Vec::from_iter(vars.iter().filter(|var| !own.contains(var)).cloned());
        let start = match implicant(&formula, &model).and_then(|cube| project(&cube, &others, &model)) {
            Some(cube) => Term::and(cube).substitute(own, params),
            None => Term::and(Term::equalities(params, &values)),
        };
        Ok(Some(Lasso { node, start, turns, formula }))
    }

    /// The first turn from a state of `start`, and a distant one.
    pub fn turns_from(&self, state: &State, smt: &mut Smt) -> Result<Option<[Vec<State>; 2]>, Halt> {
        let first = &self.turns[0][0];
        let given = Term::equalities(&first.params[&self.node], &state.values);
        let question = given.chain([first.is_at(self.node), self.formula.clone()]);
        let vars = Vec::from_iter(self.turns.iter().flatten().flat_map(Frame::vars));
        let Some(model) = smt.find(&Term::and(question), &vars)? else { return Ok(None) };
        let states = |turn: &[Frame]| turn.iter().map(|frame| frame.state(&model)).collect::<Option<Vec<State>>>();
        Ok(states(&self.turns[0]).zip(states(&self.turns[1])).map(|(first, second)| {
            let distant = first.iter().zip(&second).map(|(first, second)| extrapolated(first, second)).collect();
            [first, distant]
        }))
    }
}

fn twice(game: &Game, edge: &Edge, turns: &[Vec<Frame>; 2], at: usize) -> Term {
    let [(first, early), (second, late)] =
        turns.each_ref().map(|turn| turn[at + 1].arrival(game, edge, Some(&turn[at])));
    let keeps_slack = early.iter().zip(&late).filter_map(|(early, late)| match (early.kind(), late.kind()) {
        (Kind::Atom(Relation::Ge | Relation::Gt, early), Kind::Atom(_, late)) => {
            Some(Term::atom(Relation::Ge, late - early))
        }
        _ => None,
    });
    Term::and([first, second].into_iter().chain(keeps_slack))
}

/// That the second turn starts where the first ends, and changes as much.
fn drifts([first, second]: &[Vec<Frame>; 2], node: NodeId) -> Term {
    let ends = [&first[0], &first[first.len() - 1], &second[0], &second[second.len() - 1]];
    Term::and((0..first[0].params[&node].len()).flat_map(|index| {
        let [start, middle, again, end] = ends.map(|frame| &frame.params[&node][index]);
        match start.sort() {
            Sort::Bool => vec![start.iff(middle), middle.iff(again), again.iff(end)],
            _ => vec![middle.equals(again), (start + end).equals(&(middle + again))],
        }
    }))
}

/// That the lowest priority of the calls is odd.
fn is_odd(cycle: &[Edge], calls: &[Frame]) -> Term {
    let odd: Set<Priority> = cycle.iter().map(|edge| edge.priority).filter(|priority| priority.is_odd()).collect();
    Term::or(odd.into_iter().map(|priority| number(priority.0)).map(|lowest| {
        let occurs = Term::or(calls.iter().map(|call| call.priority.equals(&lowest)));
        Term::and(calls.iter().map(|call| call.priority.at_least(&lowest)).chain([occurs]))
    }))
}

fn extrapolated(first: &State, second: &State) -> State {
    let value = |(first, second): (&Term, &Term)| match first.sort() {
        Sort::Bool => first.clone(),
        _ => first + &(second - first).scaled(&Num::from(DISTANT_TURN)),
    };
    State { values: first.values.iter().zip(&second.values).map(value).collect(), ..*first }
}
