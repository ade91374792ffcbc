//! The part of the lineup that reads a game as Horn clauses.

use super::Engine;
use super::schedule::{Form, Job};
use super::shape::Shape;
use crate::engines::{Direct, Equational, Ground, Houdini, Spacer, Tuning, Unfold};

const PLAIN: Tuning = Tuning { global: false, lemmas: false, reversed: false };
const GUIDED: Tuning = Tuning { global: true, lemmas: true, reversed: false };
const INFORMED: Tuning = Tuning { global: false, lemmas: true, reversed: false };
const REVERSED: Tuning = Tuning { global: true, lemmas: true, reversed: true };

/// Whether the problem is a set of Horn clauses, however it was written.
pub(super) fn is_horn(shape: &Shape) -> bool {
    shape.is_safety(true) && !shape.prover_picks
}

/// A job's side is the one that derives.
pub(super) fn jobs(shape: &Shape) -> Vec<Job> {
    let spacer = |valid, tunings: &[Tuning]| Job::new(Some(Engine::Spacer), valid, Spacer::new(tunings));
    let houdini = |valid, search| Job::new(Some(Engine::Houdini), valid, search);
    let unfold = |valid| Job::new(Some(Engine::Unfold), valid, Unfold::default());
    let mut jobs = Vec::new();
    if is_horn(shape) {
        jobs.push(spacer(false, &[PLAIN]).form(Form::Inlined).share(4.0).first_slice(3000));
        jobs.push(Job::new(None, true, Direct).form(Form::Inlined).share(0.2).first_slice(300));
        jobs.push(houdini(false, Houdini::from_facts()).share(2.0).first_slice(400));
        jobs.push(unfold(false).share(0.7).first_slice(200));
        jobs.push(spacer(false, &[GUIDED, INFORMED, REVERSED]).share(2.0).first_slice(800));
        jobs.push(houdini(false, Houdini::from_goal()).share(0.5));
        if std::env::var("SIMP").is_err() {
            jobs.iter_mut().for_each(|job| job.form = Form::Inlined);
        }
    } else {
        for valid in [true, false] {
            jobs.push(Job::new(Some(Engine::Unfold), valid, Ground::default()).share(0.1).first_slice(20));
            jobs.push(unfold(valid).share(0.3));
            jobs.push(spacer(valid, &[INFORMED, REVERSED, GUIDED]).share(0.5).first_slice(300));
            jobs.push(houdini(valid, Houdini::from_goal()).share(0.2));
            jobs.push(houdini(valid, Houdini::from_facts()).share(0.2));
        }
    }
    jobs.push(Job::new(Some(Engine::Equational), true, Equational::default()).form(Form::Plain).share(0.2));
    jobs
}
