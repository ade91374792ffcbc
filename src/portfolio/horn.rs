//! The part of the lineup that reads a game as Horn clauses. A job's side is the one that derives.

use super::Engine;
use super::schedule::{Form, Job};
use crate::engines::{Direct, Ground, Houdini, Spacer, Tuning, Unfold};
use crate::game::Side;

const DEFAULT: Tuning = Tuning { global: false, lemmas: false, reversed: false };
const GUIDED: Tuning = Tuning { global: true, lemmas: true, reversed: false };
const INFORMED: Tuning = Tuning { global: false, lemmas: true, reversed: false };
const REVERSED: Tuning = Tuning { global: true, lemmas: true, reversed: true };

fn spacer(side: Side, tunings: &[Tuning]) -> Job {
    Job::new(Some(Engine::Spacer), side, Spacer::new(tunings))
}

fn houdini(side: Side, search: Houdini) -> Job {
    Job::new(Some(Engine::Houdini), side, search)
}

fn unfold(side: Side) -> Job {
    Job::new(Some(Engine::Unfold), side, Unfold::default())
}

pub(super) fn ground(side: Side) -> Job {
    Job::new(Some(Engine::Unfold), side, Ground::default()).share(0.1).first_slice(20)
}

/// For a game that is all clauses. Spacer has one core at first, and the others run what it lacks.
pub(super) fn leading(side: Side) -> [Job; 6] {
    let jobs = [
        spacer(side, &[DEFAULT, GUIDED]).share(3.0).first_slice(4000),
        Job::new(None, Side::Primal, Direct).share(0.2).first_slice(300),
        houdini(side, Houdini::from_facts()).share(3.0).first_slice(1200),
        unfold(side).share(2.0).first_slice(250),
        spacer(side, &[GUIDED, INFORMED, REVERSED]).share(2.0).first_slice(700),
        houdini(side, Houdini::from_goal()).share(0.5),
    ];
    jobs.map(|job| job.form(Form::Inlined))
}

/// For other games, where clauses cover what is left once other engines have bounded the rest.
pub(super) fn supporting() -> impl Iterator<Item = Job> {
    Side::BOTH.into_iter().flat_map(|side| {
        [
            ground(side),
            unfold(side).share(0.3),
            spacer(side, &[INFORMED, REVERSED, GUIDED]).share(0.5).first_slice(300),
            houdini(side, Houdini::from_goal()).share(0.2),
            houdini(side, Houdini::from_facts()).share(0.2),
        ]
    })
}
