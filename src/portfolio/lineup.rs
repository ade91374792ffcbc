//! Which jobs enter the race for a game of a given shape. Their shares are in `base::tuning`.

use super::job::Configuration::*;
use super::job::{GUIDED, INFORMED, Job, REVERSED, STOCK, Simplification};
use super::shape::GameShape;
use super::{Engine, Settings};
use crate::base::tuning::portfolio::{self as tuning, general, horn, termination};
use crate::game::Side::{self, Dual, Primal};

/// In the order in which they first run.
pub(super) fn lineup(shape: &GameShape, settings: &Settings) -> Vec<Job> {
    let mut jobs = vec![Job::new(Direct, Primal, tuning::DIRECT)];
    jobs.extend(Side::BOTH.map(|side| Job::new(Equational, side, tuning::EQUATIONAL).on(Simplification::None)));
    if let Some(deriving) = shape.deriving_side {
        jobs.splice(..0, leading_horn_jobs(deriving));
        jobs.extend([
            Job::new(Explore, deriving, horn::EXPLORE),
            Job::new(Rank, deriving.opposite(), horn::RANK_SOLVING),
            Job::new(Rank, deriving, horn::RANK_DERIVING),
            Job::new(Ground, deriving, tuning::GROUND),
        ]);
    } else if shape.is_termination() {
        jobs.extend([Job::new(Rank, Primal, termination::RANK), Job::new(Explore, Dual, termination::EXPLORE)]);
        jobs.extend(Side::BOTH.into_iter().flat_map(supporting_horn_jobs));
    } else {
        jobs.extend(Side::BOTH.map(|side| Job::new(Rank, side, general::RANK)));
        jobs.extend([Dual, Primal].map(|side| Job::new(Explore, side, general::EXPLORE)));
        jobs.extend(Side::BOTH.into_iter().flat_map(supporting_horn_jobs));
    }
    let cegis = Cegis { method: settings.method, scc: settings.scc };
    let allowance = if shape.deriving_side.is_some() { horn::CEGIS } else { general::CEGIS };
    jobs.extend(Side::BOTH.map(|side| Job::new(cegis.clone(), side, allowance)));

    let alternates = shape.is_game() && shape.deriving_side.is_none();
    if alternates || settings.engines.contains(&Engine::Strategy) {
        jobs.extend(Side::BOTH.map(|side| Job::new(Strategy, side, tuning::STRATEGY)));
    }
    jobs.insert(if alternates { 0 } else { jobs.len() }, iteration(shape));

    jobs.retain(|job| job.configuration.engine().is_none_or(|engine| settings.allows(engine)));
    jobs.retain(|job| shape.suits(&*job.configuration.search()));
    jobs
}

/// For a game that is all clauses. Spacer has one core at first, and the others run what it lacks.
fn leading_horn_jobs(deriving: Side) -> [Job; 6] {
    let jobs = [
        Job::new(Spacer(vec![STOCK, GUIDED]), deriving, horn::SPACER),
        Job::new(Direct, Primal, tuning::DIRECT),
        Job::new(HoudiniFromFacts, deriving, horn::HOUDINI_FROM_FACTS),
        Job::new(Unfold, deriving, horn::UNFOLD),
        Job::new(Spacer(vec![GUIDED, INFORMED, REVERSED]), deriving, horn::SECOND_SPACER),
        Job::new(HoudiniFromGoal, deriving, horn::HOUDINI_FROM_GOAL),
    ];
    jobs.map(|job| job.on(Simplification::Inlined))
}

/// For other games, where clauses cover what is left once other engines have bounded the rest.
fn supporting_horn_jobs(deriving: Side) -> [Job; 5] {
    [
        Job::new(Ground, deriving, tuning::GROUND),
        Job::new(Unfold, deriving, general::UNFOLD),
        Job::new(Spacer(vec![INFORMED, REVERSED, GUIDED]), deriving, general::SPACER),
        Job::new(HoudiniFromGoal, deriving, general::HOUDINI),
        Job::new(HoudiniFromFacts, deriving, general::HOUDINI),
    ]
}

/// Iteration decides both sides at once, so it is one job.
fn iteration(shape: &GameShape) -> Job {
    let allowance = match shape.is_game() {
        true => tuning::ITERATE_GAME,
        false if shape.widest > tuning::MOST_NARROW_PARAMS => tuning::ITERATE_WIDE,
        false => tuning::ITERATE,
    };
    Job::new(Iterate, Primal, allowance)
}
