//! The form in which engines see a problem: a game between a prover and an opponent.

mod descent;
mod ledger;
mod priorities;
mod proof;
mod translate;

pub use descent::Descent;
pub use ledger::Ledger;
pub use priorities::lowest_priorities;
pub use proof::{Piece, Proof};

use crate::base::{Halt, Stop};
use crate::logic::graph::{closure, components};
use crate::logic::{Kind, Literal, Pred, Set, Term, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use translate::Origin;

/// A positive system in negation normal form, for one side. The prover picks disjuncts and
/// `exists` values, the opponent conjuncts and `forall` values. The prover wins an endless
/// play if the lowest priority among the calls that recur is even.
///
/// A game and its [dual](Game::dual) have the same nodes, parameters and invariants.
#[derive(Clone, Debug)]
pub struct Game {
    pub nodes: Vec<Node>,
    /// Has no free variable. Its outermost binder holds the inputs, if it needs any.
    pub query: Term,
    /// The problem's constants and the variables of its leading `forall`s.
    pub inputs: Vec<Term>,
    /// The verdict that a proof of the query gives.
    pub valid: bool,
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

/// What the predicate of a call in a game stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Callee {
    pub node: usize,
    /// The lowest among the caller and what was inlined on the way.
    pub priority: usize,
    pub dual_priority: usize,
}

const PRIORITY_BITS: u32 = 20;

impl From<Pred> for Callee {
    fn from(Pred(bits): Pred) -> Callee {
        let priority = |shift: u32| (bits >> shift) as usize & ((1 << PRIORITY_BITS) - 1);
        Callee {
            node: (bits >> (2 * PRIORITY_BITS)) as usize,
            priority: priority(PRIORITY_BITS),
            dual_priority: priority(0),
        }
    }
}

impl Callee {
    /// For calls that the prover may repeat for ever.
    pub fn greatest(node: usize) -> Callee {
        Callee { node, priority: 0, dual_priority: 1 }
    }

    pub fn call(self, args: Vec<Term>) -> Term {
        let (node, priority, dual_priority) = (self.node as u64, self.priority as u64, self.dual_priority as u64);
        Term::call(Pred((node << PRIORITY_BITS | priority) << PRIORITY_BITS | dual_priority), args)
    }

    fn dual(self) -> Callee {
        Callee { node: self.node, priority: self.dual_priority, dual_priority: self.priority }
    }
}

impl Node {
    /// A formula over this node's parameters, at the arguments of a call.
    pub fn at(&self, formula: &Term, args: &[Term]) -> Term {
        formula.substitute(&self.params, args)
    }

    pub fn callees(&self) -> Set<usize> {
        callees(&self.body)
    }
}

/// The nodes that a formula of a game calls.
pub fn callees(formula: &Term) -> Set<usize> {
    formula.calls().into_iter().map(|(pred, _)| Callee::from(pred).node).collect()
}

impl Game {
    /// The opponent's view: its query holds just when this one fails.
    pub fn dual(&self) -> Game {
        let complement = |formula: &Term| dual_of(formula, &mut FxHashMap::default());
        let node =
            |node: &Node| Node { literal: node.literal.complement(), body: complement(&node.body), ..node.clone() };
        Game {
            nodes: self.nodes.iter().map(node).collect(),
            query: complement(&self.query),
            inputs: self.inputs.clone(),
            valid: !self.valid,
            origin: self.origin.clone(),
        }
    }

    /// The strongly connected components, callees first.
    pub fn components(&self) -> Vec<Vec<usize>> {
        components(0..self.nodes.len(), |node| self.nodes[node].callees())
    }

    /// The calls from one of the nodes to one of them, each with its caller.
    pub fn calls_among(&self, nodes: &[usize]) -> Vec<(usize, Callee)> {
        let members: Set<usize> = nodes.iter().copied().collect();
        let calls =
            |&from: &usize| self.nodes[from].body.calls().into_iter().map(move |(pred, _)| (from, Callee::from(pred)));
        nodes.iter().flat_map(calls).filter(|(_, callee)| members.contains(&callee.node)).collect()
    }

    pub fn is_cyclic(&self, component: &[usize]) -> bool {
        component.len() > 1 || self.nodes[component[0]].callees().contains(&component[0])
    }

    /// Replaces each call by its callee's formula, which is over the callee's parameters.
    pub fn expand(&self, formula: &Term, mut region: impl FnMut(Callee) -> Term) -> Term {
        formula.map_calls(|pred, args| {
            let callee = Callee::from(pred);
            self.nodes[callee.node].at(&region(callee), args)
        })
    }

    /// The query with the inputs free. The opponent picks them on the `valid` side, else the prover.
    pub fn open_query(&self) -> &Term {
        match self.query.kind() {
            Kind::Bind(_, vars, matrix) if *vars == self.inputs => matrix,
            _ => &self.query,
        }
    }

    /// The query and all bodies.
    pub fn formulas(&self) -> impl Iterator<Item = &Term> {
        std::iter::once(&self.query).chain(self.nodes.iter().map(|node| &node.body))
    }

    /// The same, each with its node. The query has none.
    pub fn places(&self) -> impl Iterator<Item = (Option<usize>, &Term)> {
        std::iter::once(None).chain((0..).map(Some)).zip(self.formulas())
    }

    /// Those of a node, or none for the query.
    pub fn params(&self, place: Option<usize>) -> &[Term] {
        place.map_or(&[], |node| &self.nodes[node].params)
    }

    pub fn invariants(&self) -> Vec<Term> {
        self.nodes.iter().map(|node| node.invariant.clone()).collect()
    }

    pub fn rewrite_bodies(&mut self, stop: &Stop, mut rewrite: impl FnMut(&Term) -> Term) -> Result<(), Halt> {
        debug_assert!(self.valid, "simplify before taking the dual");
        self.query = Term::forall(self.inputs.clone(), rewrite(self.open_query()));
        for node in &mut self.nodes {
            stop.check()?;
            node.body = rewrite(&node.body);
        }
        Ok(())
    }

    /// A call that changes nothing can be repeated for ever, so its priority decides it.
    pub fn settle_self_calls(&mut self) {
        for (index, node) in self.nodes.iter_mut().enumerate() {
            node.body = node.body.map_calls(|pred, args| match Callee::from(pred) {
                callee if callee.node == index && args == node.params => Term::bool(callee.priority % 2 == 0),
                callee => callee.call(args.to_vec()),
            });
        }
    }

    /// Renumbers the nodes in the order in which the query reaches them.
    pub fn drop_unreachable(&mut self) {
        let reached = closure(callees(&self.query), |node| self.nodes[node].callees());
        let renumber = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let callee = Callee::from(pred);
                Callee { node: reached.get_index_of(&callee.node).expect("reached"), ..callee }.call(args.to_vec())
            })
        };
        self.query = renumber(&self.query);
        let moved = |node: &Node| Node { body: renumber(&node.body), ..node.clone() };
        self.nodes = reached.iter().map(|&old| moved(&self.nodes[old])).collect();
    }
}

