//! Removes arrays, datatypes and bit-vectors from a formula.
//!
//! A *leaf* is a Boolean or a number that is computed from such values: a cell, a field, a test, a fold or an
//! equality. Each becomes a variable. *Lemmas* keep some of what relates them: congruence as in Ackermann's
//! reduction, extensionality at the indices in use, and the equations and ranges of folds. They are all true, so the
//! result has a model wherever the formula has one.

use super::Observers;
use crate::logic::{Expander, Fold, Interval, Kind, Map, Op, Rewrite, Set, Term, is_recursive};

/// How often the leaves that lemmas bring get lemmas of their own.
const LEMMA_ROUNDS: usize = 4;
/// For one clause or body.
const MOST_LEMMAS: usize = 2000;

pub struct Leaves<'a> {
    observers: &'a Observers,
    /// Only the leaves that mention one of these are replaced. With `None`, all are.
    own_vars: Option<Set<Term>>,
    expander: Expander,
    leaves: Set<Term>,
    /// The values that meet a tester or a selector.
    inspected: Set<Term>,
    /// The equalities that matter only where they hold.
    assumed: Set<Term>,
    /// For the other equalities of arrays, an index at which they differ if they do.
    differences: Map<Term, Term>,
    lemmas: Set<Term>,
    ranges: Map<Fold, Interval>,
}

/// A formula without the leaves.
pub struct Purified {
    pub formula: Term,
    pub lemmas: Term,
    /// All the new variables.
    pub vars: Vec<Term>,
    /// Each leaf with its variable.
    pub leaves: Map<Term, Term>,
}

/// One symbol of a leaf, in which Booleans and numbers are left open.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Open,
    Operator(Op),
    Whole(Term),
}

fn is_leaf(term: &Term) -> bool {
    term.sort().is_basic() && (term.as_theory().is_some() || matches!(term.kind(), Kind::Eq(..)))
}

