//! Which engines enter the race for a game of a given shape.

use super::schedule::{Form, Job};
use super::shape::Shape;
use super::{Engine, Settings, horn};
use crate::engines::{Cegis, Direct, Equational, Explore, Iterate, Rank, Strategy};
use crate::game::Side;

/// In the order in which they first run.
pub(super) fn lineup(shape: &Shape, settings: &Settings) -> Vec<Job> {
    let rank = |side| Job::new(Some(Engine::Rank), side, Rank::default());
    let explore = |side| Job::new(Some(Engine::Explore), side, Explore::default());
    let mut jobs = vec![Job::new(None, Side::Primal, Direct).share(0.2).first_slice(300)];
    let equational = |side| Job::new(Some(Engine::Equational), side, Equational::default());
    jobs.extend(Side::BOTH.map(|side| equational(side).form(Form::Plain).share(0.2)));
    if let Some(deriving) = shape.deriving_side {
        jobs.splice(..0, horn::leading(deriving));
        jobs.extend([explore(deriving).share(0.5), rank(deriving.opposite()).share(0.2), rank(deriving).share(0.1)]);
        jobs.push(horn::ground(deriving));
    } else if shape.is_termination() {
        jobs.extend([rank(Side::Primal).share(8.0).first_slice(600), explore(Side::Dual).share(6.0).first_slice(600)]);
        jobs.extend(horn::supporting());
    } else {
        jobs.extend([
            rank(Side::Primal),
            rank(Side::Dual),
            explore(Side::Dual).share(0.5),
            explore(Side::Primal).share(0.5),
        ]);
        jobs.extend(horn::supporting());
    }
    for side in Side::BOTH {
        let cegis = Job::new(Some(Engine::Cegis), side, Cegis::new(settings.method, settings.scc));
        jobs.push(if shape.deriving_side.is_some() { cegis.share(0.1) } else { cegis.share(0.5).first_slice(300) });
    }
    let alternates = shape.is_game() && shape.deriving_side.is_none();
    if alternates || settings.engines.contains(&Engine::Strategy) {
        jobs.extend(Side::BOTH.map(|side| Job::new(Some(Engine::Strategy), side, Strategy::default())));
    }
    jobs.insert(if alternates { 0 } else { jobs.len() }, iteration(shape));
    jobs.retain(|job| job.engine.is_none_or(|engine| settings.allows(engine)));
    jobs
}

/// Iteration decides both sides at once, and is at its best where both players choose.
fn iteration(shape: &Shape) -> Job {
    let job = Job::new(Some(Engine::Iterate), Side::Primal, Iterate::default());
    match shape.is_game() {
        true => job.share(5.0).first_slice(500),
        false => job.share(if shape.widest > 12 { 0.1 } else { 0.4 }),
    }
}
