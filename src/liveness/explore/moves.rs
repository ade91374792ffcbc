//! The ways in which a single call, or none, makes a body true.

use crate::base::{Halt, Stop};
use crate::game::{NodeId, PerNode, Priority};
use crate::logic::Term;
use crate::model::Task;
use crate::model::flow::Edge;
use crate::model::rules::{Siblings, paths};

/// Calls listed for one body. Later ones are never explored.
const MOST_MOVES: usize = 2000;
/// Cubes into which one guard is split.
const MOST_CASES: usize = 32;
/// A body with more calls than this is crowded.
const CROWDED_BODY: usize = 100;
/// Cubes into which one guard of a crowded body is split.
const MOST_CASES_IF_CROWDED: usize = 2;

/// What the prover can do at one node, or at the query.
pub(super) struct Moves {
    pub calls: Vec<Edge>,
    /// Conditions, with free choices, under which the body holds without a further call.
    pub exits: Vec<Vec<Term>>,
}

impl Moves {
    /// All other calls of the body count as true just where they are `won`.
    pub fn of(task: &Task, won: &PerNode<Term>, from: Option<NodeId>, body: &Term, stop: &Stop) -> Result<Moves, Halt> {
        let params = task.game.params(from);
        let settled = |formula: &Term| task.game.expand(formula, |callee| won[callee.node].clone()).nnf();
        let found = paths(body, Siblings::Replaced(&settled), MOST_MOVES, stop)?;
        let is_crowded = found.rules.len() > CROWDED_BODY;
        let limit = if is_crowded { MOST_CASES_IF_CROWDED } else { MOST_CASES };
        let mut calls = Vec::new();
        for edge in found.edges(from).filter(|edge| !task.lost(edge.to).is_true()) {
            stop.check()?;
            calls.extend(edge.cases(params, limit));
        }
        // An exit is split into cases as the guard of an edge whose target plays no part.
        let guard = vec![settled(body)];
        let exit = Edge { from, to: NodeId::new(0), priority: Priority(0), guard, args: Vec::new() };
        let exits = exit.cases(params, MOST_CASES).into_iter().map(|edge| edge.guard).collect();
        Ok(Moves { calls, exits })
    }
}