fn dual_of(formula: &Term, done: &mut FxHashMap<Term, Term>) -> Term {
    if !formula.has_calls() {
        return formula.negated();
    }
    if let Some(known) = done.get(formula) {
        return known.clone();
    }
    let dual = deep(|| match formula.kind() {
        Kind::Call(pred, args) => Callee::from(*pred).dual().call(args.clone()),
        Kind::And(parts) => Term::or(parts.iter().map(|part| dual_of(part, done))),
        Kind::Or(parts) => Term::and(parts.iter().map(|part| dual_of(part, done))),
        Kind::Bind(quantifier, vars, body) => Term::bind(quantifier.dual(), vars.clone(), dual_of(body, done)),
        _ => unreachable!("a game is in negation normal form"),
    });
    done.insert(formula.clone(), dual.clone());
    dual
}

impl std::fmt::Display for Game {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let show = |formula: &Term| {
            formula.map_calls(|pred, args| {
                let Callee { node, priority, .. } = Callee::from(pred);
                Term::call(Pred((node * 100 + priority) as u64), args.to_vec())
            })
        };
        writeln!(f, "query {:?}", show(&self.query))?;
        for (index, Node { name, params, body, invariant, .. }) in self.nodes.iter().enumerate() {
            writeln!(f, "{index} {name} {params:?} within {invariant:?}\n  = {:?}", show(body))?;
        }
        Ok(())
    }
}
