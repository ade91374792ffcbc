//! Where samples come from.

use super::atoms::Atoms;
use super::features::Feature;
use super::samples::Block;
use crate::base::{Halt, Stop};
use crate::model::first_order::{Batch, Bounds, Signature, Starts, State, System, Universe, Walker};
use std::sync::Arc;

/// How many batches of a run from the start are samples, and of one from other states.
const SNAPSHOTS: usize = 8;
const FEW_SNAPSHOTS: usize = 2;
/// The most steps of the latter.
const SHORT_RUN: usize = 24;

/// Takes random runs in one universe.
pub(super) struct Sampler {
    pub atoms: Arc<Atoms>,
    walker: Walker,
    starts: Starts,
}

/// Some states, and their atoms' truths.
pub(super) type Sample = (Batch, Block);

impl Sampler {
    pub fn new(
        signature: &Arc<Signature>,
        system: &Arc<System>,
        features: &Arc<[Feature]>,
        bounds: Bounds,
    ) -> Result<Sampler, Halt> {
        let universe = Arc::new(Universe::new(signature, bounds)?);
        let atoms = Arc::new(Atoms::new(&universe, features)?);
        Ok(Sampler { atoms, walker: Walker::new(&universe, system), starts: Starts::new(&universe, system) })
    }

    pub fn bounds(&self) -> &Bounds {
        &self.atoms.universe.bounds
    }

    /// From one random run.
    pub fn reachable_states(&mut self, stop: &Stop) -> Result<Vec<Sample>, Halt> {
        let Some(start) = self.starts.batch(&mut self.walker.rng, stop)? else { return Ok(Vec::new()) };
        let run = Vec::from_iter(self.walker.run(&start).take_while(|_| stop.check().is_ok()));
        Ok(self.with_blocks(snapshots(run, SNAPSHOTS)))
    }

    /// These states, and some that they lead to.
    pub fn states_from(&mut self, states: &[State]) -> Vec<Sample> {
        let start = Batch::of(&self.atoms.universe, states);
        let later = snapshots(self.walker.run(&start).take(SHORT_RUN).collect(), FEW_SNAPSHOTS);
        self.with_blocks([vec![start], later].concat())
    }

    fn with_blocks(&self, batches: Vec<Batch>) -> Vec<Sample> {
        let sample = |batch: Batch| {
            let block = Block::of(&self.atoms, &batch);
            (batch, block)
        };
        batches.into_iter().map(sample).collect()
    }
}

/// At most so many, evenly spread, with the last among them.
fn snapshots(run: Vec<Batch>, count: usize) -> Vec<Batch> {
    let stride = run.len().div_ceil(count).max(1);
    run.into_iter().rev().step_by(stride).collect()
}
