//! The ways in which a single call, or none, makes a body true.

use super::step::Step;
use crate::base::{Halt, Stop};
use crate::game::{Callee, NodeId, PerNode, Priority};
use crate::logic::{Kind, Quantifier, Term, deep};
use crate::reason::Task;
use crate::reason::flow::Edge;
use std::sync::Arc;

const MOST_MOVES: usize = 2000;
const MOST_CASES: usize = 32;

/// What the prover can do at one node, or at the query.
#[derive(Default)]
pub(super) struct Moves {
    pub steps: Vec<Arc<Step>>,
    /// Conditions, with free choices, under which the body holds without a further step.
    pub exits: Vec<Vec<Term>>,
}

/// For each node and then the query, and whether any of it rests on the ledger.
pub(super) fn moves(task: &Task, stop: &Stop) -> Result<(Vec<Moves>, bool), Halt> {
    let game = task.game;
    let won: PerNode<Term> = game.nodes.indices().map(|node| task.won(node)).collect();
    let mut all = Vec::new();
    let bodies = game.nodes.iter_enumerated().map(|(index, node)| (Some(index), &node.params[..], &node.body));
    for (from, params, body) in bodies.chain([(None, &[][..], &game.query)]) {
        stop.check()?;
        let mut finder = Finder { task, won: &won, from, guard: Vec::new(), found: Vec::new() };
        finder.visit(body);
        let limit = if finder.found.len() > 100 { 2 } else { MOST_CASES };
        let hopeful = finder.found.iter().filter(|edge| !task.lost(edge.to).is_true());
        let edges = hopeful.flat_map(|edge| edge.cases(params, limit));
        let steps = edges.map(|edge| Arc::new(Step::call(edge, params))).collect();
        let exit = Edge {
            from,
            to: NodeId::new(0),
            priority: Priority(0),
            guard: vec![finder.settled(body)],
            args: Vec::new(),
        };
        all.push(Moves { steps, exits: exit.cases(params, MOST_CASES).into_iter().map(|edge| edge.guard).collect() });
    }
    Ok((all, won.iter().any(|region| !region.is_false())))
}

struct Finder<'a> {
    task: &'a Task<'a>,
    won: &'a PerNode<Term>,
    from: Option<NodeId>,
    guard: Vec<Term>,
    found: Vec<Edge>,
}

impl Finder<'_> {
    /// Where the formula holds by what is already won.
    fn settled(&self, formula: &Term) -> Term {
        self.task.game.expand(formula, |callee| self.won[callee.node].clone()).nnf()
    }

    fn visit(&mut self, formula: &Term) {
        if !formula.has_calls() || self.found.len() >= MOST_MOVES {
            return;
        }
        deep(|| match formula.kind() {
            Kind::Call(pred, args) => {
                let Callee { node: to, priority, .. } = Callee::from(*pred);
                self.found.push(Edge { from: self.from, to, priority, guard: self.guard.clone(), args: args.clone() });
            }
            Kind::Bind(Quantifier::Exists, ..) => self.visit(&formula.open().expect("a binder").2),
            Kind::Or(parts) => parts.iter().for_each(|part| self.visit(part)),
            Kind::And(parts) => {
                let settled: Vec<Term> = parts.iter().map(|part| self.settled(part)).collect();
                for (index, part) in parts.iter().enumerate().filter(|(_, part)| part.has_calls()) {
                    let others = Term::and(settled[..index].iter().chain(&settled[index + 1..]).cloned());
                    if !others.is_false() {
                        self.guard.push(others);
                        self.visit(part);
                        self.guard.pop();
                    }
                }
            }
            _ => {}
        })
    }
}
