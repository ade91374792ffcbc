//! `get-unsat-core` and `get-unsat-assumptions`. A premise is left out only after a checked `unsat` without it.

use super::{Answer, Response, Session};
use crate::base::Work;
use crate::evidence::Means;
use crate::formats::Asked;
use crate::kernel::Set;
use crate::portfolio::Solver;
use crate::syntax::{Error, Sexpr};
use std::time::Instant;

/// For one check of whether a core can do without some premises.
const CORE_CHECK: Work = Work(2000);

impl Answer {
    fn is_unsatisfiable(&self) -> bool {
        let asked = self.question.asked;
        matches!(asked, Asked::Satisfiability | Asked::Consistency) && asked.word(self.is_valid()) == "unsat"
    }
}

impl Session {
    /// Tries to leave out halves of these premises, then quarters, and so on. A limit only makes the core larger.
    pub(super) fn core(&self, premises: Vec<(usize, String)>, command: &Sexpr) -> Result<Vec<Response>, Error> {
        if !self.current_answer(command)?.is_unsatisfiable() {
            return Err(command.error("there is a core only after unsat to check-sat"));
        }
        let (mut dropped, mut size) = (Set::default(), premises.len());
        self.supervised(Instant::now(), |stop| {
            let means = Means { solvers: self.solver.solvers(), settings: &self.options.settings, stop };
            while size > 0 {
                let kept = Vec::from_iter(
                    premises.iter().map(|premise| premise.0).filter(|position| !dropped.contains(position)),
                );
                for chunk in kept.chunks(size).take_while(|_| stop.check().is_ok()) {
                    let fewer = dropped.iter().chain(chunk).copied().collect();
                    if self.is_unsatisfiable_without(&fewer, means) {
                        dropped = fewer;
                    }
                }
                size /= 2;
            }
        });
        let kept = premises.into_iter().filter(|(position, _)| !dropped.contains(position));
        Ok(super::list(kept.map(|(_, text)| text)))
    }

    fn is_unsatisfiable_without(&self, dropped: &Set<usize>, means: Means) -> bool {
        let (solver, stop) = (Solver::new(means.solvers.clone()), means.stop.with_budget(CORE_CHECK));
        let question = self.context.last_check_without(dropped);
        question.is_ok_and(|question| Answer::find(question, &solver, means.settings, &stop).is_unsatisfiable())
    }
}
