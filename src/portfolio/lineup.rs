//! Which engines enter the race for a game of a given shape.

use super::schedule::{Form, Job};
use super::shape::Shape;
use super::{Engine, Settings, horn};
use crate::engines::{Cegis, Direct, Equational, Explore, Iterate, Rank, Strategy};

/// In the order in which they first run.
pub(super) fn lineup(shape: &Shape, settings: &Settings) -> Vec<Job> {
    let rank = |valid| Job::new(Some(Engine::Rank), valid, Rank::default());
    let explore = |valid| Job::new(Some(Engine::Explore), valid, Explore::default());
    let mut jobs = vec![Job::new(None, true, Direct).share(0.2).first_slice(300)];
    let equational = |valid| Job::new(Some(Engine::Equational), valid, Equational::default());
    jobs.extend([true, false].map(|valid| equational(valid).form(Form::Plain).share(0.2)));
    if let Some(deriving) = shape.deriving_side {
        jobs.splice(..0, horn::leading(deriving));
        jobs.extend([explore(deriving).share(0.5), rank(!deriving).share(0.2), rank(deriving).share(0.1)]);
        jobs.push(horn::ground(deriving));
    } else if shape.is_termination() {
        jobs.extend([rank(true).share(8.0).first_slice(600), explore(false).share(6.0).first_slice(600)]);
        jobs.extend(horn::supporting());
    } else {
        jobs.extend([rank(true), rank(false), explore(false).share(0.5), explore(true).share(0.5)]);
        jobs.extend(horn::supporting());
    }
    for valid in [true, false] {
        let cegis = Job::new(Some(Engine::Cegis), valid, Cegis::new(settings.method, settings.scc));
        jobs.push(if shape.deriving_side.is_some() { cegis.share(0.1) } else { cegis.share(0.5).first_slice(300) });
    }
    let alternates = shape.is_game() && shape.deriving_side.is_none();
    if alternates || settings.engines.contains(&Engine::Strategy) {
        jobs.extend([true, false].map(|valid| Job::new(Some(Engine::Strategy), valid, Strategy::default())));
    }
    jobs.insert(if alternates { 0 } else { jobs.len() }, iteration(shape));
    jobs.retain(|job| job.engine.is_none_or(|engine| settings.allows(engine)));
    jobs
}

/// Iteration decides both sides at once, and is at its best where both players choose.
fn iteration(shape: &Shape) -> Job {
    let job = Job::new(Some(Engine::Iterate), true, Iterate::default());
    match shape.is_game() {
        true => job.share(5.0).first_slice(500),
        false => job.share(if shape.widest > 12 { 0.1 } else { 0.4 }),
    }
}
