//! Decides which acceleration lemmas to try, so that failures cost about as much as plain rounds.
//!
//! Each new cube earns credit, and each failed proof spends it.

use super::attractor::IterationLimits;
use super::candidates::{LemmaCandidate, candidates, is_translation, joint, manhattan};
use super::lemma::{Lemma, LoopKind};
use super::oracle::Oracle;
use super::subgame::{Position, Subgame};
use crate::arith::domains::Cube;
use crate::base::Halt;
use crate::game::{NodeId, Piece, Priority};
use crate::logic::Sort;

/// Rounds for solving a loop game.
const LOOP_GAME_ROUNDS: usize = 4;
/// How many more it gets with each doubling of the fuel.
const LOOP_GAME_ROUNDS_PER_PASS: usize = 2;
/// After how many doublings of the fuel nested loops are tried even where nothing suggests one.
const FIRST_PASS_OF_NESTED_LOOPS: usize = 2;
/// The questions and cubes that failed lemmas may cost for each new cube of a plain round.
const CREDIT_PER_CUBE: isize = 6;
/// The debt for each node with which a self-call, a cycle and a nested loop start.
const DEBT_PER_NODE: [isize; 3] = [0, 2, 3];
/// How many nodes count toward that debt.
const MOST_INDEBTED_NODES: usize = 12;
/// How many candidates are drawn from a series of lemmas.
const MOST_SERIES_CANDIDATES: usize = 2;
/// How many boxes are tried with the Manhattan distance.
const MOST_BOXES: usize = 2;

/// The candidates and the credit of one node.
pub struct Accelerator {
    /// All cubes that the node has won, the oldest first.
    history: Vec<Cube>,
    /// For each new cube its candidates; the most promising cube is last.
    pending: Vec<Vec<LemmaCandidate>>,
    /// What failures may still cost, for each [`LoopKind`].
    credit: [isize; 3],
    tried_boxes: bool,
    /// Candidates that continue a series of lemmas, and so need a lemma inside their loop game.
    of_lemmas: Vec<LemmaCandidate>,
    /// The same, while they wait for the next plain round.
    deferred: Vec<LemmaCandidate>,
}

impl Accelerator {
    /// A loop through other nodes costs more the more there are, so it starts in debt.
    pub fn new(position: &Position, nodes: usize) -> Accelerator {
        let debt = nodes.min(MOST_INDEBTED_NODES) as isize;
        Accelerator {
            history: position.won.cubes().cloned().collect(),
            pending: Vec::new(),
            credit: DEBT_PER_NODE.map(|per_node| -per_node * debt),
            tried_boxes: false,
            of_lemmas: Vec::new(),
            deferred: Vec::new(),
        }
    }

    pub fn history(&self) -> &[Cube] {
        &self.history
    }

    pub fn remember(&mut self, cubes: &[Cube]) {
        self.history.extend_from_slice(cubes);
    }

    /// Takes note of what a lemma won.
    pub fn observe_lemma(&mut self, cubes: &[Cube]) {
        if let Some(cube) = cubes.iter().find(|cube| is_translation(cube, &self.history)) {
            self.deferred = candidates(cube, &self.history).into_iter().take(MOST_SERIES_CANDIDATES).collect();
        }
        self.remember(cubes);
    }

    /// Takes note of a plain round.
    pub fn observe(&mut self, fresh: &[Cube]) {
        let mut ordered: Vec<&Cube> = fresh.iter().collect();
        ordered.sort_by_cached_key(|cube| is_translation(cube, &self.history));
        self.pending = ordered.into_iter().map(|cube| candidates(cube, &self.history)).collect();
        self.pending.extend(joint(fresh, &self.history).map(|candidate| vec![candidate]));
        if !self.history.is_empty() && !self.tried_boxes {
            self.tried_boxes = true;
            self.pending.push(self.history.iter().filter_map(manhattan).take(MOST_BOXES).collect());
        }
        self.of_lemmas = std::mem::take(&mut self.deferred);
        self.credit = self.credit.map(|credit| credit + CREDIT_PER_CUBE * fresh.len() as isize);
        self.remember(fresh);
    }

    /// The pieces of the next candidate that holds.
    pub fn next_lemma(
        &mut self,
        game: &Subgame,
        node: NodeId,
        priority: Priority,
        limits: IterationLimits,
        oracle: &mut Oracle,
    ) -> Result<Option<Vec<Piece>>, Halt> {
        let position = &game.positions[&node];
        let loops = position.calls().any(|call| call.node == node);
        let has_inner_loop = position.calls().any(|call| call.priority > priority);
        let has_modes =
            position.params.iter().any(|param| param.sort() == Sort::Bool || oracle.cache.flags.contains(param));
        let kinds = [
            loops.then_some(LoopKind::SelfCall),
            (!limits.in_loop_game && game.positions.len() > 1).then_some(LoopKind::Cycle),
            (!limits.in_loop_game && (has_inner_loop || has_modes || limits.pass >= FIRST_PASS_OF_NESTED_LOOPS))
                .then_some(LoopKind::Nested),
        ];
        let rounds = LOOP_GAME_ROUNDS + LOOP_GAME_ROUNDS_PER_PASS * limits.pass;
        let mut attempt = |candidates: &[LemmaCandidate], kind: LoopKind, credit: &mut isize| {
            if *credit <= 0 {
                return Ok(None);
            }
            let before = oracle.cost;
            for candidate in candidates {
                let lemma = Lemma { game, node, priority, candidate, kind, rounds };
                if let Some(pieces) = oracle.with_half_the_fuel(|oracle| lemma.prove(oracle))? {
                    log::trace!("node {node} accelerates a {kind:?} by {candidate:?}");
                    return Ok(Some(pieces));
                }
            }
            *credit -= (oracle.cost - before) as isize;
            Ok(None)
        };
        let of_lemmas = std::mem::take(&mut self.of_lemmas);
        if !limits.in_loop_game
            && let Some(pieces) = attempt(&of_lemmas, LoopKind::Nested, &mut self.credit[LoopKind::Nested as usize])?
        {
            return Ok(Some(pieces));
        }
        while let Some(candidates) = self.pending.pop() {
            for kind in kinds.into_iter().flatten() {
                if let Some(pieces) = attempt(&candidates, kind, &mut self.credit[kind as usize])? {
                    return Ok(Some(pieces));
                }
            }
        }
        Ok(None)
    }
}
