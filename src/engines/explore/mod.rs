//! Plays in which only the prover moves: runs to a goal behind long loops, and runs that never end.

mod lore;
mod moves;
mod pieces;
mod recurrent;
mod step;
#[cfg(test)]
mod tests;
mod translate;
mod walk;

use super::Search;
use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::reason::Task;
use lore::Lore;
use walk::{Limits, Walk};

const QUERY_LIMIT: Work = Work(250);

#[derive(Default)]
pub struct Explore {
    /// With the ledger's version when the moves were listed, and whether they rest on it.
    lore: Option<(Lore, usize, bool)>,
    walks: usize,
}

impl Search for Explore {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let version = task.ledger.version();
        if self.lore.as_ref().is_none_or(|(_, listed_at, _)| *listed_at != version) {
            let (moves, uses_ledger) = moves::moves(task, stop)?;
            self.lore = Some((Lore::new(task.game, moves), version, uses_ledger));
        }
        let (lore, _, uses_ledger) = self.lore.as_mut().expect("listed above");
        let mut smt = task.solvers.lease(stop)?;
        smt.set_limit(Some(QUERY_LIMIT));
        loop {
            self.walks += 1;
            let mut random = fastrand::Rng::with_seed(task.seed.wrapping_add(self.walks as u64));
            let limits = limits(self.walks, task.game.nodes.len(), &mut random);
            match (Walk { game: task.game, lore, smt: &mut smt, random: &mut random, limits }).run()? {
                (Some(pieces), _) if *uses_ledger => return Ok(Some(task.proof_with_ledger(pieces))),
                (Some(pieces), _) => return Ok(Some(task.proof(pieces))),
                (None, true) => return Ok(None),
                (None, false) => {}
            }
        }
    }
}

/// Mostly short walks, and ever more rarely a longer one, as in Luby's restarts.
fn limits(walk: usize, nodes: usize, random: &mut fastrand::Rng) -> Limits {
    let states = (24 + 4 * nodes) << walk.trailing_zeros().min(12);
    let depth = if random.bool() { states } else { nodes + 4 + random.usize(..12) };
    let visits = 2 + random.usize(..=(walk.ilog2() as usize));
    Limits { states, depth, visits, curiosity: [4.0, 1.0, 0.0, -1.0][(walk - 1) % 7 % 4] }
}
