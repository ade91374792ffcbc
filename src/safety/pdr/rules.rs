//! Clauses in the form that a solver holds: each call has fixed variables, so that a lemma is asserted once for all rules.

use crate::base::lock;
use crate::logic::{Map, Model, Set, Sort, Substitution, Term};
use crate::model::clauses::{Clause, PerRelation, RelationId};
use std::sync::{Arc, Mutex};

/// A copy of a relation's parameters. A rule's nth call of that relation has the nth copy.
pub(super) struct Premise {
    pub relation: RelationId,
    /// The copy of each parameter.
    pub vars: Map<Term, Term>,
    /// Switches on the relation's frames for these variables.
    pub is_framed: Term,
    renaming: Mutex<Substitution>,
}

/// A clause, whose constraint is over the head's parameters, the premises' variables and locals.
pub(super) struct Rule {
    pub head: RelationId,
    pub premises: Vec<Arc<Premise>>,
    pub constraint: Term,
    /// All of the three kinds.
    pub vars: Vec<Term>,
    /// Switches on the constraint.
    pub holds: Term,
    /// Switches on the constraint and the frames of all premises.
    pub fires: Term,
}

pub(super) struct Relation {
    pub params: Vec<Term>,
    pub rules: Vec<Arc<Rule>>,
    /// Says that one of the rules fires.
    pub is_derived: Term,
    copies: Vec<Arc<Premise>>,
    /// How many of the copies its own rules use.
    recursive_calls: usize,
}

/// The clauses' own relations, followed by the parts of goals.
pub(super) struct Rules {
    relations: PerRelation<Relation>,
    first_goal: RelationId,
}

pub(super) fn switch(name: &str) -> Term {
    Term::var(name, Sort::Bool)
}

impl Premise {
    fn new(relation: RelationId, params: &[Term]) -> Premise {
        let vars = Map::from_iter(params.iter().map(|param| (param.clone(), param.fresh_copy())));
        let renaming = Mutex::new(vars.clone().into_iter().collect());
        Premise { relation, vars, is_framed: switch("framed"), renaming }
    }

    /// A formula over the relation's parameters, said of this copy.
    pub fn at(&self, formula: &Term) -> Term {
        lock(&self.renaming).apply(formula)
    }

    /// From this copy back to the parameters.
    pub fn way_back(&self) -> Substitution {
        self.vars.iter().map(|(param, var)| (var.clone(), param.clone())).collect()
    }

    /// The values that the model has for this copy, as those of the parameters.
    pub fn state_in(&self, model: &Model) -> Model {
        self.vars.iter().filter_map(|(param, var)| Some((param.clone(), model.get(var)?.clone()))).collect()
    }
}

impl Relation {
    fn new(params: Vec<Term>) -> Relation {
        Relation { params, rules: Vec::new(), is_derived: switch("derived"), copies: Vec::new(), recursive_calls: 0 }
    }

    /// The premises by which it calls itself.
    pub fn recursive_premises(&self) -> &[Arc<Premise>] {
        &self.copies[..self.recursive_calls]
    }
}

impl Rules {
    pub fn new(params: &PerRelation<Vec<Term>>) -> Rules {
        Rules { relations: params.iter().cloned().map(Relation::new).collect(), first_goal: params.next_idx() }
    }

    pub fn add_goal(&mut self) -> RelationId {
        self.relations.push(Relation::new(Vec::new()))
    }

    pub fn add(&mut self, head: RelationId, clause: &Clause) -> Arc<Rule> {
        let mut calls: Map<RelationId, usize> = Map::default();
        let mut premises = Vec::new();
        for call in &clause.body {
            let (count, callee) = (calls.entry(call.relation).or_default(), &mut self.relations[call.relation]);
            if *count == callee.copies.len() {
                callee.copies.push(Arc::new(Premise::new(call.relation, &callee.params)));
            }
            premises.push(callee.copies[*count].clone());
            *count += 1;
        }
        let relation = &mut self.relations[head];
        let constraint = with_arguments_passed(clause, &premises, &relation.params);
        let mut vars = constraint.free_vars();
        vars.extend(premises.iter().flat_map(|premise| premise.vars.values()).chain(&relation.params).cloned());
        let (vars, holds, fires) = (Vec::from_iter(vars), switch("holds"), switch("fires"));
        let rule = Arc::new(Rule { head, premises, constraint, vars, holds, fires });
        relation.recursive_calls = relation.recursive_calls.max(calls.get(&head).copied().unwrap_or(0));
        relation.rules.push(rule.clone());
        rule
    }

    /// All rules of the clauses' own relations, and those of these parts of a goal.
    pub fn with_goals(&self, goals: impl Iterator<Item = RelationId>) -> Vec<Arc<Rule>> {
        let relations = self.relations[..self.first_goal].iter().chain(goals.map(|goal| &self[goal]));
        relations.flat_map(|relation| &relation.rules).cloned().collect()
    }
}

impl std::ops::Index<RelationId> for Rules {
    type Output = Relation;

    fn index(&self, relation: RelationId) -> &Relation {
        &self.relations[relation]
    }
}

/// The clause's constraint, and that the premises' variables hold its arguments. A local that is an argument is renamed.
fn with_arguments_passed(clause: &Clause, premises: &[Arc<Premise>], params: &[Term]) -> Term {
    let params = Set::from_iter(params);
    let (mut renamed, mut parts) = (Map::default(), vec![clause.constraint.clone()]);
    for (premise, call) in premises.iter().zip(&clause.body) {
        for (var, arg) in premise.vars.values().zip(&call.args) {
            if arg.is_var() && arg.sort() == var.sort() && !params.contains(arg) && !renamed.contains_key(arg) {
                renamed.insert(arg.clone(), var.clone());
            } else {
                parts.push(var.equals(arg));
            }
        }
    }
    Substitution::from_iter(renamed).apply(&Term::and(parts)).nnf()
}
