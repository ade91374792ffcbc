//! Queries that follow from the equations as mere equivalences, such as a fixed point compared
//! with its own unfolding.
//!
//! The predicates are left uninterpreted, and the query is unfolded once more in each round. Each
//! unfolding is equivalent to the query under every solution of the equations, so if one is valid
//! outright, the query holds whichever fixed points are meant.

use crate::base::{Halt, Stop};
use crate::game::{Game, NodeId, Proof, callees};
use crate::kernel::Method;
use crate::logic::{Map, Set, Sort, Term};
use crate::model::{Search, Task};

/// How often an equational proof may replace calls by their bodies.
const MOST_EQUATIONAL_UNFOLDINGS: usize = 3;
/// The size of an unfolded call at which the search for an equational proof ends.
const LARGEST_EQUATIONAL_FORMULA: usize = 50_000;

/// Needs the plain game, whose nodes are the user's own literals.
#[derive(Default)]
pub struct Equational {
    /// How many unfoldings to try next.
    unfold: usize,
}

impl Search for Equational {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let game = task.game;
        if !meets_complement(game) {
            return Ok(None);
        }
        let mut smt = task.solvers.lease(stop)?;
        for node in &game.nodes {
            smt.declare_predicate(node.literal.pred, node.params.iter().map(Term::sort).collect());
        }
        while self.unfold <= MOST_EQUATIONAL_UNFOLDINGS {
            let unfold = self.unfold;
            let Some(query) = unfolded(game, unfold) else { break };
            match smt.decide(&query.negated().with_fewer_quantifiers(), &[]) {
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                Ok(None) => {
                    self.unfold = usize::MAX;
                    return Ok(Some(Proof { method: Method::Equational { unfold }, ..task.proof(Vec::new()) }));
                }
                _ => self.unfold += 1,
            }
        }
        Ok(None)
    }

    /// It only substitutes, and reads no model.
    fn handles(&self, _: Sort) -> bool {
        true
    }
}

/// Where no literal meets its complement, such a proof is a finite unfolding, which others find.
fn meets_complement(game: &Game) -> bool {
    let literals: Set<_> = game.nodes.iter().map(|node| node.literal).collect();
    literals.iter().any(|literal| literals.contains(&literal.complement()))
}

/// The query, with each call replaced by "itself or its body" so many times. Its inputs stay free,
/// so that on either side the proof holds for all their values.
fn unfolded(game: &Game, times: usize) -> Option<Term> {
    let itself = |node: NodeId| {
        let node = &game.nodes[node];
        let call = Term::call(node.literal.pred, node.params.clone());
        if node.literal.positive { call } else { !call }
    };
    // The nodes that are called at each depth. Their meanings are then built from the deepest up.
    let mut needed: Vec<Set<NodeId>> = vec![callees(&game.query)];
    for level in 0..times {
        needed.push(needed[level].iter().flat_map(|&node| game.nodes[node].callees()).collect());
    }
    let mut meanings: Map<NodeId, Term> = needed.pop()?.into_iter().map(|node| (node, itself(node))).collect();
    while let Some(nodes) = needed.pop() {
        let body = |node: NodeId| game.expand(&game.nodes[node].body, |callee| meanings[&callee.node].clone());
        meanings = nodes.into_iter().map(|node| (node, Term::or([itself(node), body(node)]))).collect();
        if meanings.values().any(|meaning| meaning.size() > LARGEST_EQUATIONAL_FORMULA) {
            return None;
        }
    }
    Some(game.expand(game.open_query(), |callee| meanings[&callee.node].clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::portfolio::testing::Trial;

    #[test]
    fn a_query_is_unfolded_no_more_than_it_needs() {
        for (query, unfoldings) in [
            ("Odd x => Odd x \\/ Odd (x + 2)", Some(0)),
            ("Odd x <=> x = 1 \\/ Odd (x - 2)", Some(1)),
            ("Odd x => Odd (x + 4)", Some(2)),
            ("Odd x => Odd (x + 1)", None),
        ] {
            let trial =
                Trial::new(&format!("forall (x: int). {query} s.t. Odd (x: int): bool =mu x = 1 \\/ Odd (x - 2);"));
            let method =
                trial.witness(crate::game::Side::Primal, &mut Equational::default()).map(|witness| witness.method);
            assert_eq!(method, unfoldings.map(|unfold| Method::Equational { unfold }), "{query}");
        }
    }
}
