//! Which jobs enter the race for a game of a given shape. Their shares are in `base::tuning`.

use super::job::Configuration::{self, *};
use super::job::{GUIDED, INFORMED, Job, QUANTIFIED, REVERSED, Reading, STOCK, Simplification};
use super::shape::GameShape;
use super::tuning::{self as tuning, general, horn, system, termination, theories};
use super::{Engine, Settings};
use crate::game::Side::{self, Dual, Primal};
use crate::logic::is_recursive;
use crate::safety::{Backend, Tuning};
use crate::simplify::Guidance;

/// In the order in which they first run.
pub(super) fn lineup(shape: &GameShape, settings: &Settings) -> Vec<Job> {
    let mut jobs = match shape.deriving_side {
        _ if shape.theory_sorts().is_empty() => arithmetic_jobs(shape, settings),
        Some(deriving) => theory_horn_jobs(shape, deriving, settings),
        None => theory_jobs(shape, settings),
    };
    jobs.splice(..0, shape.suggested_sides.iter().flat_map(|&side| suggestion_jobs(side)));
    jobs.retain(|job| job.configuration.engine().is_none_or(|engine| settings.allows(engine)));
    jobs.retain(|job| {
        matches!(job.reading, Reading::Numeric(_) | Reading::Unwrapped(_)) || shape.suits(&*job.configuration.search())
    });
    jobs
}

/// The side's suggestions as they stand, and searches that complete them.
fn suggestion_jobs(side: Side) -> Vec<Job> {
    let mut jobs = vec![Job::new(Suggested, side, tuning::SUGGESTED).on(Simplification::Inlined)];
    for guidance in [Guidance::Within, Guidance::Assuming] {
        let searches = [
            (Spacer(vec![GUIDED, STOCK]), side.opposite()),
            (HoudiniFromFacts, side.opposite()),
            (Rank, side),
            (Iterate, Primal),
        ];
        let job = |(engine, on)| Job::new(engine, on, tuning::COMPLETING).reading(Reading::Guided(side, guidance));
        jobs.extend(searches.map(job));
    }
    jobs
}

/// For clauses over arrays, datatypes or bit-vectors.
fn theory_horn_jobs(shape: &GameShape, deriving: Side, settings: &Settings) -> Vec<Job> {
    let sorts = shape.theory_sorts();
    let has_arrays = sorts.iter().any(|sort| sort.as_array().is_some());
    let has_only_words = sorts.iter().all(|sort| sort.width().is_some());
    let is_spacer_weak = has_only_words || sorts.iter().any(|&sort| is_recursive(sort));
    let spacer_allowance = if is_spacer_weak { theories::WEAK_SPACER } else { theories::SPACER };
    let mut jobs = vec![
        Job::new(Spacer(vec![STOCK, GUIDED]), deriving, spacer_allowance),
        Job::new(Direct, Primal, tuning::DIRECT),
        Job::new(Unfold, deriving, if has_only_words { theories::UNFOLD_BITS } else { theories::UNFOLD }),
    ];
    if has_only_words {
        let readings = [
            (Reading::Unwrapped(deriving.opposite()), theories::UNWRAPPED),
            (Reading::Numeric(Primal), theories::WRAPPED),
        ];
        for (reading, allowance) in readings {
            let engines = [HoudiniFromFacts, Spacer(vec![GUIDED, STOCK])];
            jobs.extend(engines.map(|engine| Job::new(engine, deriving, allowance).reading(reading)));
        }
    } else {
        jobs.push(Job::new(Abstract(Backend::Spacer), deriving, theories::ABSTRACT_SPACER));
        jobs.push(Job::new(Abstract(Backend::Invariants), deriving, theories::ABSTRACT_INVARIANTS));
    }
    jobs.extend(has_arrays.then(|| Job::new(Spacer(vec![QUANTIFIED]), deriving, theories::QUANTIFIED_SPACER)));
    let mut jobs = Vec::from_iter(jobs.into_iter().map(|job| job.on(Simplification::Inlined)));
    jobs.push(Job::new(Ground, deriving, tuning::GROUND));
    let keeps_theories = |job: &Job| matches!(job.configuration, Simulate | Induction { is_strengthened: false });
    let is_worthwhile = |job: &Job| shape.is_system() && keeps_theories(job) || !settings.engines.is_empty();
    jobs.extend(
        system_jobs(shape).into_iter().filter(is_worthwhile).map(|job| Job { allowance: theories::SYSTEM, ..job }),
    );
    jobs.extend(equational_jobs());
    // The other engines get the numbers with their usual shares, which for clauses are small.
    let is_minor = |job: &Job| job.simplification == Simplification::Full && !matches!(job.configuration, Ground);
    let is_wanted = |job: &Job| {
        has_only_words || !settings.engines.is_empty() || shape.has_folds && matches!(job.configuration, Direct)
    };
    let others = arithmetic_jobs(shape, settings).into_iter().filter(is_minor).filter(is_wanted);
    jobs.extend(others.map(|job| job.reading(Reading::Numeric(Primal))));
    jobs
}

