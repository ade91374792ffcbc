//! Plays in which only the prover moves: runs to a goal behind long loops, and runs that never end.
//!
//! The idea is Frohn and Giesl's, in "ADCL: Acceleration Driven Clause Learning for Constrained Horn
//! Clauses" (2023) and "Proving Non-Termination by Acceleration Driven Clause Learning" (2023).
//! Search depth first over symbolic runs. When a run closes a cycle, learn a transition for any
//! number of its turns, and a condition under which it never ends.
//!
//! Invariant: each learned transition stands for real sequences of calls, and the prover wins
//! wherever a learned condition holds. So any feasible run to such a condition is a proof.
//!
//! Departures: no transition is blocked as redundant; randomised restarts give variety instead.
//! Only constant increments are accelerated, so all stays linear. A cycle counts as a win only if
//! its lowest priority is even. Where the opponent has a choice, all branches but one must already
//! be won in the ledger.

mod learned;
mod moves;
mod pieces;
mod run;
#[cfg(test)]
mod tests;
mod walk;

use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::model::{Search, Task};
use learned::Learned;
use walk::{RandomWalk, WalkEnd, WalkLimits};

/// For one SMT query.
const QUERY_BUDGET: Work = Work(250);
/// States that the shortest walks visit, beside those for each node.
const BASE_STATES: usize = 24;
/// States that the shortest walks visit for each node of the game.
const STATES_PER_NODE: usize = 4;
/// How often that number may double.
const MOST_DOUBLINGS: u32 = 12;
/// A shallow walk goes at least this much deeper than the game has nodes.
const LEAST_EXTRA_DEPTH: usize = 4;
/// And deeper still by a random amount below this.
const DEPTH_SPREAD: usize = 12;
/// Earlier visits of a node from which every walk closes cycles. Later walks may use more.
const LEAST_VISITS: usize = 2;
/// How strongly successive walks prefer rare calls. The period is odd, so the long walks get each value.
const EXPLORATION_BIASES: [f64; 7] = [4.0, 1.0, 0.0, -1.0, 4.0, 1.0, 0.0];

#[derive(Default)]
pub struct Explore {
    /// With the ledger's version when the moves were listed.
    learned: Option<(Learned, usize)>,
    walks: usize,
}

impl Search for Explore {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let version = task.ledger.version();
        if self.learned.as_ref().is_none_or(|(_, listed_at)| *listed_at != version) {
            self.learned = Some((Learned::new(task, stop)?, version));
        }
        let (learned, _) = self.learned.as_mut().expect("listed above");
        let mut smt = task.solvers.lease(stop)?;
        smt.set_limit(Some(QUERY_BUDGET));
        loop {
            self.walks += 1;
            let mut random = fastrand::Rng::with_seed(task.seed.wrapping_add(self.walks as u64));
            let limits = limits(self.walks, task.game.nodes.len(), &mut random);
            match (RandomWalk { game: task.game, learned, smt: &mut smt, random: &mut random, limits }).run()? {
                WalkEnd::Won(pieces) if learned.uses_ledger => return Ok(Some(task.proof_with_ledger(pieces))),
                WalkEnd::Won(pieces) => return Ok(Some(task.proof(pieces))),
                WalkEnd::Exhausted => return Ok(None),
                WalkEnd::CutOff => {}
            }
        }
    }
}

/// Mostly short walks, and ever more rarely a longer one, as in Luby's restarts. `walk` counts from one.
fn limits(walk: usize, nodes: usize, random: &mut fastrand::Rng) -> WalkLimits {
    let doublings = walk.trailing_zeros().min(MOST_DOUBLINGS);
    let states = (BASE_STATES + STATES_PER_NODE * nodes) << doublings;
    // Half of the walks spend their states on one deep run, the others on many shallow ones.
    let depth = if random.bool() { states } else { nodes + LEAST_EXTRA_DEPTH + random.usize(..DEPTH_SPREAD) };
    let visits = LEAST_VISITS + random.usize(..=(walk.ilog2() as usize));
    let exploration_bias = EXPLORATION_BIASES[(walk - 1) % EXPLORATION_BIASES.len()];
    WalkLimits { states, depth, visits, exploration_bias }
}
