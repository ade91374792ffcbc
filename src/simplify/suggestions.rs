//! Carries the user's suggestions into a simplified game.
//!
//! The passes leave them room: a suggested literal is not inlined, and a parameter that it mentions stays.

use crate::game::{Game, Piece, Side};
use crate::kernel::Claim;
use crate::logic::{Literal, Term};

impl Game {
    /// Those for this side, as pieces. They may be false.
    pub fn suggested_pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for (id, node) in self.nodes.iter_enumerated() {
            let own = self.suggestions_for(node.literal).filter(|claim| claim.literal == node.literal);
            pieces.extend(own.filter_map(|claim| self.piece(id, claim.clone())));
        }
        pieces.retain(|piece| !piece.region.is_false());
        pieces
    }

    /// Asked of the primal game.
    pub fn has_suggestions_for(&self, side: Side) -> bool {
        let own = |literal: Literal| if side.is_primal() { literal } else { literal.complement() };
        self.origin
            .suggestions
            .iter()
            .any(|claim| !claim.region.is_false() && self.origin.graph.0.contains_key(&own(claim.literal)))
    }

    /// For the literal or its complement, which share a node.
    pub(super) fn suggestions_for(&self, literal: Literal) -> impl Iterator<Item = &Claim<Term>> {
        self.origin.suggestions.iter().filter(move |claim| claim.literal.pred == literal.pred)
    }

    pub(super) fn suggested_terms(&self, literal: Literal) -> impl Iterator<Item = &Term> {
        self.suggestions_for(literal).flat_map(Claim::terms)
    }

    /// Whether one mentions an array or a datatype.
    pub(super) fn has_structured_suggestion(&self) -> bool {
        let sorts = Term::theory_sorts(self.origin.suggestions.iter().flat_map(Claim::terms));
        sorts.iter().any(|sort| sort.width().is_none())
    }
}
