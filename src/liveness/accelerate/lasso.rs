//! Endless plays of odd priority, where the cycle is not given.
//!
//! One query asks for two turns along the same edges, in which the state moves by the same vector
//! and no guard comes closer to failing. That is the test of [`ConstantIncrement::endless`], with
//! the solver also picking the edges.
//!
//! [`ConstantIncrement::endless`]: super::ConstantIncrement::endless

use super::increment::no_closer_to_failing;
use super::state::{PlayState, SymbolicState, number};
use crate::arith::project::{implicant, project};
use crate::base::Halt;
use crate::game::{Game, NodeId, PerNode, Priority};
use crate::logic::{Kind, Num, Relation, Set, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;

/// The turn of a lasso that stands for where the play stays in the long run.
const DISTANT_TURN: i64 = 1 << 16;

pub struct Lasso {
    pub node: NodeId,
    /// States of the node from which the opponent can go round for ever.
    pub start: Term,
    /// The first and the second turn, each with both of its ends.
    turns: [Vec<SymbolicState>; 2],
    formula: Term,
}

impl Lasso {
    /// One with a turn of this many edges, all from one strongly connected component. `facts` hold at each node.
    pub fn find(
        game: &Game,
        cycle: &[Edge],
        facts: &PerNode<Term>,
        length: usize,
        smt: &mut Smt,
    ) -> Result<Option<Lasso>, Halt> {
        let nodes: Set<NodeId> = cycle.iter().map(|edge| edge.to).collect();
        let turns =
            [(); 2].map(|()| Vec::from_iter((0..=length).map(|_| SymbolicState::new(game, nodes.iter().copied()))));
        let steps = (0..length).map(|at| Term::or(cycle.iter().map(|edge| twice(game, edge, &turns, at))));
        let closings = nodes.iter().map(|&node| {
            let ends = [&turns[0][length], &turns[1][0], &turns[1][length]].map(|state| state.is_at(node));
            Term::and(ends.into_iter().chain([turns[0][0].is_in(game, node, &facts[node]), drifts(&turns, node)]))
        });
        let formula = Term::and(steps.chain([Term::or(closings), is_odd(cycle, &turns[0][1..])]));
        let vars = Vec::from_iter(formula.free_vars().into_iter().chain(turns[0][0].vars()));
        let Some(model) = smt.find(&formula, &vars)? else { return Ok(None) };
        let Some(PlayState { node, values, .. }) = turns[0][0].state(&model) else { return Ok(None) };
        // Projection widens the one state of the model to a set of states with such a lasso.
        let (own, params) = (&turns[0][0].params[&node], &game.nodes[node].params);
        let others = Vec::from_iter(vars.iter().filter(|var| !own.contains(var)).cloned());
        let start = match implicant(&formula, &model).and_then(|cube| project(&cube, &others, &model)) {
            Some(cube) => Term::and(cube).substitute(own, params),
            None => Term::and(Term::equalities(params, &values)),
        };
        Ok(Some(Lasso { node, start, turns, formula }))
    }

    /// The first turn from a state of `start`, and a distant one.
    pub fn turns_from(&self, state: &PlayState, smt: &mut Smt) -> Result<Option<[Vec<PlayState>; 2]>, Halt> {
        let first = &self.turns[0][0];
        let given = Term::equalities(&first.params[&self.node], &state.values);
        let question = given.chain([first.is_at(self.node), self.formula.clone()]);
        let vars = Vec::from_iter(self.turns.iter().flatten().flat_map(SymbolicState::vars));
        let Some(model) = smt.find(&Term::and(question), &vars)? else { return Ok(None) };
        let states =
            |turn: &[SymbolicState]| turn.iter().map(|state| state.state(&model)).collect::<Option<Vec<PlayState>>>();
        Ok(states(&self.turns[0]).zip(states(&self.turns[1])).map(|(first, second)| {
            let distant = first.iter().zip(&second).map(|(first, second)| extrapolated(first, second)).collect();
            [first, distant]
        }))
    }
}

/// That both turns take the edge at this position, and the second with no less slack in its guard.
fn twice(game: &Game, edge: &Edge, turns: &[Vec<SymbolicState>; 2], at: usize) -> Term {
    let [(first, early), (second, late)] = turns.each_ref().map(|turn| turn[at + 1].arrival(game, edge, &turn[at]));
    let keeps_slack = early.iter().zip(&late).filter_map(|(early, late)| match (early.kind(), late.kind()) {
        (Kind::Atom(relation @ (Relation::Ge | Relation::Gt), early), Kind::Atom(_, late)) => {
            Some(no_closer_to_failing(*relation, late - early))
        }
        _ => None,
    });
    Term::and([first, second].into_iter().chain(keeps_slack))
}

/// That the second turn starts where the first ends, and changes as much.
fn drifts([first, second]: &[Vec<SymbolicState>; 2], node: NodeId) -> Term {
    let ends = [&first[0], &first[first.len() - 1], &second[0], &second[second.len() - 1]];
    Term::and((0..first[0].params[&node].len()).flat_map(|index| {
        let [start, middle, again, end] = ends.map(|state| &state.params[&node][index]);
        match start.sort().is_numeric() {
            false => vec![start.equals(middle), middle.equals(again), again.equals(end)],
            true => vec![middle.equals(again), (start + end).equals(&(middle + again))],
        }
    }))
}

/// That the lowest priority of the calls is odd.
fn is_odd(cycle: &[Edge], calls: &[SymbolicState]) -> Term {
    let odd: Set<Priority> = cycle.iter().map(|edge| edge.priority).filter(|priority| priority.is_odd()).collect();
    Term::or(odd.into_iter().map(|priority| number(priority.0)).map(|lowest| {
        let occurs = Term::or(calls.iter().map(|call| call.priority.equals(&lowest)));
        Term::and(calls.iter().map(|call| call.priority.at_least(&lowest)).chain([occurs]))
    }))
}

fn extrapolated(first: &PlayState, second: &PlayState) -> PlayState {
    let value = |(first, second): (&Term, &Term)| match first.sort().is_numeric() {
        false => first.clone(),
        true => first + &(second - first).scaled(&Num::from(DISTANT_TURN)),
    };
    PlayState { values: first.values.iter().zip(&second.values).map(value).collect(), ..*first }
}
