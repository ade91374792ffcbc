//! A part of a game, in which the calls to everything else are replaced by what is known of them.

use super::region::Region;
use crate::game::{Callee, NodeId, Priority};
use crate::kernel::graph::components;
use crate::logic::{Map, Set, Term};

/// A call with the prover's priority. The opponent's is one higher, which keeps the order of
/// priorities and flips their parity, so that the levels of both players' measures line up.
pub fn call(node: NodeId, priority: Priority, args: &[Term]) -> Term {
    Callee { node, priority, dual_priority: Priority(priority.0 + 1) }.call(args.to_vec())
}

/// A node, with what is known of it.
#[derive(Clone)]
pub struct Position {
    pub params: Vec<Term>,
    pub invariant: Term,
    pub body: Term,
    /// The prover may end any call here.
    pub won: Region,
    /// The prover need not try here.
    pub lost: Region,
}

impl Position {
    pub fn at(&self, formula: &Term, args: &[Term]) -> Term {
        formula.substitute(&self.params, args)
    }

    pub fn calls(&self) -> impl Iterator<Item = Callee> {
        self.body.calls().into_iter().map(|(pred, _)| Callee::from(pred))
    }

    /// The states that matter and are not won yet.
    pub fn open(&self) -> Term {
        Term::and([self.invariant.clone(), !self.won.term()])
    }
}

#[derive(Clone)]
pub struct Subgame {
    /// By node of the game.
    pub positions: Map<NodeId, Position>,
}

impl Subgame {
    /// The same game as the other player sees it.
    pub fn dual(&self) -> Subgame {
        let dual = |position: &Position| {
            let body = position.body.map_calls(|pred, args| {
                let Callee { node, priority, dual_priority } = Callee::from(pred);
                !Callee { node, priority: dual_priority, dual_priority: priority }.call(args.to_vec())
            });
            let Position { params, invariant, won, lost, .. } = position.clone();
            Position { params, invariant, body: body.negated(), won: lost, lost: won }
        };
        let positions = self.positions.iter().map(|(&node, position)| (node, dual(position))).collect();
        Subgame { positions }
    }

    pub fn lowest_priority(&self) -> Option<Priority> {
        self.positions.values().flat_map(Position::calls).map(|call| call.priority).min()
    }

    /// The components that the calls above a priority form, callees first.
    pub fn parts_above(&self, priority: Priority) -> Vec<Vec<NodeId>> {
        let callees = |node: NodeId| {
            self.positions[&node]
                .calls()
                .filter(|call| call.priority > priority)
                .map(|call| call.node)
                .collect::<Vec<_>>()
        };
        components(self.positions.keys().copied(), callees)
    }

    /// That the arguments are won at the node.
    pub fn won_at(&self, node: NodeId, args: &[Term]) -> Term {
        let position = &self.positions[&node];
        position.at(position.won.term(), args)
    }

    /// Replaces each call by what is won.
    pub fn expand(&self, body: &Term) -> Term {
        body.map_calls(|pred, args| self.won_at(Callee::from(pred).node, args))
    }

    /// The game in which the prover loses every endless play.
    pub fn finite(&self) -> Subgame {
        let mut game = self.clone();
        for position in game.positions.values_mut() {
            position.body = position.body.map_calls(|pred, args| call(Callee::from(pred).node, Priority(1), args));
        }
        game
    }

    /// The nodes, with only their calls to each other above the priority.
    pub fn part(&self, nodes: &Set<NodeId>, priority: Priority) -> Subgame {
        let restricted = |&node: &NodeId| {
            let body = self.positions[&node].body.map_calls(|pred, args| match Callee::from(pred) {
                call if call.priority > priority && nodes.contains(&call.node) => call.call(args.to_vec()),
                call => self.won_at(call.node, args),
            });
            (node, Position { body, ..self.positions[&node].clone() })
        };
        Subgame { positions: nodes.iter().map(restricted).collect() }
    }
}
