//! The form in which engines see a problem: a game between a prover and an opponent.

mod callee;
mod descent;
mod encoding;
mod ids;
mod ledger;
mod priorities;
mod proof;
mod translate;

pub use callee::Callee;
pub use descent::Descent;
pub use encoding::WayBack;
pub use ids::{NodeId, PerNode, Priority, Side};
pub use ledger::Ledger;
pub use priorities::lowest_priorities;
pub use proof::{Piece, Proof};

use crate::base::{Halt, Stop};
use crate::kernel::graph::{closure, components};
use crate::logic::{Kind, Literal, Pred, Recurse, Rewrite, Rewriter, Set, Term};
use std::sync::Arc;
use translate::Origin;

/// A positive system in negation normal form, for one side. The prover picks disjuncts and
/// `exists` values, the opponent conjuncts and `forall` values. The prover wins an endless
/// play if the lowest priority among the calls that recur is even.
///
/// A game and its [dual](Game::dual) have the same nodes, parameters and invariants.
#[derive(Clone, Debug)]
pub struct Game {
    pub nodes: PerNode<Node>,
    /// Has no free variable. Its outermost binder holds the inputs, if it needs any.
    pub query: Term,
    /// The problem's constants and the variables of its leading `forall`s, or those that stand for them.
    pub inputs: Vec<Term>,
    pub side: Side,
    pub origin: Arc<Origin>,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub name: Arc<str>,
    pub literal: Literal,
    /// Some of the equation's parameters and of the problem's constants. Constants are shared
    /// between nodes, so rename before relating the parameters of two.
    pub params: Vec<Term>,
    pub body: Term,
    /// Holds at every call that matters. Engines may assume it: lifting adds it to each region.
    pub invariant: Term,
    /// The same, for parameters that are gone.
    pub context: Term,
}

impl Node {
    /// A formula over this node's parameters, at the arguments of a call.
    pub fn at(&self, formula: &Term, args: &[Term]) -> Term {
        formula.substitute(&self.params, args)
    }

    pub fn callees(&self) -> Set<NodeId> {
        callees(&self.body)
    }
}

/// The nodes that a formula of a game calls.
pub fn callees(formula: &Term) -> Set<NodeId> {
    formula.calls().into_iter().map(|(pred, _)| Callee::from(pred).node).collect()
}

impl Game {
    /// The opponent's view: its query holds just when this one fails.
    pub fn dual(&self) -> Game {
        let node = |node: &Node| Node { literal: node.literal.complement(), body: dual_of(&node.body), ..node.clone() };
        Game {
            nodes: self.nodes.iter().map(node).collect(),
            query: dual_of(&self.query),
            inputs: self.inputs.clone(),
            side: self.side.opposite(),
            origin: self.origin.clone(),
        }
    }

    /// The strongly connected components, callees first.
    pub fn components(&self) -> Vec<Vec<NodeId>> {
        components(self.nodes.indices(), |node| self.nodes[node].callees())
    }

    /// For each node, the position of its component among the [components](Game::components).
    pub fn component_numbers(&self) -> PerNode<usize> {
        let mut numbers = PerNode::from_vec(vec![0; self.nodes.len()]);
        for (number, component) in self.components().into_iter().enumerate() {
            component.into_iter().for_each(|node| numbers[node] = number);
        }
        numbers
    }

    /// The calls from one of the nodes to one of them, each with its caller.
    pub fn calls_among(&self, nodes: &[NodeId]) -> Vec<(NodeId, Callee)> {
        let members: Set<NodeId> = nodes.iter().copied().collect();
        let calls =
            |&from: &NodeId| self.nodes[from].body.calls().into_iter().map(move |(pred, _)| (from, Callee::from(pred)));
        nodes.iter().flat_map(calls).filter(|(_, callee)| members.contains(&callee.node)).collect()
    }

    pub fn is_cyclic(&self, component: &[NodeId]) -> bool {
        component.len() > 1 || self.nodes[component[0]].callees().contains(&component[0])
    }

