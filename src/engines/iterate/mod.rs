//! Symbolic iteration: computes where each side wins, component by component from the callees up.
//!
//! It makes passes over the game with growing effort, so that a component that never converges
//! does not hold up its callers. All that it proves goes into the ledger.

mod accelerate;
mod fixpoint;
mod flags;
mod guess;
mod oracle;
mod region;
mod subgame;
#[cfg(test)]
mod tests;
mod tidy;

use super::Search;
use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::{Callee, NodeId, PerNode, Proof, Side, callees};
use crate::logic::{Set, Term};
use crate::reason::Task;
use fixpoint::{Effort, solve, union};
use oracle::{Memory, Oracle};
use region::Region;
use subgame::{Call, Position, Subgame};

const FIRST_ROUNDS: usize = 4;
/// Queries for one side of one component: in the first pass, which is a glance, and in the second.
const GLANCE_FUEL: usize = 200;
const FIRST_FUEL: usize = 1000;
const FIRST_QUERY_LIMIT: Work = Work(300);
const MOST_PASSES: usize = 16;

/// Works on both sides, whichever it is given.
#[derive(Default)]
pub struct Iterate {
    memory: Memory,
    nodes: PerNode<Known>,
    pass: usize,
    /// How many components this pass has dealt with.
    done: usize,
}

/// What the ledger says of a node, in fewer cubes.
#[derive(Clone)]
struct Known {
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
        let mut oracle = Oracle::new(task.solvers.lease(stop)?, &mut self.memory);
        oracle.fuel = FIRST_FUEL << (self.pass + 2);
        tidy::shortest(context, formula, &mut oracle)
    }

    /// Goes on until every node is settled, or `conclude` has a result after work on a component.
    fn passes<T>(
        &mut self,
        task: &Task,
        stop: &Stop,
        mut conclude: impl FnMut(&[NodeId], &mut Oracle) -> Result<Option<T>, Halt>,
    ) -> Result<Option<T>, Halt> {
        let unknown = Known { won: [Region::empty(), Region::empty()], seen: Default::default(), is_settled: false };
        if self.nodes.is_empty() {
            self.nodes = PerNode::from_vec(vec![unknown; task.game.nodes.len()]);
            self.memory.flags = flags::flags(task.game);
        }
        let mut oracle = Oracle::new(task.solvers.lease(stop)?, &mut self.memory);
        let components = task.game.components();
        while self.pass < MOST_PASSES && !self.nodes.iter().all(|known| known.is_settled) {
            oracle.smt.set_limit(Some(FIRST_QUERY_LIMIT.times(1 << self.pass)));
            while let Some(component) = components.get(self.done) {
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

fn attempt(
    task: &Task,
    component: &[NodeId],
    pass: usize,
    nodes: &PerNode<Known>,
    oracle: &mut Oracle,
) -> Result<(), Halt> {
    let game = subgame(task, component, nodes);
    let (fuel, pass) = match pass.checked_sub(1) {
        Some(pass) => (FIRST_FUEL << pass, pass),
        None => (GLANCE_FUEL, 0),
    };
    let (fuel, effort) = (fuel * component.len().isqrt(), Effort { rounds: FIRST_ROUNDS << pass, depth: 0, pass });
    let has_even = || game.positions.values().flat_map(Position::calls).any(|call| call.priority.is_even());
    if !gains(task, &game, effort, fuel, oracle)? && has_even() {
        gains(task, &game.finite(), Effort { rounds: 1 << pass, pass: 0, ..effort }, fuel / 4, oracle)?;
    }
    Ok(())
}

/// Records what the side wins. Tells whether that is more than before, or all that it can win.
fn gains(task: &Task, game: &Subgame, effort: Effort, fuel: usize, oracle: &mut Oracle) -> Result<bool, Halt> {
    let mut pieces = Vec::new();
    (oracle.fuel, oracle.was_cut_short) = (fuel, false);
    let result = solve(game, effort, oracle, &mut pieces);
    log::debug!(
        "{:?} for {:?}, {effort:?}: {} pieces, {result:?}",
        game.positions.keys(),
        task.game.side,
        pieces.len()
    );
    let mut is_new = false;
    for (&node, position) in &game.positions {
        is_new = is_new || oracle.meet([position.open(), union(&pieces, node)]).unwrap_or(true);
    }
    if is_new {
        task.record(pieces);
    }
    unless_unknown(result.map(|()| is_new || !oracle.was_cut_short), is_new)
}

/// Catches up with the ledger, and tells whether the component is settled.
fn settle(task: &Task, component: &[NodeId], nodes: &mut PerNode<Known>, oracle: &mut Oracle) -> Result<bool, Halt> {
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
            !unless_unknown(oracle.meet([task.game.nodes[node].invariant.clone(), !&lost, !&won]), true)?;
        // With one formula for both sides, their callers ask the same questions.
        if known.is_settled {
            let shorter = if won.size() < lost.size() { Side::Primal } else { Side::Dual };
            known.won[shorter.opposite()] = Region::verbatim(known.won[shorter].term().negated());
        }
    }
    Ok(component.iter().all(|&node| nodes[node].is_settled))
}

fn subgame(task: &Task, component: &[NodeId], nodes: &PerNode<Known>) -> Subgame {
    let (game, side) = (task.game, task.game.side);
    let position = |&index: &NodeId| {
        let node = &game.nodes[index];
        let body = node.body.map_calls(|pred, args| match Callee::from(pred) {
            Callee { node, priority, .. } if component.binary_search(&node).is_ok() => {
                Call { node, priority }.with(args)
            }
            Callee { node, .. } => game.nodes[node].at(nodes[node].won[side].term(), args),
        });
        let [won, lost] = [side, side.opposite()].map(|side| nodes[index].won[side].clone());
        (index, Position { params: node.params.clone(), invariant: node.invariant.clone(), body, won, lost })
    };
    Subgame { positions: component.iter().rev().map(position).collect(), is_dual: false }
}
