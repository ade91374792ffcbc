//! Games that take the user's suggestions for a part of the proof, and leave the rest to the engines.
//!
//! A win in such a game is one in the problem, but a loss says nothing.

use crate::game::{Callee, Game, NodeId, Piece, Priority, Side};
use crate::logic::{Map, Quantifier, Term};
use std::sync::Arc;

/// In which way a suggestion may be incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Guidance {
    /// Its region may be too large. The prover stays within it, and makes progress by its measure.
    Within,
    /// Its region may be too small. The prover may assume it at each call, and must also win from all of it.
    Assuming,
}

impl Game {
    /// `None` if the side has no suggestion that can be used so.
    pub fn guided(&self, side: Side, guidance: Guidance) -> Option<Game> {
        let mut game = if side.is_primal() { self.clone() } else { self.dual() };
        let mut pieces: Map<NodeId, Vec<Piece>> = Map::default();
        for piece in game.suggested_pieces().into_iter().filter(|piece| piece.ghosts.is_empty()) {
            pieces.entry(piece.node).or_default().push(piece);
        }
        let query = match guidance {
            _ if pieces.is_empty() => return None,
            Guidance::Within => game.keep_within(&pieces),
            Guidance::Assuming => game.assume(&pieces)?,
        };
        let quantifier = if side.is_primal() { Quantifier::Forall } else { Quantifier::Exists };
        game.query = Term::bind(quantifier, game.inputs.clone(), query);
        let mut game = if side.is_primal() { game } else { game.dual() };
        game.encode(Map::<Term, Term>::default(), false, game.inputs.clone(), game.open_query().clone());
        Some(game)
    }

    /// Returns the open query.
    pub(super) fn keep_within(&mut self, pieces: &Map<NodeId, Vec<Piece>>) -> Term {
        for component in self.components() {
            let measure = |node: &NodeId| match pieces.get(node).map(Vec::as_slice) {
                Some([only]) => Some((*node, only.measure.clone())),
                _ => None,
            };
            let measures: Option<Map<_, _>> = component.iter().map(measure).collect();
            if let Some(measures) = measures.filter(|all| all.values().any(|measure| !measure.is_empty())) {
                self.demand_progress(&measures);
            }
        }
        for &node in pieces.keys() {
            self.nodes[node].invariant = Term::and([self.nodes[node].invariant.clone(), region_of(pieces, node)]);
        }
        self.with_calls(|node, call| {
            Term::and([pieces.get(&node).map_or(Term::bool(true), |_| region_of(pieces, node)), call])
        })
    }

    /// Calls among these nodes must make progress by the measures, and may then go on for ever.
    fn demand_progress(&mut self, measures: &Map<NodeId, Vec<Vec<Term>>>) {
        for (&caller, before) in measures {
            self.nodes[caller].body = self.nodes[caller].body.map_calls(|pred, args| {
                let callee = Callee::from(pred);
                let Some(measure) = measures.get(&callee.node) else { return callee.call(args.to_vec()) };
                let at_call =
                    |level: &Vec<Term>| level.iter().map(|part| self.nodes[callee.node].at(part, args)).collect();
                let progress = callee.priority.progress(before, &Vec::from_iter(measure.iter().map(at_call)));
                Term::and([progress.nnf(), Callee::greatest(callee.node).call(args.to_vec())])
            });
            Arc::make_mut(&mut self.origin).measures.insert(self.nodes[caller].literal, before.clone());
        }
    }

    /// Returns the open query. Assuming what is to be shown is sound only where no call needs progress.
    fn assume(&mut self, pieces: &Map<NodeId, Vec<Piece>>) -> Option<Term> {
        let mut recursive_calls = self.components().into_iter().flat_map(|component| self.calls_among(&component));
        if recursive_calls.any(|(_, callee)| callee.priority != Priority(0)) {
            return None;
        }
        let mut duties = vec![self.with_calls(|node, call| Term::or([region_of(pieces, node), call]))];
        for &id in pieces.keys() {
            let node = &self.nodes[id];
            let copies = Vec::from_iter(node.params.iter().map(Term::fresh_copy));
            let duty = Term::or([region_of(pieces, id).negated(), node.body.clone()]);
            duties.push(Term::forall(copies.clone(), node.at(&duty, &copies)));
        }
        let is_used = |literal| pieces.keys().any(|&node| self.nodes[node].literal == literal);
        let used = self.origin.suggestions.iter().filter(|claim| claim.ghosts.is_empty() && is_used(claim.literal));
        Arc::make_mut(&mut self.origin).assumed = used.cloned().collect();
        Some(Term::and(duties))
    }

    /// Replaces each call by a formula over its callee's parameters, and returns the open query with the same done.
    fn with_calls(&mut self, replace: impl Fn(NodeId, Term) -> Term) -> Term {
        let own = |callee: Callee| replace(callee.node, callee.call(self.nodes[callee.node].params.clone()));
        let bodies = Vec::from_iter(self.nodes.iter().map(|node| self.expand(&node.body, own)));
        let query = self.expand(self.open_query(), own);
        self.nodes.iter_mut().zip(bodies).for_each(|(node, body)| node.body = body);
        query
    }
}

fn region_of(pieces: &Map<NodeId, Vec<Piece>>, node: NodeId) -> Term {
    Term::or(pieces.get(&node).into_iter().flatten().map(|piece| piece.region.nnf()))
}
