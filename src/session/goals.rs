//! `check-goals`: a verdict for each named goal of Horn clauses.
//!
//! The goals are first asked together, since one model then settles them all. After that each is asked alone. All these
//! checks have the same equations, so each starts from what the earlier ones have proved.

use super::{Answer, Response, Session};
use crate::base::Stop;
use crate::kernel::Set;
use crate::syntax::{Error, Sexpr};
use std::time::Instant;

impl Session {
    pub(super) fn check_goals(&mut self, command: &Sexpr) -> Result<Vec<Response>, Error> {
        let (goals, together) = self.context.named_goals(command)?;
        let alone =
            |position: usize| Set::from_iter(goals.iter().map(|goal| goal.0).filter(|&other| other != position));
        let questions = goals.iter().map(|(position, _)| self.context.check_without(&alone(*position)));
        let verdicts = self.supervised(Instant::now(), |stop| {
            let holds = |question, checks_left| {
                Answer::find(question, &self.solver, &self.options.settings, &share(stop, checks_left)).is_valid()
            };
            match holds(together, goals.len().min(2)) {
                known if known == Some(true) || goals.len() == 1 => Ok(vec![known; goals.len()]),
                _ => {
                    questions.zip((1..=goals.len()).rev()).map(|(question, left)| Ok(holds(question?, left))).collect()
                }
            }
        })?;
        let entry = |((_, name), holds): (&(usize, String), _)| {
            format!("({name} {})", crate::formats::Asked::Satisfiability.word(holds))
        };
        Ok(super::list(["goals".to_owned()].into_iter().chain(goals.iter().zip(verdicts).map(entry))))
    }
}

/// An even part of the time that is left.
fn share(stop: &Stop, checks: usize) -> Stop {
    stop.remaining().map_or_else(|| stop.child(), |left| stop.within(left.div_f64(checks as f64)))
}
