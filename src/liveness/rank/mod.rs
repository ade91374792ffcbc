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
use crate::game::{Game, Proof};
use crate::liveness::ranking::tuning::MOST_CASES;
use crate::liveness::ranking::{Ranking, RankingProblem, Won};
use crate::logic::{Set, Term};
use crate::model::{Search, Task, edges_of};
use crate::solve::Smt;

#[derive(Default)]
pub struct Rank {
    ranking: Option<Ranking>,
    exhausted: bool,
}

impl Search for Rank {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.exhausted {
            return Ok(None);
        }
        let mut smt = task.solvers.lease(stop)?;
        if self.ranking.is_none() {
            self.ranking = first_ranking(task.game, &mut smt)?;
        }
        let Some(ranking) = &mut self.ranking else { return Ok(None) };
        ranking.refine(usize::MAX, stop)?;
        let won = ranking.won(task.game);
        let is_proof =
            matches!(won, Won::Everywhere(_)) && holds_if_calls_do(&task.game.query, &Term::bool(true), &mut smt)?;
        let (Won::Everywhere(pieces) | Won::InPart(pieces)) = won;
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

/// `None` if no node is safe, or a body has too many paths.
fn first_ranking(game: &Game, smt: &mut Smt) -> Result<Option<Ranking>, Halt> {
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
    let problem = RankingProblem::new(game, &game.invariants(), edges, smt.stop())?;
    problem.rank(game, unsafe_nodes, smt.stop()).map(Some)
}
