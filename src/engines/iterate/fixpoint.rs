//! Nested fixed points, from the lowest priority inward.
//!
//! The lowest priority of a subgame hurts one player, whose region grows round by round. If that
//! is the prover, every round is a proof. If it is the opponent, the region may grow by more than
//! it should, and once it stops growing the rest is the prover's.

use super::accelerate::Accelerator;
use super::guess::widened;
use super::oracle::Oracle;
use super::region::Cube;
use super::subgame::Subgame;
use crate::base::Halt;
use crate::game::{NodeId, Piece, Priority};
use crate::logic::{Map, Set, Term};

/// How often the opponent's region may grow by widening before the prover gives up.
const MOST_WIDENINGS: usize = 12;

#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// How often a node's region may grow in one fixed point.
    pub rounds: usize,
    /// How many accelerations enclose this one.
    pub depth: usize,
    /// Later passes try costlier accelerations.
    pub pass: usize,
}

impl Effort {
    /// An inner fixed point that is cut short misleads the outer one, so it gets more rounds.
    fn inner(self) -> Effort {
        Effort { rounds: self.rounds + 12, ..self }
    }
}

/// Adds pieces for states that the prover wins. Those added before an error are sound too.
pub fn solve(game: &Subgame, effort: Effort, oracle: &mut Oracle, pieces: &mut Vec<Piece>) -> Result<(), Halt> {
    match game.lowest_priority().unwrap_or(Priority(1)) {
        priority if priority.is_odd() => Growth::new(game.clone(), priority, effort).attract(oracle, pieces),
        priority => Growth::new(game.dual(), Priority(priority.0 + 1), effort).avoid(oracle, pieces),
    }
}

/// A least fixed point under way.
pub struct Growth {
    /// As the player whose region grows sees it.
    pub game: Subgame,
    /// Odd, and no call has a lower one.
    priority: Priority,
    effort: Effort,
    parts: Vec<Part>,
    /// For each node, the parts to look at again when it grows.
    callers: Map<NodeId, Set<usize>>,
    accelerators: Map<NodeId, Accelerator>,
}

/// A component of the calls above the lowest priority.
struct Part {
    nodes: Set<NodeId>,
    is_cyclic: bool,
    is_stale: bool,
    rounds: usize,
}

