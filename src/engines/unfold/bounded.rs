//! Bounded model checking of Horn clauses, linear or not.
//!
//! Calls that are not unfolded yet must stay unused, and the unsat core says which to unfold next
//! (as in Lal, Qadeer and Lahiri's stratified inlining). Calls that exclude each other share one
//! copy of their callee, so linear clauses grow by a level at a time, not by a tree.

use crate::base::{Halt, Stop};
use crate::engines::Search;
use crate::game::Proof;
use crate::logic::{Map, Set, Sort, Substitution, Term};
use crate::reason::Task;
use crate::reason::clauses::{Clauses, Fact, Purpose, RelationId};
use crate::smt::Smt;

const MOST_COPIES: usize = 20_000;

#[derive(Default)]
pub struct Unfold {
    unfolding: Option<Unfolding>,
}

struct Unfolding {
    clauses: Clauses,
    by_head: Map<Option<RelationId>, Vec<usize>>,
    /// The goal's comes first.
    copies: Map<Place, Instance>,
    /// A clause's first call stays on its caller's thread, and each other call starts one.
    threads: Set<(usize, usize, usize)>,
    open: Set<usize>,
    assertions: Vec<Term>,
    is_exhausted: bool,
}

/// A derivation uses at most one copy at each depth of a thread.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    relation: Option<RelationId>,
    thread: usize,
    depth: usize,
}

struct Instance {
    vars: Vec<Term>,
    unused: Term,
    /// For each clause, a variable that chooses it, and the copies that it calls.
    choices: Vec<(Term, Vec<usize>)>,
}

impl Search for Unfold {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.unfolding.as_ref().is_none_or(|unfolding| unfolding.clauses.is_stale(task)) {
            self.unfolding = Clauses::of(task, Purpose::Derive, stop)?.map(Unfolding::new);
        }
        let Some(unfolding) = self.unfolding.as_mut().filter(|unfolding| !unfolding.is_exhausted) else {
            return Ok(None);
        };
        let facts = unfolding.search(&mut task.solvers.lease(stop)?);
        unfolding.is_exhausted = !matches!(facts, Err(Halt::Stopped));
        Ok(facts?.map(|facts| unfolding.clauses.derivation_proof(task, facts)))
    }
}

impl Unfolding {
    fn new(clauses: Clauses) -> Unfolding {
        let mut by_head: Map<Option<RelationId>, Vec<usize>> = Map::default();
        for (index, clause) in clauses.clauses.iter().enumerate() {
            by_head.entry(clause.head).or_default().push(index);
        }
        let mut unfolding = Unfolding {
            clauses,
            by_head,
            copies: Map::default(),
            threads: Set::default(),
            open: Set::default(),
            assertions: Vec::new(),
            is_exhausted: false,
        };
        let goal = unfolding.copy_at(Place { relation: None, thread: 0, depth: 0 });
        unfolding.assertions.push(!&unfolding.copies[goal].unused);
        unfolding.unfold(goal);
        unfolding
    }

    fn search(&mut self, smt: &mut Smt) -> Result<Option<Vec<Fact>>, Halt> {
        let mut asserted = 0;
        while self.copies.len() < MOST_COPIES {
            self.assertions[asserted..].iter().for_each(|assertion| smt.assert(assertion));
            asserted = self.assertions.len();
            let unused: Vec<Term> = self.open.iter().map(|&copy| self.copies[copy].unused.clone()).collect();
            if smt.check_assuming(&unused)? {
                return self.derivation(smt).map(Some);
            }
            let needed: Vec<usize> = smt.core()?.into_iter().map(|index| self.open[index]).collect();
            if needed.is_empty() {
                break;
            }
            // Going a little further each time keeps the number of checks logarithmic.
            let known = self.copies.len();
            needed.into_iter().for_each(|copy| self.unfold(copy));
            let mut next = known;
            while next < self.copies.len().min(known + known / 6) {
                smt.stop().check()?;
                self.unfold(next);
                next += 1;
            }
        }
        Ok(None)
    }

    fn copy_at(&mut self, place: Place) -> usize {
        self.copies.get_index_of(&place).unwrap_or_else(|| {
            let params = place.relation.map_or(&[][..], |relation| &self.clauses.params[relation]);
            let vars = params.iter().map(Term::fresh_copy).collect();
            self.open.insert(self.copies.len());
            self.copies
                .insert_full(place, Instance { vars, unused: Term::var("unused", Sort::Bool), choices: Vec::new() })
                .0
        })
    }

    fn unfold(&mut self, copy: usize) {
        self.open.swap_remove(&copy);
        let place = *self.copies.get_index(copy).expect("a copy").0;
        for index in self.by_head.get(&place.relation).cloned().unwrap_or_default() {
            let clause = &self.clauses.clauses[index];
            let locals = clause.vars().into_iter().map(|var| (var.clone(), var.fresh_copy()));
            let params = self.clauses.head_params(clause).iter().cloned().zip(self.copies[copy].vars.clone());
            let clause = clause.substituted(&mut locals.chain(params).collect::<Substitution>());
            let (mut parts, mut callees) = (vec![clause.constraint], Vec::new());
            for (position, call) in clause.body.iter().enumerate() {
                let thread = match position {
                    0 => place.thread,
                    _ => 1 + self.threads.insert_full((place.thread, place.depth, position)).0,
                };
                let index = self.copy_at(Place { relation: Some(call.relation), thread, depth: place.depth + 1 });
                let callee = &self.copies[index];
                parts.extend(Term::equalities(&callee.vars, &call.args));
                parts.push(!&callee.unused);
                callees.push(index);
            }
            let chosen = Term::var("chosen", Sort::Bool);
            self.assertions.push(chosen.implies(&Term::and(parts)));
            self.copies[copy].choices.push((chosen, callees));
        }
        let Instance { unused, choices, .. } = &self.copies[copy];
        self.assertions.push(Term::or(choices.iter().map(|(chosen, _)| chosen).chain([unused]).cloned()));
    }

    fn derivation(&self, smt: &mut Smt) -> Result<Vec<Fact>, Halt> {
        let choices = self.copies.values().flat_map(|copy| &copy.choices);
        let chosen = smt.model(&Vec::from_iter(choices.map(|(chosen, _)| chosen.clone())))?;
        let mut used = vec![0];
        let mut next = 0;
        while let Some(&copy) = used.get(next) {
            let choice = self.copies[copy].choices.iter().find(|(var, _)| chosen.truth(var) == Some(true));
            used.extend(choice.into_iter().flat_map(|(_, callees)| callees));
            next += 1;
        }
        let model = smt.model(&Vec::from_iter(used.iter().flat_map(|&copy| self.copies[copy].vars.clone())))?;
        let fact = |&copy: &usize| {
            let (place, copy) = self.copies.get_index(copy)?;
            Some((place.relation?, copy.vars.iter().map(|var| model.0[var].clone()).collect()))
        };
        Ok(used.iter().rev().filter_map(fact).collect())
    }
}
