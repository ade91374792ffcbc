//! What the ledger says of each node, cut down to what guards can carry.

use crate::arith::project::without_quantifiers;
use crate::base::{Halt, unless_unknown};
use crate::game::{Game, PerNode};
use crate::logic::Term;
use crate::model::Task;
use crate::simplify::prune;
use crate::solve::Smt;

/// The size of a region of the ledger that is put into guards.
const LARGEST_REGION: usize = 200;

#[derive(PartialEq, Eq)]
pub(super) struct KnownRegions {
    /// Under-approximates the winning region.
    pub won: PerNode<Term>,
    /// Under-approximates the opponent's.
    lost: PerNode<Term>,
}

impl KnownRegions {
    pub fn new(task: &Task) -> KnownRegions {
        let nodes = || task.game.nodes.indices();
        KnownRegions {
            won: nodes().map(|node| short_part(&task.won(node))).collect(),
            lost: nodes().map(|node| short_part(&task.lost(node))).collect(),
        }
    }

    /// Over-approximates the winning region: for each node, where the prover neither has lost nor loses in one move.
    pub fn possibly_won(&self, game: &Game, smt: &mut Smt) -> Result<PerNode<Term>, Halt> {
        let open: PerNode<Term> = self.lost.iter().map(Term::negated).collect();
        let mut possibly_won = PerNode::new();
        for (node, own) in game.nodes.iter().zip(&open) {
            let body = game.expand(&node.body, |callee| open[callee.node].clone());
            let ahead = unless_unknown(without_quantifiers(smt, &body), Term::bool(true))?;
            let possible = prune(&Term::and([own.clone(), ahead]), &node.invariant, smt.stop());
            possibly_won.push(match possible {
                _ if !smt.is_sat(&Term::and([node.invariant.clone(), !&possible]))? => Term::bool(true),
                _ if possible.size() > LARGEST_REGION => own.clone(),
                _ => possible,
            });
        }
        Ok(possibly_won)
    }
}

/// The smallest disjuncts that fit the limit together.
fn short_part(region: &Term) -> Term {
    let (mut parts, mut size) = (region.disjuncts(), 0usize);
    parts.sort_by_key(Term::size);
    Term::or(parts.into_iter().take_while(|part| {
        size = size.saturating_add(part.size());
        size <= LARGEST_REGION
    }))
}
