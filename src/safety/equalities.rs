//! The equalities between a relation's parameters, and their constant values, at any sort.
//!
//! This is the partition refinement of van Eijk, "Sequential Equivalence Checking Based on Structural Similarities"
//! (2000), over clauses. The loop keeps this: the equalities of each relation imply the strongest inductive ones.
//!
//! A premise's equalities are put into the clause before a solver sees it. Two copies of one computation then become one
//! term, however hard it is to bit-blast.

use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::{Map, Sort, Substitution, Term, Value, solve_equalities};
use crate::model::clauses::{Clause, GameClauses, PerRelation, Purpose, RelationId};
use crate::model::{Search, Task};
use crate::solve::Smt;
use std::collections::BTreeSet;

/// For one query. If it does not suffice, the clause's head loses its equalities.
const QUERY: Work = Work(500);

/// Proves the side opposite to the task's.
pub struct Equalities {
    /// Whether the clauses are read from the goal to the facts.
    is_reversed: bool,
    partition: Option<Partition>,
}

struct Partition {
    clauses: GameClauses,
    /// What each parameter equals: a value, or the first parameter of its class. `None` while nothing is derived.
    leaders: PerRelation<Option<Vec<Term>>>,
    /// For each relation, the clauses that call it.
    users: PerRelation<Vec<usize>>,
    /// The clauses that may not hold.
    pending: BTreeSet<usize>,
    meets_goal: bool,
}

/// What a clause derives outside its head's equalities.
enum Escape {
    At(Vec<Value>),
    Unclear,
}

impl Equalities {
    pub fn new(is_reversed: bool) -> Equalities {
        Equalities { is_reversed, partition: None }
    }
}

impl Search for Equalities {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.partition.is_none() {
            let clauses = task.clauses(Purpose::Solve, stop)?;
            let clauses = if self.is_reversed { clauses.and_then(|clauses| clauses.reversed()) } else { clauses };
            self.partition = clauses.map(Partition::new);
        }
        let Some(partition) = self.partition.as_mut().filter(|own| !own.pending.is_empty()) else { return Ok(None) };
        let mut smt = task.solvers.lease(stop)?;
        smt.set_limit(Some(QUERY));
        partition.complete(&mut smt)?;
        let Partition { clauses, meets_goal, .. } = &*partition;
        let formulas = clauses.params.indices().map(|relation| partition.formula(relation)).collect();
        if !meets_goal {
            return Ok(Some(clauses.safety_proof(task, &formulas)));
        }
        // Invariants of reversed clauses that let the goal in say nothing about who wins.
        if !self.is_reversed {
            task.opposite().record(clauses.safe_pieces(&formulas));
        }
        Ok(None)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Partition {
    fn new(clauses: GameClauses) -> Partition {
        let users = clauses.users();
        let (leaders, pending) = (clauses.params.iter().map(|_| None).collect(), (0..clauses.clauses.len()).collect());
        Partition { clauses, leaders, users, pending, meets_goal: false }
    }

    fn formula(&self, relation: RelationId) -> Term {
        let equalities = |leaders: &Vec<Term>| Term::and(Term::equalities(&self.clauses.params[relation], leaders));
        self.leaders[relation].as_ref().map_or(Term::bool(false), equalities)
    }

    /// After an error it can be called again, and goes on where it was.
    fn complete(&mut self, smt: &mut Smt) -> Result<(), Halt> {
        while let Some(&index) = self.pending.first() {
            let clause = &self.clauses.clauses[index];
            match (self.escape(clause, smt)?, clause.head) {
                (Some(escape), Some(head)) => {
                    self.leaders[head] = Some(self.refined(head, escape));
                    self.pending.extend(&self.users[head]);
                }
                (escape, _) => {
                    self.meets_goal |= escape.is_some();
                    self.pending.remove(&index);
                }
            }
        }
        Ok(())
    }

    /// `None` if the clause holds.
    fn escape(&self, clause: &Clause, smt: &mut Smt) -> Result<Option<Escape>, Halt> {
        let calls = clause.body.iter().map(|call| self.clauses.at(&self.formula(call.relation), call));
        let premise = Term::and(calls.chain([clause.constraint.clone()]));
        let (definitions, rest) = solve_equalities(&premise.free_vars(), premise.conjuncts());
        let mut solved = Substitution::from_iter(definitions);
        let conclusion = clause.head.map_or(Term::bool(false), |head| solved.apply(&self.formula(head)));
        let derived = solved.apply_all(self.clauses.head_params(clause));
        let vars = Vec::from_iter(Term::free_vars_of(&derived));
        let model = match smt.decide(&Term::and(rest.into_iter().chain([!conclusion])), &vars) {
            Err(Halt::Unknown(_)) => return Ok(Some(Escape::Unclear)),
            answer => answer?,
        };
        Ok(model.map(|model| {
            let mut values = model.evaluator();
            derived.iter().map(|term| values.value(term)).collect::<Option<_>>().map_or(Escape::Unclear, Escape::At)
        }))
    }

    /// Leaders that let the escape in. They always differ from the present ones.
    fn refined(&self, relation: RelationId, escape: Escape) -> Vec<Term> {
        let params = &self.clauses.params[relation];
        let Escape::At(values) = escape else { return params.clone() };
        let values = Vec::from_iter(values.iter().map(Value::to_term));
        let Some(old) = &self.leaders[relation] else { return values };
        let mut classes: Map<(Sort, &Term, &Term), &Term> = Map::default();
        let mut new = Vec::new();
        for ((param, leader), value) in params.iter().zip(old).zip(&values) {
            let first = if leader == value { leader } else { param };
            new.push(Term::clone(classes.entry((param.sort(), leader, value)).or_insert(first)));
        }
        // The solver may have given a division by zero a value that evaluation does not.
        if new == *old { params.clone() } else { new }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Side;
    use crate::portfolio::testing::Trial;

    /// Two checksums take a step each, and must then be equal.
    fn is_proved(second_step: &str) -> bool {
        let clauses = format!(
            "(define-sort Word () (_ BitVec 4))
             (declare-fun Sums (Word Word Word Word) Bool)
             (assert (forall ((key Word)) (Sums key #x7 key #x7)))
             (assert (forall ((k Word) (x Word) (l Word) (y Word) (input Word))
               (=> (Sums k x l y) (Sums k (bvudiv (bvmul x input) k) l {second_step}))))
             (assert (forall ((k Word) (x Word) (l Word) (y Word)) (=> (Sums k x l y) (= x y))))
             (check-sat)"
        );
        Trial::new(&clauses).verdict(Side::Dual, &mut Equalities::new(false)) == Some(true)
    }

    #[test]
    fn copies_that_take_the_same_step_stay_equal() {
        assert!(is_proved("(bvudiv (bvmul y input) l)"));
        assert!(!is_proved("(bvudiv (bvadd y input) l)"));
    }
}
