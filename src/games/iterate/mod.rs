//! Symbolic fixed-point iteration: computes where each side wins, from the callees up.
//!
//! Over infinitely many states an attractor may never stop growing. Acceleration lemmas win its
//! limit at once, after Heim and Dimitrova, "Solving Infinite-State Games via Acceleration" (2024).
//!
//! The engine makes passes over the game's components with doubling fuel, so that one that never
//! converges does not hold up its callers. The invariant of that loop: each region that it holds
//! for a side is backed by pieces in the ledger. So it can stop anywhere, and it reads what other
//! engines have proved.
//!
//! Where munu departs from the paper:
//! - The paper leaves a lemma's terms open and has a solver fill them in. Here candidates are read
//!   off the way that cubes move between rounds, and each is checked on its own.
//! - Rounds and distances become the measures of a proof, which the kernel verifies.
//! - The opponent's attractor may be widened, so that a greatest fixed point is approximated from below.

mod accelerate;
mod attractor;
mod candidates;
mod lemma;
mod oracle;
mod region;
mod shorten;
mod subgame;
#[cfg(test)]
mod tests;

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::{Callee, NodeId, PerNode, Proof, Side, callees};
use crate::logic::{Set, Term};
use crate::model::{Search, Task, control};
use attractor::{IterationLimits, solve, union};
use oracle::{AnswerCache, Oracle};
use region::Region;
use subgame::{Position, Subgame, call};

/// How many passes over the game are made before the engine gives up.
const MOST_PASSES: usize = 16;
/// Queries for one side of one component in the first pass, which only settles the easy ones.
const FIRST_PASS_FUEL: usize = 200;
/// The same in the second pass.
const SECOND_PASS_FUEL: usize = 1000;
/// The fuel for writing a region briefly, before any pass is complete. It doubles with each pass.
const SHORTENING_FUEL: usize = 4000;
/// What the fuel is divided by for the try in which the prover must win in finitely many steps.
const FINITE_FUEL_DIVISOR: usize = 4;
/// The limit of one query in the first pass. It doubles with each pass.
const FIRST_QUERY_LIMIT: Work = Work(300);
/// How often a region may grow in one fixed point, in the first pass and in the second.
const FIRST_ROUNDS: usize = 4;

/// Works on both sides, whichever it is given.
#[derive(Default)]
pub struct Iterate {
    cache: AnswerCache,
    nodes: PerNode<WinningRegions>,
    pass: usize,
    /// How many components this pass has dealt with.
    done: usize,
}

/// What the ledger says of a node, in fewer cubes.
#[derive(Clone)]
struct WinningRegions {
    /// For each side.
    won: [Region; 2],
    /// The ledger's regions that are taken into account.
    seen: [Set<Term>; 2],
    /// Whether the two sides share out all states.
    is_settled: bool,
}

impl Search for Iterate {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let asked = callees(&task.game.query);
        let mut version = 0;
        self.passes(task, stop, |component, oracle| {
            if version == task.ledger.version() || !component.iter().any(|node| asked.contains(node)) {
                return Ok(None);
            }
            let current = task.ledger.version();
            for side in [*task, task.opposite()] {
                if side.is_query_won(&mut oracle.smt)? {
                    return Ok(Some(side.proof_with_ledger(Vec::new())));
                }
            }
            version = current;
            Ok(None)
        })
    }
}

impl Iterate {
    /// Works on all nodes, whatever the query.
    pub fn settle_all(&mut self, task: &Task, stop: &Stop) -> Result<(), Halt> {
        self.passes(task, stop, |_, _| Ok(None::<()>)).map(drop)
    }

    /// An equivalent within the context that is short and has no quantifier.
    pub fn shortest(&mut self, context: &Term, formula: &Term, task: &Task, stop: &Stop) -> Result<Term, Halt> {
        let mut oracle = Oracle::new(task.solvers.lease(stop)?, &mut self.cache);
        oracle.fuel = SHORTENING_FUEL << self.pass;
        shorten::shortest(context, formula, &mut oracle)
    }

    /// Goes on until every node is settled, or `conclude` has a result after work on a component.
    fn passes<T>(
        &mut self,
        task: &Task,
        stop: &Stop,
        mut conclude: impl FnMut(&[NodeId], &mut Oracle) -> Result<Option<T>, Halt>,
    ) -> Result<Option<T>, Halt> {
        let unknown =
            WinningRegions { won: [Region::empty(), Region::empty()], seen: Default::default(), is_settled: false };
        if self.nodes.is_empty() {
            self.nodes = PerNode::from_vec(vec![unknown; task.game.nodes.len()]);
            self.cache.flags = control::flags(task.game);
        }
        let mut oracle = Oracle::new(task.solvers.lease(stop)?, &mut self.cache);
        let components = task.game.components();
        while self.pass < MOST_PASSES && !self.nodes.iter().all(|known| known.is_settled) {
            oracle.smt.set_limit(Some(FIRST_QUERY_LIMIT.times(1 << self.pass)));
            while let Some(component) = components.get(self.done) {
                stop.check()?;
                let mut sides = [*task, task.opposite()];
                // The side of the outermost least fixed point gains with every round.
                if subgame(task, component, &self.nodes).lowest_priority().is_some_and(|priority| priority.is_even()) {
                    sides.reverse();
                }
                for side in sides {
                    if settle(task, component, &mut self.nodes, &mut oracle)? {
                        break;
                    }
                    attempt(&side, component, self.pass, &self.nodes, &mut oracle)?;
                    if let Some(result) = unless_unknown(conclude(component, &mut oracle), None)? {
                        return Ok(Some(result));
                    }
                }
                settle(task, component, &mut self.nodes, &mut oracle)?;
                self.done += 1;
            }
            (self.pass, self.done) = (self.pass + 1, 0);
        }
        oracle.smt.set_limit(None);
        conclude(&Vec::from_iter(self.nodes.indices()), &mut oracle)
    }
}