impl Growth {
    pub fn new(game: Subgame, priority: Priority, effort: Effort) -> Growth {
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
            parts.push(Part { nodes, is_cyclic, is_stale: true, rounds: 0 });
        }
        let accelerators = game
            .positions
            .iter()
            .map(|(&node, position)| (node, Accelerator::new(position, game.positions.len())))
            .collect();
        Growth { game, priority, effort, parts, callers, accelerators }
    }

    /// The prover's region grows. Each piece is measured by its round.
    pub fn attract(&mut self, oracle: &mut Oracle, pieces: &mut Vec<Piece>) -> Result<(), Halt> {
        let level = self.priority.level();
        let is_loop = !self.callers.is_empty();
        let mut round = 0;
        let mut keep = |found: Vec<Piece>| {
            pieces.extend(found.into_iter().map(|piece| if is_loop { ranked(piece, level, round) } else { piece }));
            round += 1;
        };
        let (mut index, most_rounds) = (0, self.effort.rounds);
        while let Some(next) = self.next_stale(index, most_rounds) {
            index = next + 1;
            let mut found = Vec::new();
            let mut fresh = Vec::new();
            if self.parts[next].is_cyclic {
                solve(
                    &self.game.part(&self.parts[next].nodes, self.priority),
                    self.effort.inner(),
                    oracle,
                    &mut found,
                )?;
                for &node in &self.parts[next].nodes {
                    fresh.push((node, oracle.cover(&self.game.positions[&node].open(), &union(&found, node))?));
                }
            } else {
                let (node, cubes) = self.step(next, oracle)?;
                found.push(Piece::new(node, Term::or(cubes.iter().map(Cube::term))));
                fresh.push((node, cubes));
            }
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

    /// The opponent's region grows. Only the last look at each part is kept, and only at the end.
    fn avoid(&mut self, oracle: &mut Oracle, pieces: &mut Vec<Piece>) -> Result<(), Halt> {
        let mut last: Vec<Vec<Piece>> = vec![Vec::new(); self.parts.len()];
        let mut index = 0;
        while let Some(next) = self.next_stale(index, self.effort.rounds + MOST_WIDENINGS) {
            index = next + 1;
            let mut fresh = Vec::new();
            if self.parts[next].is_cyclic {
                let inner = self.game.part(&self.parts[next].nodes, self.priority).dual();
                last[next].clear();
                solve(&inner, self.effort.inner(), oracle, &mut last[next])?;
                for (&node, position) in &inner.positions {
                    let safe = Term::or([position.won.term().clone(), union(&last[next], node)]);
                    fresh.push((node, oracle.cover(&self.game.positions[&node].open(), &!safe)?));
                }
            } else {
                fresh.push(self.step(next, oracle)?);
            }
            if self.add(next, &fresh) {
                for (node, cubes) in fresh {
                    match self.parts[next].rounds.checked_sub(self.effort.rounds + 1) {
                        None => self.accelerate(node, &cubes, oracle, &mut drop)?,
                        Some(lateness) => self.widen(node, &cubes, lateness, oracle)?,
                    }
                }
            }
        }
        if self.parts.iter().any(|part| part.is_stale) {
            return Ok(());
        }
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
        Ok(())
    }

    /// Goes round the parts from `start`, and passes over those that have had their rounds.
    fn next_stale(&mut self, start: usize, most_rounds: usize) -> Option<usize> {
        let is_due = |&index: &usize| self.parts[index].is_stale && self.parts[index].rounds < most_rounds;
        let index = (start..self.parts.len()).chain(0..start).find(is_due)?;
        self.parts[index].is_stale = false;
        Some(index)
    }

    fn step(&self, part: usize, oracle: &mut Oracle) -> Result<(NodeId, Vec<Cube>), Halt> {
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
            self.effort,
            self.priority,
            Term::or(cubes.iter().map(Cube::term))
        );
        self.game.positions[&node].won.extend(cubes.iter().cloned());
        for &part in self.callers.get(&node).into_iter().flatten() {
            self.parts[part].is_stale = true;
        }
    }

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
        while let Some(found) = self.accelerators[&node].leap(&self.game, node, self.priority, self.effort, oracle)? {
            for other in found.iter().map(|piece| piece.node).collect::<Set<NodeId>>() {
                let cubes = oracle.cover(&self.game.positions[&other].open(), &union(&found, other))?;
                self.accelerators[&other].observe_leap(&cubes);
                self.extend(other, &cubes);
            }
            keep(found);
        }
        Ok(())
    }

    fn widen(&mut self, node: NodeId, fresh: &[Cube], lateness: usize, oracle: &mut Oracle) -> Result<(), Halt> {
        oracle.was_cut_short = true;
        for cube in fresh {
            let position = &self.game.positions[&node];
            for wider in widened(cube, self.accelerators[&node].history(), lateness) {
                if !oracle.meet([position.invariant.clone(), position.lost.term().clone(), wider.term()])? {
                    self.extend(node, &[wider]);
                    break;
                }
            }
        }
        self.accelerators[&node].remember(fresh);
        Ok(())
    }
}

pub fn union(pieces: &[Piece], node: NodeId) -> Term {
    Term::or(pieces.iter().filter(|piece| piece.node == node).map(|piece| piece.region.clone()))
}

fn ranked(piece: Piece, level: usize, rank: usize) -> Piece {
    led_by(piece, level, Term::int(rank as i64))
}

/// Puts a component at the front of a level, counted from zero.
pub fn led_by(mut piece: Piece, level: usize, component: Term) -> Piece {
    piece.measure.resize(piece.measure.len().max(level + 1), Vec::new());
    piece.measure[level].insert(0, component);
    piece
}
