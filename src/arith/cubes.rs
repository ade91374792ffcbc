//! Disjunctive normal form, as far as it stays small.

use super::Simplex;
use crate::logic::{Kind, Relation, Set, Term};

/// A longer conjunction is not split into cubes at all.
const MOST_SPLIT_CONJUNCTS: usize = 2000;
/// How many case splits are tried for each cube that the caller allows.
const MOST_SPLITS_PER_CUBE: usize = 12;

/// Conjunctions whose disjunction is equivalent to that of `conjuncts`, which are in negation
/// normal form. Disequalities count as two cases. Cubes that the simplex refutes are left out.
/// A conjunct whose cases would make more than `limit` cubes stays in them whole.
pub fn cubes(conjuncts: &[Term], limit: usize) -> Vec<Vec<Term>> {
    let mut start = PartialCube::default();
    conjuncts.iter().for_each(|conjunct| start.add(conjunct));
    let mut open = Vec::from_iter(start.simplex.is_feasible().then_some(start));
    let mut done = Vec::new();
    let mut splits = if conjuncts.len() > MOST_SPLIT_CONJUNCTS { 0 } else { limit * MOST_SPLITS_PER_CUBE };
    while !open.is_empty() {
        let mut cube = open.remove(0);
        // Disequalities come last: they are the cheapest to leave whole.
        let next = cube.compound.iter().position(|part| !matches!(part.kind(), Kind::Not(_))).unwrap_or(0);
        if splits == 0 || cube.compound.is_empty() {
            done.push([cube.literals, cube.compound].concat());
            continue;
        }
        splits -= 1;
        let part = cube.compound.remove(next);
        let mut cases = cases(&part);
        cases.retain(|case| cube.simplex.admits(case));
        if cases.len() > 1 && cases.iter().any(|case| cube.simplex.entails(case)) {
            open.push(cube);
        } else if open.len() + done.len() + cases.len() > limit.max(1) {
            cube.simplex.assume(&part);
            cube.literals.push(part);
            open.push(cube);
        } else {
            for case in cases {
                let mut branch = cube.clone();
                branch.add(&case);
                open.push(branch);
            }
        }
    }
    done
}

/// One branch of the splitting: its literals, and the conjuncts that still have cases.
#[derive(Clone, Default)]
struct PartialCube {
    simplex: Simplex,
    literals: Vec<Term>,
    compound: Vec<Term>,
    seen: Set<Term>,
}

impl PartialCube {
    fn add(&mut self, formula: &Term) {
        for part in formula.conjuncts() {
            if !self.seen.insert(part.clone()) {
                continue;
            }
            if has_cases(&part) {
                self.compound.push(part);
            } else {
                self.simplex.assume(&part);
                self.literals.push(part);
            }
        }
    }
}

fn has_cases(formula: &Term) -> bool {
    match formula.kind() {
        Kind::Or(_) | Kind::Ite(..) => true,
        Kind::Not(inner) => matches!(inner.kind(), Kind::Atom(..)),
        Kind::Atom(..) => conditional(formula).is_some(),
        _ => false,
    }
}

/// An `ite` among the atom's summands.
fn conditional(atom: &Term) -> Option<&Term> {
    let Kind::Atom(_, sum) = atom.kind() else { return None };
    sum.terms().find(|summand| matches!(summand.kind(), Kind::Ite(..)) && summand.sort().is_numeric())
}

fn cases(formula: &Term) -> Vec<Term> {
    let branches =
        |test: &Term, yes: Term, no: Term| vec![Term::and([test.nnf(), yes]), Term::and([test.negated(), no])];
    match formula.kind() {
        Kind::Ite(test, yes, no) => branches(test, yes.clone(), no.clone()),
        Kind::Not(inner) => match inner.kind() {
            Kind::Atom(_, sum) => vec![Term::atom(Relation::Gt, sum.clone()), Term::atom(Relation::Gt, -sum)],
            _ => unreachable!("a disequality"),
        },
        Kind::Atom(relation, sum) => {
            let choice = conditional(formula).expect("an atom with cases");
            let Kind::Ite(test, yes, no) = choice.kind() else { unreachable!("a conditional") };
            let with = |value: &Term| {
                Term::atom(*relation, sum.without(choice).plus_scaled(&value.linear(), &sum.weight(choice)))
            };
            branches(test, with(yes), with(no))
        }
        _ => formula.disjuncts(),
    }
}

/// The literals, with an equality for each pair of opposite bounds.
pub fn with_equalities(literals: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let literals: Set<Term> = literals.into_iter().collect();
    let merged = |literal: &Term| match literal.kind() {
        Kind::Atom(Relation::Ge, sum) if literals.contains(&Term::atom(Relation::Ge, -sum)) => {
            Term::atom(Relation::Eq, sum.clone())
        }
        _ => literal.clone(),
    };
    Vec::from_iter(literals.iter().map(merged).collect::<Set<Term>>())
}
