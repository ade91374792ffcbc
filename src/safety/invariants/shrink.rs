//! Keeps only the facts that a proof needs, so that its witness is short.

use super::iteration::Iteration;
use crate::base::Halt;
use crate::logic::{Map, Set, Term};
use crate::model::clauses::{Application, Clause, Clauses, PerRelation, RelationId};
use crate::solve::Smt;

/// A relation, one of its cells, and one of that cell's facts.
type FactId = (RelationId, usize, usize);

/// Follows unsat cores from the goal back. The fixed point must be complete and exclude the goal.
pub(super) fn needed_part(iteration: &Iteration, clauses: &Clauses, smt: &mut Smt) -> Result<PerRelation<Term>, Halt> {
    let mut needed: Set<FactId> = Set::default();
    let mut shown: Map<usize, Term> = Map::default();
    loop {
        let before = needed.len();
        for (index, clause) in clauses.clauses.iter().enumerate().rev() {
            let head = clause.head.map_or(Term::bool(false), |head| formula(iteration, head, &needed));
            if shown.insert(index, head.clone()).as_ref() != Some(&head) {
                needed.extend(smt.scoped(|smt| support(iteration, clauses, clause, &head, smt))?);
            }
        }
        if needed.len() == before {
            return Ok(clauses.params.indices().map(|relation| formula(iteration, relation, &needed)).collect());
        }
    }
}

fn formula(iteration: &Iteration, relation: RelationId, needed: &Set<FactId>) -> Term {
    Term::or(iteration.cells[relation].values().enumerate().map(|(number, cell)| {
        let facts = cell.facts.iter().enumerate().filter(|(fact, _)| needed.contains(&(relation, number, *fact)));
        Term::and([&cell.guard].into_iter().chain(facts.map(|(_, fact)| fact)).cloned())
    }))
}

/// Facts about the clause's premises that suffice for its head.
fn support(
    iteration: &Iteration,
    clauses: &Clauses,
    clause: &Clause,
    head: &Term,
    smt: &mut Smt,
) -> Result<Vec<FactId>, Halt> {
    smt.assert(&clause.constraint);
    smt.assert(&!head);
    let (mut facts, mut assumptions) = (Vec::new(), Vec::new());
    for call @ Application { relation, .. } in &clause.body {
        smt.assert(&clauses.at(&formula(iteration, *relation, &Set::default()), call));
        for (number, cell) in iteration.cells[*relation].values().enumerate() {
            facts.extend((0..cell.facts.len()).map(|fact| (*relation, number, fact)));
            assumptions.extend(cell.facts.iter().map(|fact| clauses.at(&cell.guard.implies(fact), call)));
        }
    }
    match smt.check_assuming(&assumptions)? {
        true => Err(Halt::GaveUp("the solver contradicts an earlier answer".into())),
        false => Ok(smt.core()?.into_iter().map(|index| facts[index]).collect()),
    }
}
