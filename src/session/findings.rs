//! What a search without a verdict has learnt. Its invariants are proved before they are shown.

use super::induction::step_name;
use super::{Answer, Session};
use crate::base::{Stop, Work};
use crate::explain;
use crate::formats::temporal::{Induction, Invariant, Translation};
use crate::kernel::{Problem, Set, Substitution, Term};
use std::sync::Arc;

/// For proving the invariants, and as much for finding a step that resists.
const CONFIRMATION: Work = Work(700);
const MOST_INVARIANTS: usize = 12;

impl Session {
    pub(super) fn learnt(&self, answer: &Answer) -> Vec<String> {
        let mut lines = explain::search_extent(&answer.findings);
        let (Some(induction), Some(translation)) = (&answer.question.induction, &answer.question.translation) else {
            return lines;
        };
        let mut renaming = as_system_variables(&answer.question.problem, translation);
        let is_about_state = |formula: &Term| {
            Term::free_vars([formula])
                .iter()
                .all(|var| induction.system.variables.contains(var) || induction.base.constants.contains(var))
        };
        let mut lemmas = Vec::from_iter(
            Set::from_iter(renaming.apply_all(&answer.findings.lemmas)).into_iter().filter(is_about_state),
        );
        lemmas.sort_by_key(Term::size);
        let mut all = Induction::clone(induction);
        all.invariants
            .extend(lemmas.into_iter().take(MOST_INVARIANTS).map(|formula| Invariant { name: "".into(), formula }));
        let proved = self.briefly(|means| Ok(self.sifted(all, &means.stop.with_budget(CONFIRMATION))));
        let proved = proved.unwrap_or_else(|| Induction { invariants: Vec::new(), ..Induction::clone(induction) });
        let found = proved.invariants.iter().filter(|own| own.name.is_empty()).map(|own| own.formula.clone());
        lines.extend(explain::proved_invariants(super::invariant::commands(induction, &Vec::from_iter(found))));
        if let Some(safety) = &answer.question.safety {
            let resisting =
                self.briefly(|means| Ok(self.step_that_breaks(proved, safety, &means.stop.with_budget(CONFIRMATION))));
            lines.extend(resisting.flatten().map(|step| explain::resisting_step(&step)));
        }
        let action =
            answer.findings.unranked_step.and_then(|number| Some(induction.system.steps().get(number)?.name.clone()));
        lines.extend(explain::ranking_attempt(
            &renaming.apply_all(&answer.findings.ranking),
            action.as_deref(),
            &induction.system,
        ));
        lines
    }

    fn step_that_breaks(&self, mut proved: Induction, safety: &Term, stop: &Stop) -> Option<Arc<str>> {
        proved.invariants.push(Invariant { name: "".into(), formula: safety.clone() });
        let proved = Arc::new(proved);
        let breaking =
            proved.steps().find(|&step| self.answer_part(&proved, step, safety, stop).is_valid() == Some(false));
        breaking.map(step_name)
    }
}

/// For the leading parameters of a property's equations.
fn as_system_variables(problem: &Problem, translation: &Translation) -> Substitution {
    let pairs = translation
        .roles
        .keys()
        .flat_map(|pred| problem.equations[pred].params.iter().zip(&translation.system.variables));
    let (params, variables): (Vec<Term>, Vec<Term>) =
        pairs.map(|(param, variable)| (param.clone(), variable.clone())).unzip();
    Substitution::new(&params, &variables)
}
