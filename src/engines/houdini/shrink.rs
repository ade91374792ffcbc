//! Keeps only the facts that a proof needs, so that its witness is short.

use super::closure::Closure;
use crate::base::Halt;
use crate::logic::{Map, Set, Term};
use crate::reason::clauses::{Application, Clause, Clauses, PerRelation, RelationId};
use crate::smt::Smt;

/// A relation, one of its cells, and one of that cell's facts.
type Lemma = (RelationId, usize, usize);

/// Follows unsat cores from the goal back. The closure must be complete and exclude the goal.
pub(super) fn needed_part(closure: &Closure, clauses: &Clauses, smt: &mut Smt) -> Result<PerRelation<Term>, Halt> {
    let mut needed: Set<Lemma> = Set::default();
    let mut shown: Map<usize, Term> = Map::default();
    loop {
        let before = needed.len();
        for (index, clause) in clauses.clauses.iter().enumerate().rev() {
            let head = clause.head.map_or(Term::bool(false), |head| formula(closure, head, &needed));
            if shown.insert(index, head.clone()).as_ref() != Some(&head) {
                smt.push();
                let support = support(closure, clauses, clause, &head, smt);
                smt.pop();
                needed.extend(support?);
            }
        }
        if needed.len() == before {
            return Ok(clauses.params.indices().map(|relation| formula(closure, relation, &needed)).collect());
        }
    }
}

fn formula(closure: &Closure, relation: RelationId, needed: &Set<Lemma>) -> Term {
    Term::or(closure.cells[relation].values().enumerate().map(|(number, cell)| {
        let facts = cell.facts.iter().enumerate().filter(|(fact, _)| needed.contains(&(relation, number, *fact)));
        Term::and([&cell.guard].into_iter().chain(facts.map(|(_, fact)| fact)).cloned())
    }))
}

/// Lemmas about the clause's premises that suffice for its head.
fn support(
    closure: &Closure,
    clauses: &Clauses,
    clause: &Clause,
    head: &Term,
    smt: &mut Smt,
) -> Result<Vec<Lemma>, Halt> {
    smt.assert(&clause.constraint);
    smt.assert(&!head);
    let (mut lemmas, mut assumptions) = (Vec::new(), Vec::new());
    for call @ Application { relation, .. } in &clause.body {
        smt.assert(&clauses.at(&formula(closure, *relation, &Set::default()), call));
        for (number, cell) in closure.cells[*relation].values().enumerate() {
            lemmas.extend((0..cell.facts.len()).map(|fact| (*relation, number, fact)));
            assumptions.extend(cell.facts.iter().map(|fact| clauses.at(&cell.guard.implies(fact), call)));
        }
    }
    match smt.check_assuming(&assumptions)? {
        true => Err(Halt::Unknown("it contradicts an earlier answer".into())),
        false => Ok(smt.core()?.into_iter().map(|index| lemmas[index]).collect()),
    }
}
