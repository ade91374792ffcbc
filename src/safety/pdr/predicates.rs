//! The atoms in which lemmas are best written: those that the clauses test, and those of interpolants.

use super::cube::{Cube, as_bound};
use super::frames::Lemma;
use super::rules::Rule;
use crate::arith::project::inequalities;
use crate::logic::{Kind, Linear, Map, Model, Num, Op, Relation, Set, Sort, Term};
use crate::model::clauses::RelationId;
use crate::model::predicates::is_over;

/// A word that is no wider is taken apart into its bits, and a wider one into two bounds.
const WIDEST_SPLIT_WORD: u32 = 8;
/// How many bounds on one sum interpolants may add. Further ones tend to count the steps of a run.
const MOST_LEARNT_BOUNDS: usize = 3;

#[derive(Default)]
pub(super) struct Predicates {
    atoms: Map<RelationId, Set<Term>>,
    /// How many have been learnt, for each sum without its constant.
    learnt: Map<Linear, usize>,
}

/// Any literal but a Boolean variable or its negation.
fn is_compound(literal: &Term) -> bool {
    !literal.is_var() && !matches!(literal.kind(), Kind::Not(inner) if inner.is_var())
}

/// An equality such as `pc = 3`. The order of such values seldom means anything, so it is not split into bounds.
fn is_value_test(atom: &Term) -> bool {
    matches!(atom.kind(), Kind::Atom(Relation::Eq, sum) if sum.parts().len() == 1)
}

fn is_atom(term: &Term) -> bool {
    matches!(term.kind(), Kind::Atom(..) | Kind::Eq(..)) || term.sort() == Sort::Bool && term.as_theory().is_some()
}

/// Weaker literals that together say the same, so that generalising can drop some.
fn split(literal: &Term) -> Vec<Term> {
    let Kind::Eq(word, value) = literal.kind() else { return inequalities(literal, &Set::default()) };
    let bit = |of: &Term, position| Term::theory(Op::Extract(position, position), vec![of.clone()]);
    match word.sort().width().filter(|&width| width > 1 && value.is_value()) {
        Some(width @ ..=WIDEST_SPLIT_WORD) => (0..width).map(|at| bit(word, at).equals(&bit(value, at))).collect(),
        Some(_) => [Op::BvUle, Op::BvUge].map(|op| Term::theory(op, vec![word.clone(), value.clone()])).into(),
        None => vec![literal.clone()],
    }
}

impl Predicates {
    /// Adds the rule's atoms that are about its head alone, or about one premise.
    pub fn mine(&mut self, rule: &Rule, params: &[Term]) {
        let mut atoms = Vec::new();
        rule.constraint.walk(|term| {
            atoms.extend(is_atom(term).then(|| term.clone()));
            true
        });
        let over = |vars: Set<Term>| Vec::from_iter(atoms.iter().filter(|atom| is_over(atom, &vars)).cloned());
        self.add(rule.head, over(params.iter().cloned().collect()));
        for premise in &rule.premises {
            self.add(premise.relation, premise.way_back().apply_all(&over(premise.vars.values().cloned().collect())));
        }
    }

    fn add(&mut self, relation: RelationId, atoms: Vec<Term>) {
        let convex = |atom: Term| if is_value_test(&atom) { vec![atom] } else { inequalities(&atom, &Set::default()) };
        self.atoms.entry(relation).or_default().extend(atoms.into_iter().flat_map(convex));
    }

    /// Takes up the lemma's bounds on sums of several variables.
    pub fn refine(&mut self, lemma: &Lemma) {
        for literal in lemma.cube.iter() {
            let Some((_, sum)) = as_bound(literal).filter(|_| self.is_accidental(lemma.relation, literal)) else {
                continue;
            };
            let count = self.learnt.entry(sum.with_constant(Num::ZERO)).or_default();
            if sum.parts().len() > 1 && *count < MOST_LEARNT_BOUNDS {
                *count += 1;
                self.add(lemma.relation, vec![literal.clone()]);
            }
        }
    }

    fn has(&self, relation: RelationId, atom: &Term) -> bool {
        self.atoms.get(&relation).is_some_and(|atoms| atoms.contains(atom))
    }

    /// Whether the literal is about no predicate, and so tends to hold the numbers of one run.
    pub fn is_accidental(&self, relation: RelationId, literal: &Term) -> bool {
        is_compound(literal) && !self.has(relation, literal) && !self.has(relation, &!literal)
    }

    /// The literals as a cube from which generalising can drop half an equality, unless that is a predicate's test of a value.
    pub fn cube_of(&self, relation: RelationId, literals: Vec<Term>) -> Cube {
        let is_whole = |literal: &Term| is_value_test(literal) && self.has(relation, literal);
        literals
            .into_iter()
            .flat_map(|literal| if is_whole(&literal) { vec![literal] } else { split(&literal) })
            .collect()
    }

    /// The cube's Boolean literals, and the values in one of its states of the predicates over its variables.
    /// `None` if it has no accidental literal.
    pub fn abstraction(&self, Lemma { relation, cube, .. }: &Lemma, state: &Model) -> Option<Cube> {
        if !cube.iter().any(|literal| self.is_accidental(*relation, literal)) {
            return None;
        }
        let (mut values, mentioned) = (state.evaluator(), Term::free_vars_of(cube.iter()));
        let is_relevant = |atom: &&Term| atom.free_vars().iter().all(|var| mentioned.contains(var));
        let literal = |atom: &Term| Some(if values.truth(atom)? { atom.clone() } else { !atom });
        let predicates = self.atoms.get(relation)?.iter().filter(is_relevant).filter_map(literal);
        Some(predicates.chain(cube.iter().filter(|literal| !is_compound(literal)).cloned()).collect())
    }
}
