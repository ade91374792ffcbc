//! From the table's rows to the jobs of one race.

use super::Settings;
use super::engines::Setup;
use super::job::{Job, Reading};
use super::shape::{Shape, Traits};
use super::sizes::ranges;
use super::table::{self, Readings, Row, Sides};
use crate::base::Work;
use crate::game::Side;
use crate::logic::{Problem, Set, needs_instances};
use crate::model::first_order::defines_arrays;
use crate::simplify::Guidance;

/// In the order in which they first run. The traits are asked for only if the problem has a game.
pub(super) fn lineup(problem: &Problem, traits: impl FnOnce() -> Traits, settings: &Settings) -> Vec<Job> {
    if !needs_instances(problem) {
        return game_lineup(&traits(), problem, settings);
    }
    let rows = table::rows(Shape::FirstOrder).into_iter().filter(|row| settings.allows_job(&row.configuration));
    rows.map(|row| job(&row, Side::Primal, Reading::Native, true, settings)).collect()
}

fn game_lineup(traits: &Traits, problem: &Problem, settings: &Settings) -> Vec<Job> {
    let has_invariants = problem.has_invariants();
    let mut rows = [if has_invariants { table::INVARIANTS } else { &[] }, &table::rows(traits.shape())].concat();
    if traits.deriving_side.is_none() && traits.sorts.iter().any(|sort| sort.as_array().is_some()) {
        let has_processes = !ranges(problem).is_empty();
        // No game's measure counts processes, so the other jobs have little hope.
        rows.iter_mut().for_each(|row| row.is_deferred |= has_processes);
        rows.splice(..0, table::FAIR_PROTOCOL.iter().copied());
    }
    if defines_arrays(&problem.source) {
        rows.insert(0, table::CLOSED_FORMS);
    }
    rows.extend(table::FOLDS.iter().filter(|_| traits.has_folds));
    let is_missing = |engine: &&_| rows.iter().all(|row| row.configuration.engine != Some(**engine));
    rows.extend(Vec::from_iter(settings.engines.iter().filter(is_missing).map(|&engine| table::row_for(engine))));

    let mut jobs =
        Vec::from_iter(traits.suggested_sides.iter().flat_map(|&side| suggestion_jobs(side, traits, settings)));
    if traits.has_flags {
        jobs.push(job(&table::PROMISES, Side::Primal, Reading::OnePromise, traits.starts_from_goal, settings));
    }
    for row in &rows {
        for side in sides(row.sides, traits.deriving_side, traits) {
            jobs.extend(
                readings(row.readings, traits)
                    .into_iter()
                    .map(|reading| job(row, side, reading, traits.starts_from_goal, settings)),
            );
        }
    }
    let mut seen = Set::default();
    jobs.retain(|job| {
        let is_numeric = matches!(job.reading, Reading::Numeric(_) | Reading::Unwrapped(_));
        settings.allows_job(&job.configuration)
            && (is_numeric || job.search().on_game().is_none_or(|search| traits.suits(search)))
            && seen.insert((job.configuration.name, job.side, job.reading, job.simplification))
    });
    jobs
}

/// The side's suggestions as they stand, and searches that complete them.
fn suggestion_jobs(side: Side, traits: &Traits, settings: &Settings) -> Vec<Job> {
    let mut jobs = vec![job(&table::SUGGESTIONS, side, Reading::Native, traits.starts_from_goal, settings)];
    for guidance in [Guidance::Within, Guidance::Assuming] {
        for row in table::COMPLETIONS {
            let own = |on| job(row, on, Reading::Guided(side, guidance), traits.starts_from_goal, settings);
            jobs.extend(sides(row.sides, Some(side.opposite()), traits).into_iter().map(own));
        }
    }
    jobs
}

fn sides(sides: Sides, deriving: Option<Side>, traits: &Traits) -> Vec<Side> {
    match sides {
        Sides::Primal => vec![Side::Primal],
        Sides::Dual => vec![Side::Dual],
        Sides::Both => Side::BOTH.into(),
        Sides::Deriving => Vec::from_iter(deriving),
        Sides::Solving => Vec::from_iter(deriving.map(Side::opposite)),
        Sides::Runners => traits.runners.clone(),
    }
}

fn readings(readings: Readings, traits: &Traits) -> Vec<Reading> {
    match readings {
        Readings::Wrapped => vec![Reading::Numeric(Side::Primal)],
        Readings::Unwrapped => Vec::from_iter(traits.deriving_side.map(|side| Reading::Unwrapped(side.opposite()))),
        Readings::All if traits.has_theory() => {
            vec![Reading::Numeric(Side::Primal), Reading::Numeric(Side::Dual), Reading::Native]
        }
        Readings::All | Readings::Native => vec![Reading::Native],
    }
}

fn job(row: &Row, side: Side, reading: Reading, starts_from_goal: bool, settings: &Settings) -> Job {
    let Row { configuration, share, simplification, is_deferred, .. } = *row;
    let setup = Setup {
        starts_from_goal,
        method: settings.method,
        scc: settings.scc,
        deterministic: settings.deterministic,
        seed: settings.seed,
        without: settings.without.clone(),
        variant: 0,
    };
    Job { configuration, setup, side, simplification, reading, share, first_slice: Work(row.first_slice), is_deferred }
}
