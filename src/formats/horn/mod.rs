//! Horn clauses as equations.
//!
//! A relation becomes the least predicate "this fact is derivable":
//! `P(x) =mu OR over the clauses with head P(t): exists y. x = t and body`.
//! The goal says that no clause without a head fires, so valid means `sat`.

mod clauses;

pub use clauses::{Clause, clauses};

use crate::logic::{Equation, Fixpoint, Map, Pred, Problem, Set, Sort, Substitution, Term};
use std::sync::Arc;

/// A predicate that clauses constrain.
#[derive(Clone)]
pub struct Relation {
    pub name: Arc<str>,
    pub sorts: Vec<Sort>,
}

/// Every relation gets an equation, even one that no clause mentions.
pub fn problem<'a>(relations: &Map<Pred, Relation>, clauses: impl IntoIterator<Item = &'a Clause>) -> Problem {
    let mut by_head: Map<Pred, Vec<(&Clause, &[Term])>> = relations.keys().map(|&pred| (pred, Vec::new())).collect();
    let mut never_fire = Vec::new();
    for clause in clauses {
        match &clause.head {
            Some((pred, args)) => by_head[pred].push((clause, args)),
            None => never_fire.push(!exists_used(&clause.vars, clause.body.clone())),
        }
    }
    let equation = |(&pred, relation): (&Pred, &Relation)| {
        let params = parameters(pred, relation, &by_head[&pred]);
        let body = Term::or(by_head[&pred].iter().map(|(clause, args)| derivation(clause, args, &params)));
        (pred, Equation { name: relation.name.clone(), fixpoint: Fixpoint::Least, params, body })
    };
    let equations = relations.iter().map(equation).collect();
    Problem { equations, constants: Vec::new(), assumptions: Vec::new(), goal: Term::and(never_fire) }
}

/// Named after the variables in its own clauses, which makes models easier to read.
fn parameters(pred: Pred, relation: &Relation, heads: &[(&Clause, &[Term])]) -> Vec<Term> {
    let recursive_calls = heads.iter().flat_map(|(clause, _)| clause.body.calls()).filter(|call| call.0 == pred);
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
fn derivation(clause: &Clause, args: &[Term], params: &[Term]) -> Term {
    let mut renamed = Map::default();
    let mut conditions = vec![clause.body.clone()];
    for (arg, param) in args.iter().zip(params) {
        if arg.is_var() && arg.sort() == param.sort() && !renamed.contains_key(arg) {
            renamed.insert(arg.clone(), param.clone());
        } else {
            conditions.push(param.equals(arg));
        }
    }
    let mut renaming: Substitution = renamed.into_iter().collect();
    exists_used(&clause.vars, Term::and(renaming.apply_all(&conditions)))
}

fn exists_used(vars: &[Term], body: Term) -> Term {
    let used = body.free_vars();
    Term::exists(vars.iter().filter(|var| used.contains(*var)).cloned().collect(), body)
}
