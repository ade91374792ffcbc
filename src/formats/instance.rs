//! A question about an instance of its problem, in which each declared sort is an enumeration.
//!
//! Evidence for a refuted instance is about that, so all that leads back to the user's terms is restated too.

use super::Question;
use super::horn::{HornClause, NumberedClause};
use super::temporal::{Action, Induction, Invariant, Move, Role, System, Translation};
use crate::kernel::{Instance, Problem, Term};
use std::sync::Arc;

impl Question {
    pub fn on_instance(&self, instance: &Instance) -> Question {
        let restater = Restater(instance);
        let clause = |numbered: &NumberedClause| NumberedClause {
            clause: restater.clause(&numbered.clause),
            ..numbered.clone()
        };
        Question {
            problem: instance.problem().clone(),
            clauses: self.clauses.iter().map(clause).collect(),
            translation: self.translation.as_ref().map(|own| Arc::new(restater.translation(own))),
            induction: self.induction.as_ref().map(|own| Arc::new(restater.induction(own))),
            suggestions: Vec::new(),
            inherited: Vec::new(),
            safety: None,
            ..self.clone()
        }
    }
}

struct Restater<'a>(&'a Instance);

impl Restater<'_> {
    fn terms(&self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.0.term(term)).collect()
    }

    fn clause(&self, clause: &HornClause) -> HornClause {
        let head = clause.head.as_ref().map(|(pred, args)| (*pred, self.terms(args)));
        HornClause { vars: self.terms(&clause.vars), body: self.0.term(&clause.body), head }
    }

    fn base(&self, base: &Problem) -> Problem {
        let mut restated = Problem { goal: Term::bool(true), ..Problem::clone(self.0.problem()) };
        restated.equations.retain(|pred, _| base.equations.contains_key(pred));
        restated
    }

    fn system(&self, system: &System) -> Arc<System> {
        let action = |own: &Action| Action {
            params: self.terms(&own.params),
            fair_for: self.terms(&own.fair_for),
            guard: self.0.term(&own.guard),
            updates: self.terms(&own.updates),
            ..own.clone()
        };
        Arc::new(System {
            variables: self.terms(&system.variables),
            initial: self.0.term(&system.initial),
            inputs: self.terms(&system.inputs),
            actions: system.actions.iter().map(action).collect(),
            ..system.clone()
        })
    }

    fn translation(&self, translation: &Translation) -> Translation {
        let restated = |own: &Move| Move {
            action: own.action.clone(),
            shown: self.terms(&own.shown),
            formula: self.0.term(&own.formula),
        };
        let role = |own: &Role| Role {
            part: own.part.clone(),
            successors: own.successors.clone(),
            moves: own.moves.iter().map(restated).collect(),
        };
        Translation {
            system: self.system(&translation.system),
            base: self.base(&translation.base),
            roles: translation.roles.iter().map(|(&pred, own)| (pred, role(own))).collect(),
            property: None,
            invariant: translation.invariant,
        }
    }

    fn induction(&self, induction: &Induction) -> Induction {
        let invariant = |own: &Invariant| Invariant { name: own.name.clone(), formula: self.0.term(&own.formula) };
        Induction {
            system: self.system(&induction.system),
            base: self.base(&induction.base),
            invariants: induction.invariants.iter().map(invariant).collect(),
        }
    }
}
