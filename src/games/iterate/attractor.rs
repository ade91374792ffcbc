//! Nested fixed points, from the lowest priority inward.
//!
//! This is the plain nested iteration for the mu-calculus, on regions. The lowest priority of a
//! subgame hurts one player, whose attractor grows round by round. In each round the calls of that
//! priority are replaced by what has been won, and the game of the higher priorities is solved.
//!
//! If that player is the prover, every round is a proof. A call of the lowest priority enters what
//! an earlier round won, and any other call that or the same round, so the round's number is a
//! measure for this level. If it is the opponent, the attractor may grow by more than it should.
//! Once it stops growing, the prover can stay outside it, and the rest is the prover's.

use super::accelerate::Accelerator;
use super::candidates::widened;
use super::oracle::Oracle;
use super::subgame::Subgame;
use crate::arith::domains::Cube;
use crate::base::Halt;
use crate::game::{NodeId, Piece, Priority};
use crate::logic::{Map, Set, Term};

/// Further rounds for an inner fixed point, which misleads the outer one if it is cut short.
const EXTRA_INNER_ROUNDS: usize = 12;
/// How often the opponent's region may grow by widening before the prover gives up.
const MOST_WIDENINGS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct IterationLimits {
    /// How often a node's region may grow in one fixed point.
    pub rounds: usize,
    /// Whether this is the loop game of a lemma, in which only self-calls are accelerated.
    pub in_loop_game: bool,
    /// Later passes try costlier accelerations.
    pub pass: usize,
}

impl IterationLimits {
    fn inner(self) -> IterationLimits {
        IterationLimits { rounds: self.rounds + EXTRA_INNER_ROUNDS, ..self }
    }
}

/// Adds pieces for states that the prover wins. Those added before an error are sound too.
pub fn solve(
    game: &Subgame,
    limits: IterationLimits,
    oracle: &mut Oracle,
    pieces: &mut Vec<Piece>,
) -> Result<(), Halt> {
    match game.lowest_priority().unwrap_or(Priority(1)) {
        priority if priority.is_odd() => Attractor::new(game.clone(), priority, limits).grow_for_prover(oracle, pieces),
        priority => Attractor::new(game.dual(), Priority(priority.0 + 1), limits).grow_for_opponent(oracle, pieces),
    }
}

/// New cubes, by node.
type Gains = Vec<(NodeId, Vec<Cube>)>;

/// A least fixed point under way.
pub struct Attractor {
    /// As the player whose region grows sees it.
    pub game: Subgame,
    /// Odd, and no call has a lower one.
    priority: Priority,
    limits: IterationLimits,
    /// Callees first.
    parts: Vec<InnerComponent>,
    /// For each node, the parts to look at again when it grows.
    callers: Map<NodeId, Set<usize>>,
    accelerators: Map<NodeId, Accelerator>,
}

/// A component of the calls above the lowest priority.
struct InnerComponent {
    nodes: Set<NodeId>,
    is_cyclic: bool,
    /// Whether a callee has grown since it was last solved.
    is_stale: bool,
    /// How often it has grown.
    rounds: usize,
}

impl Attractor {
    pub fn new(game: Subgame, priority: Priority, limits: IterationLimits) -> Attractor {
        let mut callers: Map<NodeId, Set<usize>> = Map::default();
        let mut parts = Vec::new();
        for (index, nodes) in game.parts_above(priority).into_iter().map(Set::from_iter).enumerate() {
            let mut is_cyclic = false;
            for call in nodes.iter().flat_map(|node| game.positions[node].calls()) {
                if call.priority > priority && nodes.contains(&call.node) {
                    is_cyclic = true;
                } else {
                    callers.entry(call.node).or_default().insert(index);
                }
            }
            parts.push(InnerComponent { nodes, is_cyclic, is_stale: true, rounds: 0 });
        }
        let accelerators = game
            .positions
            .iter()
            .map(|(&node, position)| (node, Accelerator::new(position, game.positions.len())))
            .collect();
        Attractor { game, priority, limits, parts, callers, accelerators }
    }

