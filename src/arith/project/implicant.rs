//! The literals that make a formula true in a model.

use crate::logic::{Evaluator, Kind, Linear, Memo, Model, Op, Relation, Rewrite, Set, Term, deep};
use rustc_hash::FxHashSet;

/// A cube that holds in the model and implies the formula, or `None` if the formula does not
/// evaluate to true. It has no `ite` and no disequality; `div`, `mod` and products remain.
pub fn implicant(formula: &Term, model: &Model) -> Option<Vec<Term>> {
    implicant_with_flags(formula, model, &Set::default())
}

/// The same, but a disequality between one of the flags and a number stays whole.
pub(super) fn implicant_with_flags(formula: &Term, model: &Model, flags: &Set<Term>) -> Option<Vec<Term>> {
    explained(formula, model, flags, Theories::Opaque)
}

/// The same as [`implicant`], but the terms of theories have no `ite` either, and no read of a store.
pub(super) fn implicant_within_theories(formula: &Term, model: &Model) -> Option<Vec<Term>> {
    explained(formula, model, &Set::default(), Theories::Resolved)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Theories {
    Opaque,
    Resolved,
}

fn explained(formula: &Term, model: &Model, flags: &Set<Term>, theories: Theories) -> Option<Vec<Term>> {
    let mut explainer = Explainer {
        flags,
        theories,
        values: model.evaluator(),
        literals: Set::default(),
        explained: FxHashSet::default(),
        resolved: Memo::default(),
    };
    if !explainer.values.truth(formula)? {
        return None;
    }
    explainer.explain(formula, true)?;
    Some(explainer.literals.into_iter().filter(|literal| !literal.is_true()).collect())
}

pub(super) fn is_about_flag(sum: &Linear, flags: &Set<Term>) -> bool {
    matches!(sum.parts(), [(only, _)] if flags.contains(only))
}

struct Explainer<'a> {
    flags: &'a Set<Term>,
    theories: Theories,
    values: Evaluator<'a>,
    literals: Set<Term>,
    explained: FxHashSet<Term>,
    resolved: Memo<Option<Term>>,
}

impl Explainer<'_> {
    /// Collects literals that give the formula the value that it has.
    fn explain(&mut self, formula: &Term, value: bool) -> Option<()> {
        if !self.explained.insert(formula.clone()) {
            return Some(());
        }
        deep(|| match formula.kind() {
            Kind::Not(inner) => self.explain(inner, !value),
            Kind::And(parts) | Kind::Or(parts) if matches!(formula.kind(), Kind::And(_)) == value => {
                parts.iter().try_for_each(|part| self.explain(part, value))
            }
            Kind::And(parts) | Kind::Or(parts) => {
                let paid_for = |part: &&Term| self.explained.contains(*part);
                let mut candidates = parts.iter().filter(paid_for).chain(parts);
                let deciding = candidates.find(|part| self.values.truth(part) == Some(value))?;
                self.explain(deciding, value)
            }
            Kind::Ite(test, yes, no) => {
                let taken = self.branch(test, yes, no)?;
                self.explain(taken, value)
            }
            Kind::Atom(relation, sum) => {
                let sum = self.resolve_sum(sum)?;
                let literal = match relation {
                    _ if value => Term::atom(*relation, sum),
                    Relation::Eq if is_about_flag(&sum, self.flags) => !Term::atom(*relation, sum),
                    Relation::Eq if self.values.sum(&sum)?.is_positive() => Term::atom(Relation::Gt, sum),
                    Relation::Eq => Term::atom(Relation::Gt, -&sum),
                    _ => !Term::atom(*relation, sum),
                };
                self.literals.insert(literal);
                Some(())
            }
            _ => {
                let resolved =
                    if self.theories == Theories::Resolved { self.rewrite(formula)? } else { formula.clone() };
                if resolved != *formula {
                    return self.explain(&resolved, value);
                }
                self.literals.insert(if value { formula.clone() } else { !formula });
                Some(())
            }
        })
    }

    fn branch<'t>(&mut self, test: &Term, yes: &'t Term, no: &'t Term) -> Option<&'t Term> {
        let holds = self.values.truth(test)?;
        self.explain(test, holds)?;
        Some(if holds { yes } else { no })
    }

    /// What a read gives, past the stores that the model puts elsewhere.
    fn read(&mut self, mut array: &Term, index: &Term) -> Option<Term> {
        while let Some((Op::Store, [below, written, element])) = array.as_theory() {
            let is_there = written.equals(index);
            if self.branch(&is_there, element, below)? == element {
                return Some(element.clone());
            }
            array = below;
        }
        Some(array.select(index))
    }

    fn resolve_sum(&mut self, sum: &Linear) -> Option<Linear> {
        if sum.terms().all(Term::is_var) {
            return Some(sum.clone());
        }
        let parts = sum.parts().iter().map(|(term, weight)| Some((self.rewrite(term)?, weight.clone())));
        Some(Linear::weighted(parts.collect::<Option<Vec<_>>>()?).offset(&sum.constant))
    }
}

/// Replaces each `ite` in a number by the branch that the model takes, and explains why it does.
impl Rewrite for Explainer<'_> {
    type Output = Option<Term>;

    fn memo(&mut self) -> &mut Memo<Option<Term>> {
        &mut self.resolved
    }

    fn base_case(&mut self, number: &Term, _: &()) -> Option<Option<Term>> {
        number.is_affine().then(|| Some(number.clone()))
    }

    fn rule(&mut self, number: &Term, _: ()) -> Option<Term> {
        match number.kind() {
            Kind::Ite(test, yes, no) => {
                let taken = self.branch(test, yes, no)?;
                self.rewrite(taken)
            }
            _ => {
                let resolved = number.try_map_children(|child| self.rewrite(child).ok_or(())).ok()?;
                match resolved.as_theory() {
                    Some((Op::Select, [array, index])) if self.theories == Theories::Resolved => {
                        self.read(array, index)
                    }
                    _ => Some(resolved),
                }
            }
        }
    }
}
