//! Turns a game's proof into a witness about the user's equations.

use crate::arith::without_redundant;
use crate::game::{Game, Piece, Priority, Proof};
use crate::kernel::graph::CallGraph;
use crate::kernel::{Claim, Method, Witness};
use crate::logic::{Kind, Literal, Map, Problem, Relation, Set, Term};
use std::collections::BTreeSet;

/// A region of at most so many conjuncts may well be read, and so loses its redundant bounds.
const LONGEST_TIDIED_REGION: usize = 8;

impl Game {
    /// The witness lacks the values of a counterexample.
    pub fn lift(&self, problem: &Problem, proof: &Proof) -> Witness<Term> {
        debug_assert_eq!(self.side, proof.side);
        let mut witness = Witness::new(self.side.is_primal(), proof.method.clone());
        if matches!(proof.method, Method::Equational { .. }) {
            return witness;
        }
        let mut claims: Map<Literal, Vec<Claim<Term>>> = Map::default();
        for mut claim in self.claims(problem, &proof.pieces).into_iter().chain(self.origin.assumed.iter().cloned()) {
            if let Some(measure) = self.origin.measures.get(&claim.literal) {
                claim.measure.clone_from(measure);
            }
            claims.entry(claim.literal).or_default().push(claim);
        }
        claims.retain(|_, claims| claims.iter().any(|claim| !claim.region.is_false()));

        let is_cut = |literal| !claims.contains_key(&literal) && !self.origin.inlined.contains(&self.sided(literal));
        let graph = CallGraph::new(problem, problem.asked(self.side.is_primal()), is_cut);
        for &literal in graph.0.keys() {
            match claims.get(&literal) {
                Some(claims) => witness.claims.extend_from_slice(claims),
                None if is_cut(literal) => witness.claims.push(unused(problem, literal)),
                None => {}
            }
        }
        for component in graph.components().into_iter().filter(|component| graph.is_cyclic(component)) {
            let priorities = component.into_iter().map(|literal| (literal, self.priority(literal).0));
            let unusual = |&(literal, priority): &(Literal, usize)| priority != usize::from(problem.is_least(literal));
            witness.priorities.extend(priorities.filter(unusual));
        }
        if !proof.descents.is_empty() {
            let numbered = graph.components().into_iter().enumerate();
            let numbered = numbered.flat_map(|(number, members)| members.into_iter().map(move |at| (at, number)));
            let component_of = numbered.filter(|(literal, _)| claims.contains_key(literal)).collect();
            witness.method = self.lift_descents(problem, &proof.descents, &component_of);
        }
        witness
    }

    pub(super) fn claims(&self, problem: &Problem, pieces: &[Piece]) -> Vec<Claim<Term>> {
        let mut pieces: Vec<&Piece> = pieces.iter().filter(|piece| !piece.region.is_false()).collect();
        pieces.sort_by_key(|piece| (piece.node, piece.stage));
        let claim = |(piece, rank): (&&Piece, _)| self.claim(problem, piece, rank);
        let mut claims: Vec<Claim<Term>> = pieces.iter().zip(self.ranks(&pieces)).map(claim).collect();
        claims.dedup();
        if self.is_encoded() {
            self.decode(&mut claims);
        }
        claims
    }

    /// Measures are decoded place by place, so a missing component is first written as the zero that it counts as.
    fn decode(&self, claims: &mut [Claim<Term>]) {
        let levels = claims.iter().map(|claim| claim.measure.len()).max().unwrap_or(0);
        claims.iter_mut().for_each(|claim| claim.measure.resize(levels, Vec::new()));
        for level in 0..levels {
            let width = claims.iter().map(|claim| claim.measure[level].len()).max().unwrap_or(0);
            claims.iter_mut().for_each(|claim| claim.measure[level].resize(width, Term::int(0)));
            for place in 0..width {
                let decoded =
                    self.decoded_measures(claims.iter().map(|claim| claim.measure[level][place].clone()).collect());
                claims.iter_mut().zip(decoded).for_each(|(claim, component)| claim.measure[level][place] = component);
            }
        }
        for claim in claims {
            claim.region = self.decoded(&claim.region);
        }
    }

    /// Converts between this side's literals and those of the primal side.
    pub(super) fn sided(&self, literal: Literal) -> Literal {
        if self.side.is_primal() { literal } else { literal.complement() }
    }

    pub(super) fn priority(&self, literal: Literal) -> Priority {
        let (primal, dual) = self.origin.priorities[&self.sided(literal)];
        if self.side.is_primal() { primal } else { dual }
    }

    /// The checker asks for progress throughout a component of the user's graph. Where that holds
    /// several stages or several components of the game, a leading constant provides it.
    fn ranks(&self, pieces: &[&Piece]) -> Vec<Option<usize>> {
        let order = self.component_numbers();
        let mut original: Map<Literal, usize> = Map::default();
        for (number, component) in self.origin.graph.components().into_iter().enumerate() {
            let component: Set<Literal> = component.into_iter().map(|literal| self.sided(literal)).collect();
            if component.iter().any(|&literal| self.priority(literal) > Priority(0)) {
                original.extend(component.into_iter().map(|literal| (literal, number)));
            }
        }
        let group = |piece: &Piece| original.get(&self.nodes[piece.node].literal).copied();
        let key = |piece: &Piece| (order[piece.node], piece.stage);
        let mut keys: Map<usize, BTreeSet<(usize, usize)>> = Map::default();
        for piece in pieces {
            if let Some(group) = group(piece) {
                keys.entry(group).or_default().insert(key(piece));
            }
        }
        let keys: Map<usize, Vec<(usize, usize)>> =
            keys.into_iter().map(|(group, sorted)| (group, Vec::from_iter(sorted))).collect();
        let rank = |piece: &&Piece| {
            let keys = &keys[&group(piece)?];
            keys.binary_search(&key(piece)).ok().filter(|_| keys.len() > 1)
        };
        pieces.iter().map(rank).collect()
    }

    fn claim(&self, problem: &Problem, piece: &Piece, rank: Option<usize>) -> Claim<Term> {
        let node = &self.nodes[piece.node];
        let mut measure = piece.measure.clone();
        if let Some(rank) = rank {
            measure.resize(measure.len().max(1), Vec::new());
            measure[0].insert(0, Term::int(rank as i64));
        }
        let parts = [&node.context, &node.invariant, &piece.region];
        Claim {
            literal: node.literal,
            params: problem.equation(node.literal).params.clone(),
            ghosts: piece.ghosts.iter().chain(self.origin.ghosts.get(&node.literal)).cloned().collect(),
            region: tidied(parts.into_iter().flat_map(Term::conjuncts).collect()),
            measure,
        }
    }
}

/// A region short enough to be read loses the inequalities that the rest implies.
fn tidied(conjuncts: Vec<Term>) -> Term {
    let is_bound = |part: &Term| matches!(part.kind(), Kind::Atom(Relation::Ge | Relation::Gt, _));
    if conjuncts.len() > LONGEST_TIDIED_REGION {
        return Term::and(conjuncts);
    }
    let (bounds, others): (Vec<Term>, Vec<Term>) = conjuncts.iter().cloned().partition(is_bound);
    let needed = without_redundant(&bounds, &others);
    Term::and(conjuncts.iter().filter(|part| !is_bound(part) || needed.contains(part)).cloned())
}

fn unused(problem: &Problem, literal: Literal) -> Claim<Term> {
    let params = problem.equation(literal).params.clone();
    Claim { literal, params, ghosts: Vec::new(), region: Term::bool(false), measure: Vec::new() }
}
