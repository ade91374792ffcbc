//! Proves termination, and liveness in general, by ranking functions.
//!
//! This engine makes no choices for the prover. It treats every call that a body may need as one
//! that happens, so the game becomes a transition system. The prover then wins wherever no path
//! leads to a body that may fail although its calls hold, or to a cycle without a measure.
//!
//! The measures come from [`crate::liveness::ranking`], which follows Alias, Darte, Feautrier and
//! Gonnord ("Multi-dimensional Rankings, Program Termination, and Complexity Bounds of Flowchart
//! Programs", 2010), and states the invariant of the search and where it departs from the paper.
//! If only some cycles get a measure, the states that avoid the others go to the ledger.

#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, Proof};
use crate::liveness::ranking::Ranker;
use crate::liveness::ranking::tuning::MOST_CASES;
use crate::logic::{Set, Term};
use crate::model::{Search, Task, edges_of};
use crate::solve::Smt;

#[derive(Default)]
pub struct Rank {
    prepared: Option<Prepared>,
    exhausted: bool,
}

/// What is kept from one time slice to the next.
struct Prepared {
    ranker: Ranker,
    /// Nodes whose bodies may fail although their calls hold.
    unsafe_nodes: Set<NodeId>,
}

impl Search for Rank {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.exhausted {
            return Ok(None);
        }
        let mut smt = task.solvers.lease(stop)?;
        if self.prepared.is_none() {
            self.prepared = Prepared::new(task.game, &mut smt)?;
        }
        let Some(Prepared { ranker, unsafe_nodes }) = &mut self.prepared else { return Ok(None) };
        ranker.refine(usize::MAX, stop)?;
        let (pieces, are_all) = ranker.pieces(task.game, unsafe_nodes);
        let is_proof = are_all && holds_if_calls_do(&task.game.query, &Term::bool(true), &mut smt)?;
        self.exhausted = true;
        if is_proof {
            return Ok(Some(task.proof(pieces)));
        }
        task.record(pieces);
        Ok(None)
    }
}

fn holds_if_calls_do(body: &Term, given: &Term, smt: &mut Smt) -> Result<bool, Halt> {
    let failure = Term::and([given.clone(), body.map_calls(|_, _| Term::bool(true)).negated()]);
    Ok(failure.is_false() || smt.decide(&failure, &[])?.is_none())
}

impl Prepared {
    /// `None` if no node is safe, or a body has too many paths.
    fn new(game: &Game, smt: &mut Smt) -> Result<Option<Prepared>, Halt> {
        let mut unsafe_nodes = Set::default();
        for (index, node) in game.nodes.iter_enumerated() {
            smt.stop().check()?;
            if !holds_if_calls_do(&node.body, &node.invariant, smt)? {
                unsafe_nodes.insert(index);
            }
        }
        if unsafe_nodes.len() == game.nodes.len() {
            return Ok(None);
        }
        let mut edges = Vec::new();
        for (from, formula) in game.places() {
            smt.stop().check()?;
            let Some(leaving) = edges_of(formula, from, game.params(from), MOST_CASES, smt.stop())? else {
                return Ok(None);
            };
            edges.extend(leaving);
        }
        let mut ranker = Ranker::new(game, &game.invariants(), edges, smt.stop())?;
        ranker.rank_without_splits(game, &unsafe_nodes, smt.stop())?;
        Ok(Some(Prepared { ranker, unsafe_nodes }))
    }
}