    /// The prover's region grows. Each piece is measured by its round.
    pub fn grow_for_prover(&mut self, oracle: &mut Oracle, pieces: &mut Vec<Piece>) -> Result<(), Halt> {
        let level = self.priority.level();
        let is_loop = !self.callers.is_empty();
        let mut round = 0;
        let mut keep = |found: Vec<Piece>| {
            pieces.extend(found.into_iter().map(|piece| if is_loop { ranked(piece, level, round) } else { piece }));
            round += 1;
        };
        let (mut index, most_rounds) = (0, self.limits.rounds);
        while let Some(next) = self.next_stale(index, most_rounds) {
            index = next + 1;
            let (found, fresh) = self.round_of_prover(next, oracle)?;
            if self.add(next, &fresh) {
                keep(found);
                for (node, cubes) in fresh {
                    self.accelerate(node, &cubes, oracle, &mut keep)?;
                }
            }
        }
        oracle.was_cut_short |= self.parts.iter().any(|part| part.is_stale);
        Ok(())
    }

    /// The pieces by which the prover wins a part, given what is won so far, and what they add.
    fn round_of_prover(&self, part: usize, oracle: &mut Oracle) -> Result<(Vec<Piece>, Gains), Halt> {
        let InnerComponent { nodes, is_cyclic, .. } = &self.parts[part];
        if !is_cyclic {
            let (node, cubes) = self.predecessors(part, oracle)?;
            return Ok((vec![Piece::new(node, Term::or(cubes.iter().map(Cube::term)))], vec![(node, cubes)]));
        }
        let (mut found, mut fresh) = (Vec::new(), Vec::new());
        solve(&self.game.part(nodes, self.priority), self.limits.inner(), oracle, &mut found)?;
        for &node in nodes {
            fresh.push((node, oracle.cover(&self.game.positions[&node].open(), &union(&found, node))?));
        }
        Ok((found, fresh))
    }

    /// The pieces by which the prover keeps out of the attractor so far, and the states that they
    /// leave to the opponent. Whatever the prover is not shown to win counts as lost.
    fn round_of_opponent(&self, part: usize, oracle: &mut Oracle) -> Result<(Vec<Piece>, Gains), Halt> {
        let InnerComponent { nodes, is_cyclic, .. } = &self.parts[part];
        if !is_cyclic {
            return Ok((Vec::new(), vec![self.predecessors(part, oracle)?]));
        }
        let (inner, mut found, mut fresh) = (self.game.part(nodes, self.priority).dual(), Vec::new(), Vec::new());
        solve(&inner, self.limits.inner(), oracle, &mut found)?;
        for (&node, position) in &inner.positions {
            let safe = Term::or([position.won.term().clone(), union(&found, node)]);
            fresh.push((node, oracle.cover(&self.game.positions[&node].open(), &!safe)?));
        }
        Ok((found, fresh))
    }

    /// The opponent's region grows. Only the last look at each part is kept, and only at the end.
    fn grow_for_opponent(&mut self, oracle: &mut Oracle, pieces: &mut Vec<Piece>) -> Result<(), Halt> {
        let mut last: Vec<Vec<Piece>> = vec![Vec::new(); self.parts.len()];
        let mut index = 0;
        while let Some(next) = self.next_stale(index, self.limits.rounds + MOST_WIDENINGS) {
            index = next + 1;
            let (found, fresh) = self.round_of_opponent(next, oracle)?;
            last[next] = found;
            if self.add(next, &fresh) {
                for (node, cubes) in fresh {
                    match self.parts[next].rounds.checked_sub(self.limits.rounds + 1) {
                        None => self.accelerate(node, &cubes, oracle, &mut drop)?,
                        Some(lateness) => self.widen(node, &cubes, lateness, oracle)?,
                    }
                }
            }
        }
        if self.parts.iter().all(|part| !part.is_stale) {
            self.add_complement(last, pieces);
        }
        Ok(())
    }

    /// Adds the prover's pieces for all that lies outside the opponent's finished attractor, given
    /// those of each part's last round. A call of higher priority between parts goes to an earlier
    /// one, so the part's number pays for it.
    fn add_complement(&self, last: Vec<Vec<Piece>>, pieces: &mut Vec<Piece>) {
        let level = self.priority.level();
        let mut calls = self.game.positions.values().flat_map(|position| position.calls());
        let needs_order = self.parts.len() > 1 && calls.any(|call| call.priority > self.priority);
        for (number, (part, mut found)) in self.parts.iter().zip(last).enumerate() {
            if !part.is_cyclic {
                let node = part.nodes[0];
                found.push(Piece::new(node, self.game.positions[&node].won.term().negated()));
            }
            let found = found.into_iter().filter(|piece| !piece.region.is_false());
            pieces.extend(found.map(|piece| if needs_order { ranked(piece, level, number) } else { piece }));
        }
    }

