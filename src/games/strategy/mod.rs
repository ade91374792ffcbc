//! Guesses the prover's strategy, and improves it by the plays that it loses.
//!
//! After Farzan and Kincaid, "Strategy Synthesis for Linear Arithmetic Games" (2018). A strategy
//! leaves a game in which the opponent alone chooses, which invariants and ranking can prove. One round:
//!
//! 1. `verifier` proves the candidate, or finds a play that it loses.
//! 2. `conflict` turns that play into a nogood: the decisions that the prover took in it.
//! 3. `learner` picks a candidate that avoids all nogoods. If there is none, a choice point gets a
//!    new value to choose (`skolem`), or is split by an atom (`separate`).
//!
//! Invariant: the candidate takes no nogood's decisions all together, so each round tries something
//! new. A nogood that only resisted proof is forgotten when the effort rises.
//!
//! Departures: the paper treats safety and reachability, and grows a tree of strategy skeletons. Here
//! the game has priorities, a strategy is a memoryless table, and a lost play may be a lasso. The
//! proof consists of regions and measures, and does not keep the table.

mod candidate;
mod conflict;
mod graph;
mod learner;
mod regions;
mod safety;
mod separate;
mod skolem;
#[cfg(test)]
mod tests;
mod verifier;

use crate::base::{Halt, Stop, unless_unknown};
use crate::game::Proof;
use crate::model::{Search, Task};
use crate::solve::Smt;
use conflict::ConflictAnalysis;
use graph::MoveGraph;
use learner::Learner;
use regions::KnownRegions;
use verifier::{Verification, Verifier};

/// Strategies tried at effort zero. Each further level has twice as many.
const FIRST_TRIES: usize = 32;
/// The last level of effort.
const HIGHEST_EFFORT: usize = 8;

#[derive(Default)]
pub struct Strategy {
    /// What the ledger said when the move graph was made.
    regions: Option<KnownRegions>,
    /// `None` if nothing more can be done with that knowledge.
    synthesis: Option<Synthesis>,
}

/// The state of the loop for one move graph.
struct Synthesis {
    graph: MoveGraph,
    learner: Learner,
    /// All limits of the verifier grow with it.
    effort: usize,
    /// Candidates tried at this effort.
    tries: usize,
}

impl Search for Strategy {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let (mut smt, regions) = (task.solvers.lease(stop)?, KnownRegions::new(task));
        if self.regions.as_ref() != Some(&regions) {
            let graph = unless_unknown(MoveGraph::new(task.game, &regions, &mut smt), None)?;
            self.synthesis = graph.map(|graph| Synthesis { learner: Learner::new(&graph), graph, effort: 0, tries: 0 });
            self.regions = Some(regions);
        }
        let Some(synthesis) = &mut self.synthesis else { return Ok(None) };
        let proof = unless_unknown(synthesis.search(task, &mut smt), None)?;
        self.synthesis = None;
        Ok(proof)
    }
}

impl Synthesis {
    fn search(&mut self, task: &Task, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        while self.effort <= HIGHEST_EFFORT {
            log::debug!("strategy {} at effort {}: {:?}", self.tries, self.effort, self.learner.candidate);
            let analysis = ConflictAnalysis::new(task.game, &self.graph, &self.learner.candidate);
            let mut verifier = Verifier {
                game: task.game,
                analysis,
                stuck: &self.graph.stuck,
                effort: self.effort,
                seed: task.seed,
                smt,
            };
            let nogood = match verifier.verify()? {
                Verification::Wins(pieces) => return Ok(Some(task.proof_with_ledger(pieces))),
                Verification::Fails(nogood) => nogood,
            };
            log::debug!("{} decisions fail, certain: {}", nogood.decisions.len(), nogood.is_certain);
            let has_candidate = self.learner.learn(nogood, &self.graph, smt)?;
            self.tries += 1;
            if !has_candidate || self.tries >= FIRST_TRIES << self.effort {
                // With no candidate left and every nogood a real loss, more effort cannot help.
                if !self.learner.forget_uncertain() && !has_candidate {
                    break;
                }
                (self.effort, self.tries) = (self.effort + 1, 0);
            }
        }
        Ok(None)
    }
}