/// Solves a component for one side, as far as this pass's fuel goes.
fn attempt(
    task: &Task,
    component: &[NodeId],
    pass: usize,
    nodes: &PerNode<WinningRegions>,
    oracle: &mut Oracle,
) -> Result<(), Halt> {
    let game = subgame(task, component, nodes);
    let (fuel, pass) = match pass.checked_sub(1) {
        Some(pass) => (SECOND_PASS_FUEL << pass, pass),
        None => (FIRST_PASS_FUEL, 0),
    };
    let fuel = fuel * component.len().isqrt();
    let limits = IterationLimits { rounds: FIRST_ROUNDS << pass, in_loop_game: false, pass };
    let has_even = || game.positions.values().flat_map(Position::calls).any(|call| call.priority.is_even());
    // If a greatest fixed point does not converge, the states that win in finitely many steps are still a gain.
    if !gains(task, &game, limits, fuel, oracle)? && has_even() {
        let limits = IterationLimits { rounds: 1 << pass, pass: 0, ..limits };
        gains(task, &game.finite(), limits, fuel / FINITE_FUEL_DIVISOR, oracle)?;
    }
    Ok(())
}

/// Records what the side wins. Tells whether that is more than before, or all that it can win.
fn gains(task: &Task, game: &Subgame, limits: IterationLimits, fuel: usize, oracle: &mut Oracle) -> Result<bool, Halt> {
    let mut pieces = Vec::new();
    (oracle.fuel, oracle.was_cut_short) = (fuel, false);
    let result = solve(game, limits, oracle, &mut pieces);
    log::debug!(
        "{:?} for {:?}, {limits:?}: {} pieces, {result:?}",
        game.positions.keys(),
        task.game.side,
        pieces.len()
    );
    let mut is_new = false;
    for (&node, position) in &game.positions {
        is_new = is_new || oracle.intersects([position.open(), union(&pieces, node)]).unwrap_or(true);
    }
    if is_new {
        task.record(pieces);
    }
    unless_unknown(result.map(|()| is_new || !oracle.was_cut_short), is_new)
}

/// Catches up with the ledger, and tells whether the component is settled.
fn settle(
    task: &Task,
    component: &[NodeId],
    nodes: &mut PerNode<WinningRegions>,
    oracle: &mut Oracle,
) -> Result<bool, Halt> {
    for &node in component {
        let known = &mut nodes[node];
        if known.is_settled {
            continue;
        }
        for side in [Side::Dual, Side::Primal] {
            let (won, seen) = (&mut known.won[side], &mut known.seen[side]);
            let regions = task.ledger.won(side, node).disjuncts();
            won.extend(regions.iter().filter(|&region| seen.insert(region.clone())).map(|region| oracle.cube(region)));
        }
        let [lost, won] = [Side::Dual, Side::Primal].map(|side| known.won[side].term().clone());
        known.is_settled =
            !unless_unknown(oracle.intersects([task.game.nodes[node].invariant.clone(), !&lost, !&won]), true)?;
        // With one formula for both sides, their callers ask the same questions.
        if known.is_settled {
            let shorter = if won.size() < lost.size() { Side::Primal } else { Side::Dual };
            known.won[shorter.opposite()] = Region::exactly(known.won[shorter].term().negated());
        }
    }
    Ok(component.iter().all(|&node| nodes[node].is_settled))
}

/// The component, with each call out of it replaced by what the side is known to win there.
fn subgame(task: &Task, component: &[NodeId], nodes: &PerNode<WinningRegions>) -> Subgame {
    let (game, side) = (task.game, task.game.side);
    let position = |&index: &NodeId| {
        let node = &game.nodes[index];
        let body = node.body.map_calls(|pred, args| match Callee::from(pred) {
            Callee { node, priority, .. } if component.binary_search(&node).is_ok() => call(node, priority, args),
            Callee { node, .. } => game.nodes[node].at(nodes[node].won[side].term(), args),
        });
        let [won, lost] = [side, side.opposite()].map(|side| nodes[index].won[side].clone());
        (index, Position { params: node.params.clone(), invariant: node.invariant.clone(), body, won, lost })
    };
    Subgame { positions: component.iter().rev().map(position).collect() }
}
