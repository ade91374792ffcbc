//! Endless plays of odd priority, where the cycle is not given.
//!
//! One query asks for a turn along some of the edges that can be taken again and again, with constant [`Shifts`].

use super::state::{PlayState, SymbolicState, number};
use crate::arith::project::{implicant, project};
use crate::base::Halt;
use crate::game::{Game, NodeId, PerNode, Priority};
use crate::liveness::shift::Shifts;
use crate::logic::{Model, Set, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;

/// The turn of a lasso that stands for where the play stays in the long run.
const DISTANT_TURN: i64 = 1 << 16;

pub struct Lasso {
    pub node: NodeId,
    /// States of the node from which the opponent can go round for ever.
    pub start: Term,
    /// The first turn, with both of its ends.
    turn: Vec<SymbolicState>,
    shifts: Shifts,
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
        let turn = Vec::from_iter((0..=length).map(|_| SymbolicState::new(game, nodes.iter().copied())));
        let step = |ends: &[SymbolicState]| Term::or(cycle.iter().map(|edge| ends[1].arrival(game, edge, &ends[0])));
        let steps = Term::and(turn.windows(2).map(step));
        let control = Set::from_iter(turn.iter().flat_map(|state| [&state.node, &state.priority]));
        let all = Set::from_iter(steps.free_vars().into_iter().chain(turn.iter().flat_map(SymbolicState::vars)));
        let shifts = Shifts::new(all.iter().filter(|var| !control.contains(var)));
        let closes_at = |&node: &NodeId| {
            let next_turn = shifts.after(1).apply_all(&turn[0].params[&node]);
            let returns = shifts.in_every_turn(&Term::and(Term::equalities(&turn[length].params[&node], &next_turn)));
            Term::and([turn[0].is_in(game, node, &facts[node]), turn[length].is_at(node), returns])
        };
        let closes = Term::or(nodes.iter().map(closes_at));
        let formula = Term::and([shifts.in_every_turn(&steps), closes, is_odd(cycle, &turn[1..])]);
        let vars = Vec::from_iter(formula.free_vars().into_iter().chain(turn[0].vars()));
        let Some(model) = smt.find(&formula, &vars)? else { return Ok(None) };
        let Some(PlayState { node, values, .. }) = turn[0].state(&model) else { return Ok(None) };
        // Projection widens the one state of the model to a set of states with such a lasso.
        let (own, params) = (&turn[0].params[&node], &game.nodes[node].params);
        let others = Vec::from_iter(vars.iter().filter(|var| !own.contains(var)).cloned());
        let start = match implicant(&formula, &model).and_then(|cube| project(&cube, &others, &model)) {
            Some(cube) => Term::and(cube).substitute(own, params),
            None => Term::and(Term::equalities(params, &values)),
        };
        Ok(Some(Lasso { node, start, turn, shifts, formula }))
    }

    /// The first turn from a state of `start`, and a distant one.
    pub fn turns_from(&self, state: &PlayState, smt: &mut Smt) -> Result<Option<[Vec<PlayState>; 2]>, Halt> {
        let first = &self.turn[0];
        let given = Term::equalities(&first.params[&self.node], &state.values);
        let question = given.chain([first.is_at(self.node), self.formula.clone()]);
        let vars =
            Vec::from_iter(self.turn.iter().flat_map(SymbolicState::vars).chain(self.shifts.unknowns().cloned()));
        let Some(model) = smt.find(&Term::and(question), &vars)? else { return Ok(None) };
        let mut later = self.shifts.after(DISTANT_TURN);
        let distant =
            vars.iter().map(|var| Some((var.clone(), model.value(&later.apply(var))?))).collect::<Option<Model>>();
        let states =
            |model: &Model| self.turn.iter().map(|state| state.state(model)).collect::<Option<Vec<PlayState>>>();
        Ok(distant.and_then(|distant| Some([states(&model)?, states(&distant)?])))
    }
}

/// That the lowest priority of the calls is odd.
fn is_odd(cycle: &[Edge], calls: &[SymbolicState]) -> Term {
    let odd: Set<Priority> = cycle.iter().map(|edge| edge.priority).filter(|priority| priority.is_odd()).collect();
    Term::or(odd.into_iter().map(|priority| number(priority.0)).map(|lowest| {
        let occurs = Term::or(calls.iter().map(|call| call.priority.equals(&lowest)));
        Term::and(calls.iter().map(|call| call.priority.at_least(&lowest)).chain([occurs]))
    }))
}