    /// Goes round the parts from `start`, and passes over those that have had their rounds.
    fn next_stale(&mut self, start: usize, most_rounds: usize) -> Option<usize> {
        let is_due = |&index: &usize| self.parts[index].is_stale && self.parts[index].rounds < most_rounds;
        let index = (start..self.parts.len()).chain(0..start).find(is_due)?;
        self.parts[index].is_stale = false;
        Some(index)
    }

    /// The new states of a part of one node from which one move forces the play into the attractor.
    fn predecessors(&self, part: usize, oracle: &mut Oracle) -> Result<(NodeId, Vec<Cube>), Halt> {
        let node = self.parts[part].nodes[0];
        let position = &self.game.positions[&node];
        Ok((node, oracle.cover(&position.open(), &self.game.expand(&position.body))?))
    }

    /// Whether there was anything to add.
    fn add(&mut self, part: usize, fresh: &[(NodeId, Vec<Cube>)]) -> bool {
        let grew = fresh.iter().any(|(_, cubes)| !cubes.is_empty());
        self.parts[part].rounds += usize::from(grew);
        fresh.iter().for_each(|(node, cubes)| self.extend(*node, cubes));
        grew
    }

    fn extend(&mut self, node: NodeId, cubes: &[Cube]) {
        if cubes.is_empty() {
            return;
        }
        log::trace!(
            "{:?} at priority {}: node {node} gains {:?}",
            self.limits,
            self.priority,
            Term::or(cubes.iter().map(Cube::term))
        );
        self.game.positions[&node].won.extend(cubes.iter().cloned());
        for &part in self.callers.get(&node).into_iter().flatten() {
            self.parts[part].is_stale = true;
        }
    }

    /// Applies lemmas that the new cubes suggest, and hands their pieces to `keep`.
    fn accelerate(
        &mut self,
        node: NodeId,
        fresh: &[Cube],
        oracle: &mut Oracle,
        keep: &mut impl FnMut(Vec<Piece>),
    ) -> Result<(), Halt> {
        if fresh.is_empty() || !self.callers.contains_key(&node) {
            return Ok(());
        }
        self.accelerators[&node].observe(fresh);
        while let Some(found) =
            self.accelerators[&node].next_lemma(&self.game, node, self.priority, self.limits, oracle)?
        {
            for other in found.iter().map(|piece| piece.node).collect::<Set<NodeId>>() {
                let cubes = oracle.cover(&self.game.positions[&other].open(), &union(&found, other))?;
                self.accelerators[&other].observe_lemma(&cubes);
                self.extend(other, &cubes);
            }
            keep(found);
        }
        Ok(())
    }

    /// Enlarges the opponent's new cubes without proof, short of what the prover is known to win.
    /// `lateness` counts the rounds beyond the limit.
    fn widen(&mut self, node: NodeId, fresh: &[Cube], lateness: usize, oracle: &mut Oracle) -> Result<(), Halt> {
        oracle.was_cut_short = true;
        for cube in fresh {
            let position = &self.game.positions[&node];
            for wider in widened(cube, self.accelerators[&node].history(), lateness) {
                if !oracle.intersects([position.invariant.clone(), position.lost.term().clone(), wider.term()])? {
                    self.extend(node, &[wider]);
                    break;
                }
            }
        }
        self.accelerators[&node].remember(fresh);
        Ok(())
    }
}

/// The states that the pieces win at a node.
pub fn union(pieces: &[Piece], node: NodeId) -> Term {
    Term::or(pieces.iter().filter(|piece| piece.node == node).map(|piece| piece.region.clone()))
}

fn ranked(piece: Piece, level: usize, rank: usize) -> Piece {
    with_leading_component(piece, level, Term::int(rank as i64))
}

/// Puts a component at the front of a level, counted from zero.
pub fn with_leading_component(mut piece: Piece, level: usize, component: Term) -> Piece {
    piece.measure.resize(piece.measure.len().max(level + 1), Vec::new());
    piece.measure[level].insert(0, component);
    piece
}
