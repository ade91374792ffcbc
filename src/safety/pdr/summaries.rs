//! States that are known to be derivable, and the way from them to a derivation.

use super::HornPdr;
use super::rules::{Premise, Rule};
use crate::arith::project::project_onto;
use crate::arith::unspecified_value;
use crate::base::Halt;
use crate::logic::{Map, Model, Set, Term, Value};
use crate::model::clauses::{Fact, RelationId};
use index_vec::IndexVec;
use std::sync::Arc;

index_vec::define_index_type! {
    /// A summary comes after those that it rests on.
    pub(super) struct SummaryId = u32;
}

/// The rule derives every state of the region from some states in the summaries of its premises.
struct Summary {
    region: Term,
    rule: Arc<Rule>,
    premises: Vec<SummaryId>,
}

#[derive(Default)]
pub(super) struct Summaries {
    all: IndexVec<SummaryId, Summary>,
    by_relation: Map<RelationId, Vec<SummaryId>>,
}

impl Summaries {
    fn of(&self, premise: &Premise) -> impl Iterator<Item = SummaryId> {
        self.by_relation.get(&premise.relation).into_iter().flatten().copied()
    }

    pub fn at(&self, premise: &Premise, summary: SummaryId) -> Term {
        premise.at(&self.all[summary].region)
    }

    /// That the premise is in some summary.
    pub fn any_at(&self, premise: &Premise) -> Term {
        Term::or(self.of(premise).map(|summary| self.at(premise, summary)))
    }

    /// The oldest that has the premise's state, and so tends to give the shortest derivation.
    pub fn containing(&self, premise: &Premise, model: &Model) -> Option<SummaryId> {
        self.of(premise).find(|&summary| model.truth(&self.at(premise, summary)) == Some(true))
    }

    fn regions(&self, rule: &Rule, premises: &[SummaryId]) -> Vec<Term> {
        rule.premises.iter().zip(premises).map(|(premise, &summary)| self.at(premise, summary)).collect()
    }
}

impl HornPdr {
    /// Notes what the rule derives from these summaries, around a model of them.
    pub(super) fn summarise(
        &mut self,
        rule: Arc<Rule>,
        premises: Vec<SummaryId>,
        model: &Model,
    ) -> Result<SummaryId, Halt> {
        let firing = Term::and(self.summaries.regions(&rule, &premises).into_iter().chain([rule.constraint.clone()]));
        let params = Set::from_iter(&self.rules[rule.head].params);
        let region = Term::and(project_onto(&firing, |var| params.contains(var), model).ok_or_else(unspecified_value)?);
        let head = rule.head;
        let summary = self.summaries.all.push(Summary { region, rule, premises });
        self.summaries.by_relation.entry(head).or_default().push(summary);
        Ok(summary)
    }

    /// The facts from which a summary of the goal follows, premises first.
    pub(super) fn derivation(&mut self, goal: SummaryId) -> Result<Vec<Fact>, Halt> {
        let mut needed: Set<(SummaryId, Vec<Value>)> = Set::from_iter([(goal, Vec::new())]);
        let mut explained = 0;
        while let Some((summary, values)) = needed.get_index(explained) {
            let Summary { rule, premises, .. } = &self.summaries.all[*summary];
            let (rule, premises) = (rule.clone(), premises.clone());
            let mut conditions = self.summaries.regions(&rule, &premises);
            let params = &self.rules[rule.head].params;
            conditions.push(Term::and(params.iter().zip(values).map(|(param, value)| param.equals(&value.to_term()))));
            let model = self.instance(&rule, conditions, 0)?;
            let model = model.ok_or_else(|| Halt::GaveUp("a projection was too wide".into()))?;
            let values_of = |premise: &Arc<Premise>| premise.state_in(&model).0.into_values().collect();
            needed.extend(premises.into_iter().zip(rule.premises.iter().map(values_of)));
            explained += 1;
        }
        let mut needed = Vec::from_iter(needed.into_iter().skip(1));
        needed.sort_by_key(|(summary, _)| *summary);
        Ok(needed.into_iter().map(|(summary, values)| (self.summaries.all[summary].rule.head, values)).collect())
    }
}
