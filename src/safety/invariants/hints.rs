//! The predicates and numbers from which domains are made, sorted by the part that they play in the clauses.

use super::tuning;
use crate::base::{Halt, Stop};
use crate::logic::{Num, Set, Sort, Substitution, Term};
use crate::model::clauses::{Application, Clause, Clauses, PerRelation};
use crate::model::predicates;
use crate::model::predicates::View;

#[derive(Clone, Default)]
pub(super) struct Atoms {
    /// Those that clauses test before they use the relation.
    pub branches: Set<Term>,
    /// Those that the goal tests.
    pub goals: Set<Term>,
    /// Those that hold, or fail, where clauses conclude the relation.
    pub results: Set<Term>,
    /// The branches and goals of other relations, carried along the clauses.
    pub carried: Set<Term>,
    /// The integers that a loop moves by a constant, each with its size.
    pub strides: Set<(Term, Num)>,
}

/// The parameters that stand for a place in an array.
#[derive(Clone, Default)]
pub struct ArrayParams {
    /// The arbitrary indices.
    pub pivots: Vec<Term>,
    /// What is observed at them.
    pub elements: Set<Term>,
}

pub(super) struct Hints {
    pub atoms: PerRelation<Atoms>,
    /// The sizes of the numbers that the clauses mention.
    pub numbers: Set<Num>,
    pub arrays: ArrayParams,
}

/// One place where a clause mentions a relation.
struct Occurrence {
    call: Application,
    is_head: bool,
    view: View,
    /// What the arguments and the clause's equalities say of the relation's parameters.
    implied: Vec<Term>,
}

impl Atoms {
    pub fn all(&self) -> impl Iterator<Item = &Term> {
        self.goals.iter().chain(&self.branches).chain(&self.results).chain(&self.carried)
    }
}

impl Hints {
    pub fn of(clauses: &Clauses, arrays: ArrayParams, stop: &Stop) -> Result<Hints, Halt> {
        let atoms = clauses.params.iter().map(|_| Atoms::default()).collect();
        let mut hints = Hints { atoms, numbers: Set::default(), arrays };
        let mut by_clause = Vec::new();
        for clause in &clauses.clauses {
            stop.check()?;
            let mut occurrences = occurrences(clauses, clause);
            hints.gather(clause, &mut occurrences);
            if !hints.arrays.pivots.is_empty() {
                hints.note_strides(clauses, clause);
            }
            by_clause.push(occurrences);
        }
        for _ in 0..tuning::CARRYING_ROUNDS {
            for occurrences in by_clause.iter_mut().rev() {
                stop.check()?;
                hints.carry(clauses, occurrences);
            }
        }
        Ok(hints)
    }

    /// Notes the clause's numbers, and gives its atoms to each relation whose parameters determine them.
    fn gather(&mut self, clause: &Clause, occurrences: &mut [Occurrence]) {
        for sum in predicates::sums(clause.terms()) {
            self.numbers.extend(sum.parts().iter().map(|(_, weight)| weight).chain([&sum.constant]).map(Num::abs));
        }
        let atoms = predicates::atoms(clause.terms());
        for Occurrence { call, is_head, view, implied } in occurrences {
            let found = &mut self.atoms[call.relation];
            let found = match clause.head {
                _ if *is_head => &mut found.results,
                Some(_) => &mut found.branches,
                None => &mut found.goals,
            };
            found.extend(atoms.iter().chain(&*implied).filter_map(|atom| view.restate_comparison(atom)));
        }
    }

    fn note_strides(&mut self, clauses: &Clauses, clause: &Clause) {
        for call in clause.body.iter().filter(|call| Some(call.relation) == clause.head) {
            let integers =
                clauses.params[call.relation].iter().zip(&call.args).filter(|(param, _)| param.sort() == Sort::Int);
            for (param, before) in integers {
                let step = (param - before).linear();
                if step.parts().is_empty() && !step.constant.is_zero() {
                    self.atoms[call.relation].strides.insert((param.clone(), step.constant.abs()));
                }
            }
        }
    }

    /// Hands the tests of each relation in one clause to the other relations there.
    fn carry(&mut self, clauses: &Clauses, occurrences: &mut [Occurrence]) {
        for from in 0..occurrences.len() {
            let call = occurrences[from].call.clone();
            let Atoms { branches, goals, carried, .. } = &self.atoms[call.relation];
            let mut at_call = Substitution::new(&clauses.params[call.relation], &call.args);
            let known = goals.iter().chain(branches).chain(carried).take(tuning::MOST_CARRIED);
            let atoms: Vec<Term> = known.map(|atom| at_call.apply(atom)).collect();
            for other in occurrences.iter_mut().filter(|other| other.call.relation != call.relation) {
                let carried = &mut self.atoms[other.call.relation].carried;
                carried.extend(atoms.iter().filter_map(|atom| other.view.restate_comparison(atom)));
                carried.truncate(tuning::MOST_CARRIED);
            }
        }
    }
}

/// Those of the body, then the head.
fn occurrences(clauses: &Clauses, clause: &Clause) -> Vec<Occurrence> {
    let vars = clauses.vars_with_head(clause);
    let conjuncts = clause.constraint.conjuncts();
    let occurrence = |(position, call): (usize, Application)| {
        let (view, implied) = View::in_clause(&clauses.params[call.relation], &call.args, &vars, &conjuncts);
        Occurrence { call, is_head: position == clause.body.len(), view, implied }
    };
    clauses.applications(clause).into_iter().enumerate().map(occurrence).collect()
}
