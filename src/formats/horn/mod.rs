//! Horn clauses as equations.
//!
//! A relation becomes the least predicate "this fact is derivable":
//! `P(x) =mu OR over the clauses with head P(t): exists y. x = t and body`.
//! The goal says that no clause without a head fires, so valid means `sat`.

mod clauses;
mod model;

pub use clauses::{HornClause, clauses, negates_premise, rule_with_negation};
pub use model::{model, with_running_totals};

use super::terms::{calls, conjunction, variables};
use crate::kernel::{Equation, Fixpoint, Kind, Map, Op, Pred, Problem, Quantifier, Set, Sort, Term};
use std::sync::Arc;

/// A predicate that clauses constrain.
#[derive(Clone)]
pub struct Relation {
    pub name: Arc<str>,
    pub sorts: Vec<Sort>,
}

/// A clause, and the command that it comes from.
#[derive(Clone, Debug)]
pub struct NumberedClause {
    pub clause: HornClause,
    /// Among the `assert` and `rule` commands in scope, from 1. `None` for a `query`.
    pub number: Option<usize>,
    pub name: Option<Arc<str>>,
}

/// Every relation gets an equation, even one that no clause mentions.
pub fn problem<'a>(relations: &Map<Pred, Relation>, clauses: impl IntoIterator<Item = &'a HornClause>) -> Problem {
    let mut by_head: Map<Pred, Vec<(&HornClause, &[Term])>> =
        relations.keys().map(|&pred| (pred, Vec::new())).collect();
    let mut never_fire = Vec::new();
    for clause in clauses {
        match &clause.head {
            Some((pred, args)) => by_head[pred].push((clause, args)),
            None => never_fire.push(exists_used(&clause.vars, clause.body.clone()).negation()),
        }
    }
    let equation = |(&pred, relation): (&Pred, &Relation)| {
        let params = parameters(pred, relation, &by_head[&pred]);
        let body = Term::of(Op::Or, by_head[&pred].iter().map(|(clause, args)| derivation(clause, args, &params)));
        (pred, Equation { name: relation.name.clone(), fixpoint: Fixpoint::Least, params, body })
    };
    let equations = relations.iter().map(equation).collect();
    Problem::closed(equations, Term::of(Op::And, never_fire))
}

/// Named after the variables in its own clauses, which makes models easier to read.
fn parameters(pred: Pred, relation: &Relation, heads: &[(&HornClause, &[Term])]) -> Vec<Term> {
    let recursive_calls = heads.iter().flat_map(|(clause, _)| calls(&clause.body)).filter(|call| call.0 == pred);
    let uses: Vec<&[Term]> = heads.iter().map(|head| head.1).chain(recursive_calls.map(|call| call.1)).collect();
    let mut taken = Set::default();
    let parameter = |(index, &sort): (usize, &Sort)| {
        let mut written = uses.iter().map(|args| &args[index]);
        match written.find(|arg| arg.is_var() && taken.insert(arg.name())) {
            Some(var) => Term::var(var.name(), sort),
            None => Term::var(format!("x{}", index + 1), sort),
        }
    };
    relation.sorts.iter().enumerate().map(parameter).collect()
}

/// That the clause derives its head with `params` as the arguments.
fn derivation(clause: &HornClause, args: &[Term], params: &[Term]) -> Term {
    let (own, mut renamed) = (Set::from_iter(&clause.vars), Map::default());
    let mut conditions = vec![clause.body.clone()];
    for (arg, param) in args.iter().zip(params) {
        if arg.is_var() && own.contains(arg) && !renamed.contains_key(arg) {
            renamed.insert(arg.clone(), param.clone());
        } else {
            conditions.push(Term::of(Op::Equal, [param.clone(), arg.clone()]));
        }
    }
    let (old, new): (Vec<Term>, Vec<Term>) = renamed.into_iter().unzip();
    exists_used(&clause.vars, conjunction(&conditions).substitute(&old, &new))
}

/// The negation, with no `not` before a constant or another `not`.
fn complement(formula: &Term) -> Term {
    match formula.kind() {
        Kind::Bool(value) => Term::bool(!value),
        Kind::Apply(Op::Not, inner) => inner[0].clone(),
        _ => formula.negation(),
    }
}

fn exists_used(vars: &[Term], body: Term) -> Term {
    let used = variables([&body]);
    Term::bind(Quantifier::Exists, vars.iter().filter(|var| used.contains(*var)).cloned().collect(), body)
}
