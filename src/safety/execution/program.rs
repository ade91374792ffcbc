//! Restores the sequence of a program's statements, which its formula has lost.
//!
//! ```text
//! (A and c and x = 1) or (A and not c and x = 2)    becomes    A and (c and x = 1 or not c and x = 2)
//! ```
//!
//! On the left, `c` would be guessed before `A` has given it a value, and so at every level of a nest.

use super::listing::Precision;
use crate::logic::{Kind, Map, Memo, Relation, Rewrite, Set, Term, deep};
use crate::model::system::TransitionSystem;

/// A system whose formulas are [structured].
pub(super) struct Program {
    /// The system's own variables, of which only states speak.
    pub vars: Set<Term>,
    /// Those that the step and the goal read.
    pub before: Set<Term>,
    /// Those that the start and the step set.
    pub after: Vec<Term>,
    pub initial: Term,
    pub step: Term,
    pub goal: Term,
}

impl Program {
    pub fn of(system: &TransitionSystem) -> Program {
        let copies = Vec::from_iter(system.vars.iter().map(Term::fresh_copy));
        let before = Set::from_iter(copies.iter().cloned());
        let [step, goal] =
            [&system.step, &system.goal].map(|formula| structured(&system.at(formula, &copies), &before));
        let initial = structured(&system.primed(&system.initial), &before);
        Program { vars: system.vars.iter().cloned().collect(), before, after: system.next.clone(), initial, step, goal }
    }

    /// This one for each variable that is read other than for its own next value, and nothing for the rest.
    pub fn precisions(&self, of_read: Precision) -> Vec<Precision> {
        let updates_itself =
            |one: &Term, other: &Term| self.before.get_index_of(one).is_some_and(|at| self.after[at] == *other);
        let mut read = Set::default();
        Term::walk_all([&self.step, &self.goal], |term| match term.kind() {
            Kind::Atom(Relation::Eq, sum) if matches!(sum.parts(), [(one, _), (other, _)] if updates_itself(one, other) || updates_itself(other, one)) => {
                false
            }
            _ => read.insert(term),
        });
        self.before.iter().map(|var| if read.contains(var) { of_read } else { Precision::Nothing }).collect()
    }
}

/// An equisatisfiable formula of literals, `and` and `or`, with a new variable for each `ite` of numbers. In each
/// conjunction the tests of the `known` variables come first, then the other literals, then the disjunctions.
fn structured(formula: &Term, known: &Set<Term>) -> Term {
    Structurer { known, conditionals: Map::default(), memo: Memo::default() }.rewrite(formula)
}

struct Structurer<'a> {
    known: &'a Set<Term>,
    /// The variable for each `ite`.
    conditionals: Map<Term, Term>,
    memo: Memo,
}

impl Rewrite for Structurer<'_> {
    type Output = Term;

    fn memo(&mut self) -> &mut Memo {
        &mut self.memo
    }

    fn base_case(&mut self, _: &Term, _: &()) -> Option<Term> {
        None
    }

    fn rule(&mut self, formula: &Term, _: ()) -> Term {
        match formula.kind() {
            Kind::And(parts) => {
                let conjuncts = parts.iter().flat_map(|part| self.rewrite(part).conjuncts()).collect();
                self.sequence(conjuncts)
            }
            Kind::Or(_) => {
                let cases = formula.disjuncts().into_iter().map(|case| Set::from_iter(self.rewrite(&case).conjuncts()));
                let cases = cases.collect();
                self.factored(cases)
            }
            Kind::Ite(test, yes, no) => self.rewrite(&by_cases(test, yes, no)),
            Kind::Not(inner) if matches!(inner.kind(), Kind::Atom(..)) => self.without_conditionals(formula, inner),
            Kind::Not(inner) if !inner.is_var() => match inner.kind() {
                Kind::Ite(test, yes, no) => self.rewrite(&by_cases(test, &!yes, &!no)),
                _ => self.rewrite(&inner.negated()),
            },
            Kind::Atom(..) => self.without_conditionals(formula, formula),
            _ => formula.clone(),
        }
    }
}

fn by_cases(test: &Term, yes: &Term, no: &Term) -> Term {
    Term::or([Term::and([test.clone(), yes.clone()]), Term::and([!test, no.clone()])])
}

impl Structurer<'_> {
    /// The literal, which is the atom or its negation, with the definitions of the variables that it then needs.
    fn without_conditionals(&mut self, literal: &Term, atom: &Term) -> Term {
        let Kind::Atom(relation, sum) = atom.kind() else { unreachable!("a comparison") };
        if atom.is_affine() {
            return literal.clone();
        }
        let mut parts = Vec::new();
        let named = sum.map(|summand| {
            let Kind::Ite(test, yes, no) = summand.kind() else { return summand.clone() };
            let var = self.conditionals.entry(summand.clone()).or_insert_with(|| summand.fresh_copy()).clone();
            parts.push(self.rewrite(&by_cases(test, &var.equals(yes), &var.equals(no))));
            var
        });
        let named = Term::atom(*relation, named);
        Term::and(parts.into_iter().chain([if literal == atom { named } else { !named }]))
    }

    fn sequence(&self, mut conjuncts: Vec<Term>) -> Term {
        conjuncts.sort_by_cached_key(|part| match part.kind() {
            Kind::Or(_) => 2,
            _ => usize::from(!part.free_vars().is_subset(self.known)),
        });
        Term::and(conjuncts)
    }

    /// The disjunction of these conjunctions, with what they share said once.
    fn factored(&self, mut cases: Vec<Set<Term>>) -> Term {
        let mut counts: Map<&Term, usize> = Map::default();
        cases.iter().flatten().for_each(|part| *counts.entry(part).or_default() += 1);
        let common =
            Set::from_iter(counts.iter().filter(|(_, count)| **count == cases.len()).map(|(part, _)| (*part).clone()));
        if !common.is_empty() {
            cases.iter_mut().for_each(|case| case.retain(|part| !common.contains(part)));
            let rest = deep(|| self.factored(cases));
            return self.sequence(common.into_iter().chain(rest.conjuncts()).collect());
        }
        let shared_branches =
            counts.into_iter().filter(|(part, count)| *count > 1 && matches!(part.kind(), Kind::Or(_)));
        let Some(most_shared) = shared_branches.max_by_key(|(_, count)| *count).map(|(part, _)| part.clone()) else {
            return Term::or(cases.into_iter().map(Term::and));
        };
        let (with, without) = cases.into_iter().partition(|case| case.contains(&most_shared));
        Term::or([with, without].map(|group| deep(|| self.factored(group))))
    }
}