/// For other games over them: every engine on the numbers, and those that can on the game itself too.
fn theory_jobs(shape: &GameShape, settings: &Settings) -> Vec<Job> {
    let (plain, others): (Vec<Job>, Vec<Job>) =
        arithmetic_jobs(shape, settings).into_iter().partition(|job| job.simplification == Simplification::None);
    let mut jobs = Vec::new();
    for job in others {
        jobs.extend(Side::BOTH.map(|side| job.clone().reading(Reading::Numeric(side))));
        jobs.push(job);
    }
    jobs.extend(Side::BOTH.map(|deriving| Job::new(Abstract(Backend::Spacer), deriving, general::SPACER)));
    [plain, jobs].concat()
}

fn arithmetic_jobs(shape: &GameShape, settings: &Settings) -> Vec<Job> {
    let mut jobs = vec![Job::new(Direct, Primal, tuning::DIRECT)];
    jobs.extend(equational_jobs());
    if let Some(deriving) = shape.deriving_side {
        jobs.splice(..0, leading_horn_jobs(shape, deriving));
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
    if shape.is_system() {
        return led_by_system_jobs(shape, jobs);
    }
    jobs.insert(if alternates { 0 } else { jobs.len() }, iteration(shape));
    [jobs, system_jobs(shape)].concat()
}

/// The usual jobs list paths or cases. They settle a small system at once, and a large one hardly ever. So only two
/// of them come before the engines for systems, and the slow ones are deferred.
fn led_by_system_jobs(shape: &GameShape, mut jobs: Vec<Job>) -> Vec<Job> {
    jobs.insert(0, Job::new(Iterate, Primal, system::ITERATE));
    let is_quick = |job: &Job| match shape.deriving_side {
        Some(_) => job.simplification == Simplification::Inlined || matches!(job.configuration, Direct),
        None => matches!(job.configuration, Direct | Iterate | Rank),
    };
    let (mut quick, mut others): (Vec<Job>, Vec<Job>) = jobs.into_iter().partition(is_quick);
    others.iter_mut().for_each(|job| job.is_deferred = true);
    quick.splice(2..2, system_jobs(shape));
    [quick, others].concat()
}

/// The engines that keep the transition relation whole. Each gives up at once unless its side makes all moves.
fn system_jobs(shape: &GameShape) -> Vec<Job> {
    let searches = match shape.deriving_side {
        Some(_) => vec![
            (Enumerate, system::ENUMERATE),
            (Induction { is_strengthened: false }, system::INDUCTION),
            (Simulate, system::SIMULATE),
            (Pdr, system::PDR),
            (Induction { is_strengthened: true }, system::STRENGTHENED_INDUCTION),
        ],
        None => vec![
            (Enumerate, system::ENUMERATE),
            (Bmc { shifts: false }, system::BMC),
            (Liveness, system::LIVENESS),
            (Bmc { shifts: true }, system::SHIFTING_BMC),
            (Walk, system::WALK),
            (RandomWalk, system::RANDOM_WALK),
        ],
    };
    let runners = shape.deriving_side.map_or_else(|| shape.runners.clone(), |deriving| vec![deriving]);
    let job = |runner, (search, allowance): &(Configuration, _)| {
        let minor = if matches!(search, Enumerate) { system::MINOR_ENUMERATE } else { system::MINOR };
        Job::new(search.clone(), runner, if shape.is_system() { *allowance } else { minor }).on(Simplification::Inlined)
    };
    runners.into_iter().flat_map(|runner| searches.iter().map(move |search| job(runner, search))).collect()
}

/// For a game that is all clauses. Spacer has one core at first, and the others run what it lacks.
fn leading_horn_jobs(shape: &GameShape, deriving: Side) -> [Job; 6] {
    // Both forms of one problem are read in the direction of the program's steps.
    let spacer = |tunings: &[Tuning]| {
        Spacer(tunings.iter().map(|&own| Tuning { reversed: own.reversed == shape.is_derivation, ..own }).collect())
    };
    let (forward, backward) =
        if shape.is_derivation { (HoudiniFromFacts, HoudiniFromGoal) } else { (HoudiniFromGoal, HoudiniFromFacts) };
    let jobs = [
        Job::new(spacer(&[STOCK, GUIDED]), deriving, horn::SPACER),
        Job::new(Direct, Primal, tuning::DIRECT),
        Job::new(forward, deriving, horn::HOUDINI_FROM_FACTS),
        Job::new(Unfold, deriving, horn::UNFOLD),
        Job::new(spacer(&[GUIDED, INFORMED, REVERSED]), deriving, horn::SECOND_SPACER),
        Job::new(backward, deriving, horn::HOUDINI_FROM_GOAL),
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

fn equational_jobs() -> [Job; 2] {
    Side::BOTH.map(|side| Job::new(Equational, side, tuning::EQUATIONAL).on(Simplification::None))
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
