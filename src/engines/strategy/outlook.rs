//! What the ledger says of each node, cut down to what guards can carry.

use crate::base::{Halt, unless_unknown};
use crate::game::{Game, PerNode};
use crate::logic::Term;
use crate::reason::Task;
use crate::reason::arith::project::without_quantifiers;
use crate::simplify::prune;
use crate::smt::Smt;

const LARGEST_REGION: usize = 200;

#[derive(PartialEq, Eq)]
pub(super) struct Outlook {
    pub won: PerNode<Term>,
    lost: PerNode<Term>,
}

impl Outlook {
    pub fn new(task: &Task) -> Outlook {
        let nodes = || task.game.nodes.indices();
        Outlook {
            won: nodes().map(|node| short_part(&task.won(node))).collect(),
            lost: nodes().map(|node| short_part(&task.lost(node))).collect(),
        }
    }

    /// For each node, where the prover neither has lost nor loses in one move.
    pub fn hopes(&self, game: &Game, smt: &mut Smt) -> Result<PerNode<Term>, Halt> {
        let open: PerNode<Term> = self.lost.iter().map(Term::negated).collect();
        let mut hopes = PerNode::new();
        for (node, own) in game.nodes.iter().zip(&open) {
            let body = game.expand(&node.body, |callee| open[callee.node].clone());
            let ahead = unless_unknown(without_quantifiers(smt, &body), Term::bool(true))?;
            let hope = prune(&Term::and([own.clone(), ahead]), &node.invariant, smt.stop());
            hopes.push(match hope {
                _ if !smt.is_sat(&Term::and([node.invariant.clone(), !&hope]))? => Term::bool(true),
                _ if hope.size() > LARGEST_REGION => own.clone(),
                _ => hope,
            });
        }
        Ok(hopes)
    }
}

fn short_part(region: &Term) -> Term {
    let (mut parts, mut size) = (region.disjuncts(), 0usize);
    parts.sort_by_key(Term::size);
    Term::or(parts.into_iter().take_while(|part| {
        size = size.saturating_add(part.size());
        size <= LARGEST_REGION
    }))
}
