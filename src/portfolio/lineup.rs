//! Which engines enter the race for a game of a given shape.

use super::schedule::Job;
use super::shape::Shape;
use super::{Engine, Settings};
use crate::engines::Cegis;

/// In the order in which they first run.
pub(super) fn lineup(shape: &Shape, settings: &Settings) -> Vec<Job> {
    let mut jobs: Vec<Job> = Vec::new();
    log::debug!("{shape:?} {} {}", shape.is_safety(true), Engine::Rank);
    jobs.extend(super::horn::jobs(shape));
    for valid in [true, false] {
        jobs.push(
            Job::new(Some(Engine::Cegis), valid, Cegis::new(settings.method, settings.scc)).share(0.5).first_slice(300),
        );
    }
    jobs.retain(|job| job.engine.is_none_or(|engine| settings.allows(engine)));
    jobs
}
