//! Decides a query that calls nothing, or that the ledger already settles.
//!
//! It asks the SMT solver once for each side, with each call replaced by what that side is known to
//! win. Without calls, one answer settles both. There is no loop, and nothing is kept between runs.
//!
//! While nothing is known, it tries the one guess that needs no search: that the prover wins everywhere.

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::{Piece, Proof};
use crate::logic::{Sort, Term};
use crate::model::{Search, Task};

/// For asking whether the prover always has a move, by the size of that formula.
const QUERY_PER_THOUSAND_SUBTERMS: Work = Work(60);

/// Proves either side.
pub struct Direct;

impl Search for Direct {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if task.game.query.has_calls() && task.ledger.version() == 0 {
            return unless_unknown(winning_everywhere(task, stop), None);
        }
        let mut smt = task.solvers.lease(stop)?;
        if task.is_query_won(&mut smt)? {
            return Ok(Some(task.proof_with_ledger(Vec::new())));
        }
        let opposite = task.opposite();
        if !task.game.query.has_calls() || opposite.is_query_won(&mut smt)? {
            return Ok(Some(opposite.proof_with_ledger(Vec::new())));
        }
        Ok(None)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }
}

/// A proof for a game in which the prover wins every endless play, and always has a move.
fn winning_everywhere(task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
    let (game, nodes) = (task.game, Vec::from_iter(task.game.nodes.indices()));
    let is_safety = game.calls_among(&nodes).iter().all(|(_, callee)| callee.priority.is_even());
    if !is_safety || game.has_theory() {
        return Ok(None);
    }
    let has_move = Term::and(game.formulas().map(|formula| game.expand(formula, |_| Term::bool(true))));
    let is_stuck = has_move.negated().with_fewer_quantifiers();
    if is_stuck.is_true() {
        return Ok(None);
    }
    let mut smt = task.solvers.lease(stop)?;
    let thousands = is_stuck.size().div_ceil(1000) as u64;
    smt.set_limit(Some(QUERY_PER_THOUSAND_SUBTERMS.times(thousands)));
    let everywhere = nodes.into_iter().map(|node| Piece::new(node, Term::bool(true)));
    Ok(smt.decide(&is_stuck, &[])?.is_none().then(|| task.proof(everywhere.collect())))
}
