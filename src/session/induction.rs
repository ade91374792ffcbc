//! `check-inductive`, and the invariants that later checks are offered.

use super::{Answer, Failure, Session};
use crate::base::{Stop, Work};
use crate::evidence::{self, Run};
use crate::formats::temporal::{Action, Induction, Invariant};
use crate::formats::{Asked, Question};
use crate::kernel::{Problem, Term};
use crate::syntax::quote_symbol;
use std::sync::Arc;
use std::time::Duration;

/// The most for one conjunct and one action, so that one which is undecidable does not hide the others.
const LONGEST_PART: Duration = Duration::from_secs(30);
/// For finding which of the user's invariants hold.
const SIFTING: Work = Work(1000);

/// Why some invariants are not inductive.
#[derive(Default)]
pub struct Breaches {
    /// Each conjunct, with the action that breaks it or `start`.
    names: Vec<[Arc<str>; 2]>,
    /// One of the smallest, with the instance that it is in.
    pub smallest: Option<(Run, Arc<Problem>)>,
}

impl Breaches {
    pub(super) fn announcement(&self) -> String {
        let entry = |[conjunct, action]: &[Arc<str>; 2]| {
            format!(" (fails {} {})", quote_symbol(conjunct), quote_symbol(action))
        };
        format!("(not-inductive{})", String::from_iter(self.names.iter().map(entry)))
    }
}

pub(super) fn step_name(step: Option<&Action>) -> Arc<str> {
    step.map_or("start".into(), |action| action.name.clone())
}

fn elements(problem: &Problem) -> usize {
    problem.vocabulary.sizes.values().sum()
}

impl Session {
    /// Completes the answer that the invariants are not inductive.
    pub(super) fn add_breaches(&self, answer: &mut Answer, induction: &Arc<Induction>, stop: &Stop) {
        let mut found: Vec<(usize, usize, Answer)> = Vec::new();
        for (number, step) in induction.steps().enumerate() {
            if self.answer_part(induction, step, &induction.conjunction(), stop).is_valid() == Some(true) {
                continue;
            }
            for (position, invariant) in induction.invariants.iter().enumerate() {
                let is_untouched = step.is_some_and(|action| {
                    invariant.formula.substitute(&induction.system.variables, &action.updates) == invariant.formula
                });
                let part = (!is_untouched).then(|| self.answer_part(induction, step, &invariant.formula, stop));
                found.extend(part.filter(|part| part.is_valid() == Some(false)).map(|part| (position, number, part)));
            }
        }
        found.sort_by_key(|&(position, number, _)| (position, number));
        let names = found
            .iter()
            .map(|&(position, number, _)| {
                [induction.invariants[position].name.clone(), step_name(induction.steps().nth(number).flatten())]
            })
            .collect();
        match found.iter().min_by_key(|(.., part)| elements(&part.question.problem)) {
            Some((position, number, part)) => {
                answer.breaches = Some(Breaches { names, smallest: self.breaking_step(part, *position, *number, stop) })
            }
            None => answer.verdict = Err(Failure::of_limits(stop).unwrap_or(Failure::Incomplete)),
        }
    }

    pub(super) fn answer_part(
        &self,
        induction: &Arc<Induction>,
        step: Option<&Action>,
        formula: &Term,
        stop: &Stop,
    ) -> Answer {
        let question = Question {
            induction: Some(induction.clone()),
            ..Question::new(induction.problem_for(step, formula), Asked::Validity)
        };
        let share = stop.remaining().map_or(LONGEST_PART, |left| LONGEST_PART.min(left / 2));
        Answer::find(question, &self.solver, &self.options.settings, &stop.within(share))
    }

    fn breaking_step(&self, part: &Answer, conjunct: usize, step: usize, stop: &Stop) -> Option<(Run, Arc<Problem>)> {
        let (induction, problem) = (part.question.induction.as_ref()?, &part.question.problem);
        let values = part.counterexample(&self.solver, &self.options.settings, stop).ok()?;
        let run =
            evidence::breaking_step(induction, induction.steps().nth(step)?, &induction.invariants[conjunct], &values)?;
        Some((run, problem.clone()))
    }

    /// Offers a property those of its system's invariants over numbers and Booleans that keep each other.
    /// The engines for protocols take all of them, and sift them themselves.
    pub(super) fn offer_invariants(&self, question: &mut Question, stop: &Stop) {
        let (Some(induction), Some(translation)) = (&question.induction, &question.translation) else { return };
        if crate::logic::needs_instances(&question.problem) {
            return;
        }
        let mut plain = Induction::clone(induction);
        plain.invariants.retain(|invariant| !invariant.formula.has_theory() && !invariant.formula.has_quantifiers());
        let kept = self.sifted(plain, &stop.apart().with_budget(SIFTING));
        if !kept.invariants.is_empty() {
            let variables = &kept.system.variables;
            let earlier = question
                .inherited
                .first()
                .map(|claim| claim.region.substitute(&claim.params[..variables.len()], variables));
            let region = crate::formats::terms::conjunction(earlier.iter().chain([&kept.conjunction()]));
            question.inherited = translation.region_claims(region, &question.problem);
        }
    }

    /// With just those of its invariants that are proved to keep each other.
    pub(super) fn sifted(&self, mut kept: Induction, stop: &Stop) -> Induction {
        loop {
            let is_kept = |invariant: &&Invariant| {
                let question =
                    Question::new(kept.problem_keeping(&invariant.formula, &Term::bool(true)), Asked::Validity);
                Answer::find(question, &self.solver, &self.options.settings, stop).is_valid() == Some(true)
            };
            let invariants = Vec::from_iter(kept.invariants.iter().filter(is_kept).cloned());
            if invariants.len() == kept.invariants.len() {
                return kept;
            }
            kept.invariants = invariants;
        }
    }
}