impl<'a> Leaves<'a> {
    pub fn new(observers: &'a Observers, own_vars: Option<Set<Term>>) -> Leaves<'a> {
        let (expander, leaves, inspected, assumed, differences, lemmas, ranges) = Default::default();
        Leaves { observers, own_vars, expander, leaves, inspected, assumed, differences, lemmas, ranges }
    }

    /// Takes note of a term's leaves, and gives it in the form that has them.
    pub fn add(&mut self, term: &Term) -> Term {
        let expanded = self.expanded(term);
        self.collect(&expanded);
        expanded
    }

    /// The same for a formula in negation normal form that will be asserted.
    pub fn assume(&mut self, formula: &Term) -> Term {
        let (expanded, mut others) = (self.expanded(formula), Vec::new());
        expanded.walk(|part| {
            match part.kind() {
                Kind::And(_) | Kind::Or(_) => return true,
                Kind::Eq(..) if !self.leaves.contains(part) => self.assumed.extend([part.clone()]),
                _ => others.push(part),
            }
            false
        });
        Term::walk_all(others, |part| {
            self.assumed.swap_remove(part);
            part.has_theory()
        });
        self.collect(&expanded);
        expanded
    }

    /// Each array that is read, with the index, after the lemmas so far.
    pub fn reads(&mut self) -> Vec<(Term, Term)> {
        self.close();
        Term::accesses(&self.leaves).into_iter().map(|(array, index)| (array.clone(), index.clone())).collect()
    }

    /// `formula` is made of what [`Leaves::add`] and [`Leaves::assume`] gave.
    pub fn purified(mut self, formula: &Term) -> Purified {
        self.close();
        let own = self.leaves.iter().filter(|leaf| self.is_own(leaf));
        let leaves: Map<Term, Term> = own.map(|leaf| (leaf.clone(), leaf.fresh_copy())).collect();
        let replaced = |term: &Term| {
            term.rewrite(Term::has_theory, |part, go| {
                leaves.get(part).cloned().unwrap_or_else(|| part.map_children(go))
            })
        };
        let (formula, lemmas) = (replaced(formula), replaced(&Term::and(self.lemmas.iter().cloned())).nnf());
        Purified { formula, lemmas, vars: leaves.values().chain(self.differences.values()).cloned().collect(), leaves }
    }

    fn is_own(&self, leaf: &Term) -> bool {
        self.own_vars.as_ref().is_none_or(|own| leaf.free_vars().iter().any(|var| own.contains(var)))
    }

    /// Also takes apart the equalities of datatypes, as far as that ends.
    fn expanded(&mut self, term: &Term) -> Term {
        let apart = term.rewrite(Term::has_theory, |part, go| match part.map_children(&mut *go) {
            rebuilt if rebuilt != *part => go(&rebuilt),
            same => by_fields(&same).map_or(same, |conjunction| go(&conjunction)),
        });
        match self.expander.rewrite(&apart) {
            same if same == *term => same,
            changed => self.expanded(&changed),
        }
    }

    fn collect(&mut self, term: &Term) {
        term.walk(|part| {
            if is_leaf(part) {
                self.leaves.insert(part.clone());
            }
            if let Some((Op::Test(_) | Op::Field(..), [value])) = part.as_theory() {
                self.inspected.insert(value.clone());
            }
            part.has_theory()
        });
    }

    /// A lemma brings new leaves, which may call for further lemmas.
    fn close(&mut self) {
        let unsplit = self.leaves.iter().filter(|_| self.observers.splits_all && self.lemmas.is_empty());
        self.inspected.extend(Vec::from_iter(unsplit.filter_map(|leaf| Some(fold_parts(leaf)?.1.clone()))));
        for _ in 0..LEMMA_ROUNDS {
            let known = self.leaves.len();
            let mut lemmas = self.congruences();
            for leaf in Vec::from_iter(self.leaves.iter().filter(|leaf| self.is_own(leaf)).cloned()) {
                lemmas.push(self.lemma_about(&leaf));
            }
            for lemma in lemmas {
                if self.lemmas.len() < MOST_LEMMAS {
                    let lemma = self.add(&lemma);
                    self.lemmas.insert(lemma);
                }
            }
            if self.leaves.len() == known {
                break;
            }
        }
    }

    /// Leaves that differ only in Booleans and numbers are equal where those are.
    fn congruences(&self) -> Vec<Term> {
        let mut by_shape: Map<Vec<Shape>, Vec<(&Term, Vec<Term>)>> = Map::default();
        for leaf in self.leaves.iter().filter(|leaf| leaf.as_theory().is_some()) {
            let (shape, open) = shape_of(leaf);
            by_shape.entry(shape).or_default().push((leaf, open));
        }
        let mut lemmas = Vec::new();
        for alike in by_shape.values() {
            for (position, (later, its_args)) in alike.iter().enumerate() {
                let earlier =
                    alike[..position].iter().filter(|(earlier, _)| self.is_own(earlier) || self.is_own(later));
                let same = |(earlier, args): &(&Term, Vec<Term>)| {
                    Term::and(Term::equalities(args, its_args)).implies(&earlier.equals(later))
                };
                lemmas.extend(earlier.map(same).take(MOST_LEMMAS.saturating_sub(lemmas.len())));
            }
        }
        lemmas
    }

    fn lemma_about(&mut self, leaf: &Term) -> Term {
        match (leaf.kind(), leaf.as_theory()) {
            (Kind::Eq(left, right), _) if left.sort().as_array().is_some() => self.extensionality(leaf, left, right),
            (Kind::Eq(left, right), _) => {
                leaf.implies(&Term::and(Term::equalities(&self.observers.of(left), &self.observers.of(right))))
            }
            (_, Some((Op::Test(constructor), [value]))) => {
                let others = constructor.datatype.constructors().filter(|&other| other != constructor);
                leaf.iff(&!Term::or(others.map(|other| value.is_made_by(other))))
            }
            (_, Some((Op::Fold(fold), args))) => Term::and([self.range(fold, leaf), self.equations(fold, args, leaf)]),
            (_, Some((Op::ToNat, [word]))) => bounds_of_word(leaf, word),
            _ => Term::bool(true),
        }
    }

    fn range(&mut self, fold: Fold, leaf: &Term) -> Term {
        self.ranges.entry(fold).or_insert_with(|| Interval::of_fold(fold)).contains(leaf)
    }

    /// One for each constructor, if the subject is inspected.
    fn equations(&self, fold: Fold, args: &[Term], leaf: &Term) -> Term {
        let Some((position, subject)) = fold_parts(leaf).filter(|(_, subject)| self.inspected.contains(*subject))
        else {
            return Term::bool(true);
        };
        Term::and(subject.sort().as_datatype().into_iter().flat_map(|datatype| datatype.constructors()).map(
            |constructor| {
                let mut args = args.to_vec();
                args[position] = Term::construct(constructor, subject.fields(constructor));
                subject.is_made_by(constructor).implies(&leaf.equals(&Term::theory(Op::Fold(fold), args)))
            },
        ))
    }

    /// Equal arrays agree wherever one of them is read, and unequal ones differ somewhere.
    fn extensionality(&mut self, equality: &Term, left: &Term, right: &Term) -> Term {
        let agree_at = |index: &Term| left.select(index).equals(&right.select(index));
        let roots = [left.array_roots(), right.array_roots()].concat();
        let is_about_these = |array: &Term| array.array_roots().iter().any(|root| roots.contains(root));
        let accesses =
            Term::accesses(self.leaves.iter().filter(|leaf| !matches!(leaf.kind(), Kind::Eq(..)) || *leaf == equality));
        let indices: Set<&Term> =
            accesses.into_iter().filter(|(array, _)| is_about_these(array)).map(|(_, index)| index).collect();
        let agreement = equality.implies(&Term::and(indices.into_iter().map(agree_at)));
        let index_sort = left.sort().arguments()[0];
        if self.assumed.contains(equality) || !index_sort.is_basic() {
            return agreement;
        }
        let difference = self.differences.entry(equality.clone()).or_insert_with(|| Term::var("d", index_sort));
        self.own_vars.iter_mut().for_each(|own| own.extend([difference.clone()]));
        Term::and([agreement, agree_at(difference).implies(equality)])
    }
}

/// The position of a fold's subject, and the subject.
fn fold_parts(leaf: &Term) -> Option<(usize, &Term)> {
    let (Op::Fold(fold), args) = leaf.as_theory()? else { return None };
    fold.recursion().map(|recursion| (recursion.subject, &args[recursion.subject]))
}

/// An equality of datatype values, one level down.
fn by_fields(term: &Term) -> Option<Term> {
    let Kind::Eq(left, right) = term.kind() else { return None };
    let datatype = left.sort().as_datatype()?;
    for (one, other) in [(left, right), (right, left)] {
        if let Kind::Ite(test, yes, no) = one.kind() {
            return Some(Term::ite(test, &yes.equals(other), &no.equals(other)));
        }
    }
    let known = left.as_construction().or(right.as_construction()).map(|(constructor, _)| constructor);
    let possible = datatype.constructors().filter(|&constructor| known.is_none_or(|known| known == constructor));
    (known.is_some() || !is_recursive(left.sort())).then(|| {
        Term::or(possible.map(|constructor| {
            let fields = Vec::from_iter(Term::equalities(&left.fields(constructor), &right.fields(constructor)));
            Term::and([left.is_made_by(constructor), right.is_made_by(constructor), Term::and(fields)])
        }))
    })
}

/// Its symbols in prefix order, and what is left open.
fn shape_of(leaf: &Term) -> (Vec<Shape>, Vec<Term>) {
    let (mut shape, mut open, mut pending) = (Vec::new(), Vec::new(), vec![leaf]);
    while let Some(part) = pending.pop() {
        shape.push(match part.as_theory() {
            _ if part != leaf && part.sort().is_basic() => {
                open.push(part.clone());
                Shape::Open
            }
            Some((op, args)) if shape.len() < MOST_LEMMAS => {
                pending.extend(args);
                Shape::Operator(op)
            }
            _ => Shape::Whole(part.clone()),
        });
    }
    (shape, open)
}

/// The range of a bit-vector's value, and how it compares with those of its operands.
fn bounds_of_word(value: &Term, word: &Term) -> Term {
    let range = Interval::of_word(word.sort().width().expect("a bit-vector"), false);
    let (operands, is_upper_bound) = match word.as_theory() {
        Some((Op::BvAnd, args)) => (args, true),
        Some((Op::BvOr, args)) => (args, false),
        Some((Op::BvUrem | Op::BvLshr, args)) => (&args[..1], true),
        _ => (&[][..], true),
    };
    let relate = if is_upper_bound { Term::at_most } else { Term::at_least };
    let bound = |operand: &Term| match operand.as_theory() {
        Some((Op::ToBits(_), [number])) => Some(range.contains(number).implies(&relate(value, number))),
        _ => operand.as_bits(false).map(|number| relate(value, &Term::num(number))),
    };
    Term::and(operands.iter().filter_map(bound).chain([range.contains(value)]))
}
