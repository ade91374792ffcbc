//! Signs that a system does not do what its author meant. Each is a property of its own, checked within a small budget.

use super::{Means, Slip, Subject, run, trace};
use crate::formats::temporal::{Action, Operators, Runs, System, Translation, translate};
use crate::kernel::{Quantifier, Term, Verdict};
use std::sync::Arc;

/// How many of a system's actions are tested for whether they are ever enabled.
const MOST_TESTED_ACTIONS: usize = 64;

pub fn system_slips(verdict: &Verdict, translation: &Translation, means: Means) -> Vec<Slip> {
    let (system, checker) = (&translation.system, Checker { translation, means });
    let holds = |outcome: Option<(Verdict, Translation)>| outcome.is_some_and(|(verdict, _)| verdict.is_valid());
    if verdict.is_valid() && holds(checker.check(system.runs, |_| Term::bool(false))) {
        return vec![Slip::NoRun];
    }
    let mut slips = Vec::from_iter(checker.deadlock());
    slips.extend((verdict.is_valid() && checker.fails_with_stuttering()).then_some(Slip::ForcedStep));
    for action in system.actions.iter().take(MOST_TESTED_ACTIONS) {
        let is_enabled = Term::bind(Quantifier::Exists, system.inputs.clone(), action.is_enabled());
        if holds(checker.check(Runs::Any, |operators| operators.always(is_enabled.negation()))) {
            slips.push(Slip::NeverEnabled(action.name.clone()));
        }
    }
    slips
}

struct Checker<'a> {
    translation: &'a Translation,
    means: Means<'a>,
}

impl Checker<'_> {
    fn check(&self, runs: Runs, property: impl FnOnce(&mut Operators) -> Term) -> Option<(Verdict, Translation)> {
        let (system, mut operators) =
            (System { runs, ..System::clone(&self.translation.system) }, Operators::default());
        let property = property(&mut operators);
        let (problem, translation) = translate(Arc::new(system), &property, operators, self.translation.base.clone());
        Some((self.means.solve_briefly(problem)?, translation))
    }

    /// Whether the property fails once a step may change nothing.
    fn fails_with_stuttering(&self) -> bool {
        let Translation { system, base, property: Some((property, operators)), .. } = self.translation else {
            return false;
        };
        let is_all_fair = system.actions.iter().all(|action| action.fairness.is_some());
        if system.runs != Runs::Stuttering || is_all_fair || operators.always_asked(property).is_some() {
            return false;
        }
        let mut system = System::clone(system);
        system.actions.push(Action::new("stutter", Vec::new(), Term::bool(true), system.variables.clone()));
        let (problem, _) = translate(Arc::new(system), property, operators.clone(), base.clone());
        self.means.solve_briefly(problem).is_some_and(|verdict| !verdict.is_valid())
    }

    fn deadlock(&self) -> Option<Slip> {
        let can_move = self.translation.system.can_move();
        let (verdict, translation) = self.check(Runs::Any, |operators| operators.always(can_move))?;
        let way_there =
            trace(Some(&verdict).filter(|verdict| !verdict.is_valid())?, 0, Subject::Locations, self.means).ok()?;
        Some(Slip::Deadlock(run(&way_there, &translation, self.means).ok()?.last_state()))
    }
}