    /// Replaces each call by its callee's formula, which is over the callee's parameters.
    pub fn expand(&self, formula: &Term, mut region: impl FnMut(Callee) -> Term) -> Term {
        formula.map_calls(|pred, args| {
            let callee = Callee::from(pred);
            self.nodes[callee.node].at(&region(callee), args)
        })
    }

    /// The query with the inputs free. The opponent picks them on the primal side, else the prover.
    pub fn open_query(&self) -> &Term {
        match self.query.kind() {
            Kind::Bind(_, vars, matrix) if *vars == self.inputs => matrix,
            _ => &self.query,
        }
    }

    /// Whether the user wrote this side's equations as least ones, as the reader of Horn clauses does. Their calls
    /// then lead from a fact to its premises, and so against the steps of a program.
    pub fn is_written_as_derivation(&self) -> bool {
        self.nodes.iter().all(|node| node.literal.positive)
    }

    /// The query and all bodies.
    pub fn formulas(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.query).chain(self.nodes.iter().map(|node| &node.body))
    }

    /// Those, and all parameters.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.formulas().chain(self.nodes.iter().flat_map(|node| &node.params))
    }

    /// The formulas, each with its node. The query has none.
    pub fn places(&self) -> impl Iterator<Item = (Option<NodeId>, &Term)> {
        std::iter::once(None).chain(self.nodes.indices().map(Some)).zip(self.formulas())
    }

    /// Those of a node, or none for the query.
    pub fn params(&self, place: Option<NodeId>) -> &[Term] {
        place.map_or(&[], |node| &self.nodes[node].params)
    }

    pub fn invariants(&self) -> PerNode<Term> {
        self.nodes.iter().map(|node| node.invariant.clone()).collect()
    }

    pub fn rewrite_bodies(&mut self, stop: &Stop, mut rewrite: impl FnMut(&Term) -> Term) -> Result<(), Halt> {
        debug_assert!(self.side.is_primal(), "simplify before taking the dual");
        self.query = Term::forall(self.inputs.clone(), rewrite(self.open_query()));
        for node in &mut self.nodes {
            stop.check()?;
            node.body = rewrite(&node.body);
        }
        Ok(())
    }

    /// Renumbers the nodes in the order in which the query reaches them.
    pub fn drop_unreachable(&mut self) {
        let reached = closure(callees(&self.query), |node| self.nodes[node].callees());
        let renumber = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let callee = Callee::from(pred);
                Callee { node: NodeId::new(reached.get_index_of(&callee.node).expect("reached")), ..callee }
                    .call(args.to_vec())
            })
        };
        self.query = renumber(&self.query);
        let moved = |node: &Node| Node { body: renumber(&node.body), ..node.clone() };
        self.nodes = reached.iter().map(|&old| moved(&self.nodes[old])).collect();
    }
}

/// The complement of a body, whose calls stay positive: they are to the nodes of the dual game.
fn dual_of(formula: &Term) -> Term {
    let without_calls = |part: &Term| (!part.has_calls()).then(|| part.negated());
    let with_calls = |part: &Term, go: Recurse<Term>| match part.kind() {
        Kind::Call(pred, args) => Callee::from(*pred).dual().call(args.clone()),
        Kind::And(parts) => Term::or(parts.iter().map(go)),
        Kind::Or(parts) => Term::and(parts.iter().map(go)),
        Kind::Bind(quantifier, vars, body) => Term::bind(quantifier.dual(), vars.clone(), go(body)),
        _ => unreachable!("a game is in negation normal form"),
    };
    Rewriter::new(&without_calls, &with_calls).rewrite(formula)
}

/// For logs. A call of node 3 at priority 1 shows as `p301`.
impl std::fmt::Display for Game {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let show = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let Callee { node, priority, .. } = Callee::from(pred);
                Term::call(Pred((node.index() * 100 + priority.0) as u64), args.to_vec())
            })
        };
        writeln!(f, "query {:?}", show(&self.query))?;
        for (index, Node { name, params, body, invariant, .. }) in self.nodes.iter().enumerate() {
            writeln!(f, "{index} {name} {params:?} within {invariant:?}\n  = {:?}", show(body))?;
        }
        Ok(())
    }
}
