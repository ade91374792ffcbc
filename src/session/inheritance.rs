//! The invariants that properties of a system have proved, which its later properties are offered.

use super::Answer;
use crate::formats::Question;
use crate::formats::temporal::System;
use crate::kernel::{Literal, Op, Term};
use std::sync::Arc;

/// So that a long session does not grow.
const MOST_INVARIANTS: usize = 8;

#[derive(Default)]
pub(super) struct Inheritance {
    system: Option<Arc<System>>,
    /// Over the system's variables.
    invariants: Vec<Term>,
}

impl Inheritance {
    pub fn offer_to(&self, question: &mut Question) {
        let Some(translation) = &question.translation else { return };
        if self.invariants.is_empty() || self.system.as_ref() != Some(&translation.system) {
            return;
        }
        question.inherited =
            translation.region_claims(Term::of(Op::And, self.invariants.iter().cloned()), &question.problem);
    }

    /// Where a leading `always` was proved is closed under the system's steps.
    pub fn learn_from(&mut self, answer: &Answer) {
        let (Some(translation), Ok(verdict)) = (&answer.question.translation, &answer.verdict) else { return };
        let literal = translation.invariant.filter(|_| verdict.is_valid()).map(|pred| Literal { pred, positive: true });
        let claims = Vec::from_iter(verdict.witness().claims.iter().filter(|claim| Some(claim.literal) == literal));
        if claims.is_empty() || claims.iter().any(|claim| !claim.ghosts.is_empty() || claim.region.is_false()) {
            return;
        }
        if self.system.as_ref() != Some(&translation.system) {
            *self = Inheritance { system: Some(translation.system.clone()), invariants: Vec::new() };
        }
        let regions = claims.iter().map(|claim| claim.region.substitute(&claim.params, &translation.system.variables));
        self.invariants.insert(0, Term::of(Op::Or, regions));
        self.invariants.truncate(MOST_INVARIANTS);
    }
}
