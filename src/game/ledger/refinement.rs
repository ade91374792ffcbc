//! Carries pieces between a game (the coarse one) and a simplification of it (the fine one).
//!
//! The fine game has some of the nodes, with some of their parameters, and it speaks only of the
//! states within its invariants and contexts. There the two bodies agree, so pieces that support
//! each other in one game do so in the other.

use crate::game::{Game, Node, NodeId, PerNode, Piece};
use crate::logic::{Literal, Map, Set, Substitution, Term, solve_equalities};
use std::collections::BTreeSet;

pub(super) struct Refinement {
    /// By the fine game's nodes.
    links: PerNode<Link>,
    /// From the coarse game's nodes, except for those that are gone.
    fine_nodes: Map<NodeId, NodeId>,
}

struct Link {
    coarse: NodeId,
    /// The coarse node's parameters that the fine one lacks.
    dropped: Set<Term>,
    invariant: Term,
    context: Term,
    /// The position of the node's component in the fine game, callees first.
    component: usize,
}

impl Refinement {
    /// The two games are of one side. The result serves both sides.
    pub fn new(coarse: &Game, fine: &Game) -> Refinement {
        let by_literal: Map<Literal, NodeId> =
            coarse.nodes.iter_enumerated().map(|(id, node)| (node.literal, id)).collect();
        let link = |(node, component): (&Node, usize)| {
            let (id, kept) = (by_literal[&node.literal], Set::from_iter(&node.params));
            Link {
                coarse: id,
                dropped: coarse.nodes[id].params.iter().filter(|param| !kept.contains(param)).cloned().collect(),
                invariant: node.invariant.clone(),
                context: node.context.clone(),
                component,
            }
        };
        let links: PerNode<Link> = fine.nodes.iter().zip(fine.component_numbers()).map(link).collect();
        let fine_nodes = links.iter_enumerated().map(|(id, link)| (link.coarse, id)).collect();
        Refinement { links, fine_nodes }
    }

    /// Each region gains what the fine game assumes. A call between two of its components needs no
    /// progress, but the coarse game may join them, so their order becomes part of the stage.
    pub fn to_coarse(&self, batch: Vec<Piece>) -> Vec<Piece> {
        let order = |piece: &Piece| (self.links[piece.node].component, piece.stage);
        let stages = Vec::from_iter(batch.iter().map(order).collect::<BTreeSet<_>>());
        let coarse = |piece: Piece| {
            let link = &self.links[piece.node];
            let stage = stages.partition_point(|&other| other < order(&piece));
            let region = Term::and([link.context.clone(), link.invariant.clone(), piece.region.clone()]);
            Piece { node: link.coarse, region, stage, ..piece }
        };
        batch.into_iter().map(coarse).collect()
    }

    /// A dropped parameter gives way to its definition in the context. If it has none, it does not
    /// decide who wins, so any value that the context allows will do, and it becomes a ghost.
    pub fn to_fine(&self, piece: Piece) -> Option<Piece> {
        let node = *self.fine_nodes.get(&piece.node)?;
        let link = &self.links[node];
        let mentioned = Term::free_vars_of(piece.measure.iter().flatten().chain([&piece.region]));
        if mentioned.is_disjoint(&link.dropped) {
            return Some(Piece { node, ..piece });
        }
        let (definitions, context) = solve_equalities(&link.dropped, link.context.conjuncts());
        let undefined = Vec::from_iter(link.dropped.iter().filter(|&param| !definitions.contains_key(param)).cloned());
        let ghosts = Vec::from_iter(undefined.iter().map(Term::fresh_copy));
        let mut defined: Substitution = definitions.into_iter().collect();
        let mut renamed = Substitution::new(&undefined, &ghosts);
        let mut translate = |term: &Term| renamed.apply(&defined.apply(term));
        let region = translate(&Term::and(context.into_iter().chain([piece.region.clone()])));
        let measure: Vec<Vec<Term>> =
            piece.measure.iter().map(|level| level.iter().map(&mut translate).collect()).collect();
        let used = Term::free_vars_of(measure.iter().flatten().chain([&region]));
        let ghosts = piece.ghosts.iter().cloned().chain(ghosts).filter(|ghost| used.contains(ghost)).collect();
        Some(Piece { node, ghosts, region, measure, ..piece })
    }
}
