//! Quantifier elimination: projects one model after another, until none is left.
//!
//! As in Monniaux, "A Quantifier Elimination Algorithm for Linear Real Arithmetic" (2008),
//! each implicant is first cut down to the literals that it needs.

use super::implicant::{implicant_with_flags, is_about_flag};
use super::project;
use crate::arith::{unspecified_value, without_redundant};
use crate::base::Halt;
use crate::logic::{Kind, Memo, Quantifier, Relation, Rewrite, Set, Term};
use crate::solve::Smt;

/// A formula without calls, made free of quantifiers from the inside out.
/// The two are equivalent wherever the solver's assertions hold.
pub fn without_quantifiers(smt: &mut Smt, formula: &Term) -> Result<Term, Halt> {
    Eliminator { smt, checks_left: usize::MAX, flags: &Set::default() }.without_quantifiers(formula)
}

/// The same on a budget of queries. When that is spent the result is [`Halt::GaveUp`].
pub struct Eliminator<'a> {
    pub smt: &'a mut Smt,
    pub checks_left: usize,
    /// Free variables whose equalities and disequalities with numbers stay whole.
    pub flags: &'a Set<Term>,
}

impl Eliminator<'_> {
    /// Adds cubes until their union is `exists vars. formula` wherever the solver's assertions hold.
    /// The formula has no quantifier, and the assertions do not mention `vars`.
    /// With no variable to eliminate, no cube has a literal to spare.
    pub fn cover(&mut self, vars: &[Term], formula: &Term, cubes: &mut Vec<Vec<Term>>) -> Result<(), Halt> {
        if formula.is_false() {
            return Ok(());
        }
        self.smt.scoped(|smt| {
            cubes.iter().for_each(|cube| smt.assert(&!Term::and(cube.iter().cloned())));
            let mut inner = Eliminator { smt, checks_left: self.checks_left, flags: self.flags };
            let result = inner.enumerate(vars, formula, cubes);
            self.checks_left = inner.checks_left;
            result
        })
    }

    /// See [`without_quantifiers`].
    pub fn without_quantifiers(&mut self, formula: &Term) -> Result<Term, Halt> {
        if !formula.has_quantifiers() {
            return Ok(formula.clone());
        }
        InsideOut { eliminator: self, memo: Memo::default() }.rewrite(&formula.nnf().with_fewer_quantifiers())
    }

    fn check(&mut self, assumptions: &[Term]) -> Result<bool, Halt> {
        self.checks_left = self.checks_left.checked_sub(1).ok_or_else(|| Halt::GaveUp("too many cases".into()))?;
        self.smt.check_assuming(assumptions)
    }

    fn enumerate(&mut self, vars: &[Term], formula: &Term, cubes: &mut Vec<Vec<Term>>) -> Result<(), Halt> {
        let all = Vec::from_iter(formula.free_vars());
        while !cubes.last().is_some_and(Vec::is_empty) && self.check(std::slice::from_ref(formula))? {
            let model = self.smt.model(&all)?;
            let literals = implicant_with_flags(formula, &model, self.flags).ok_or_else(unspecified_value)?;
            let cube = if vars.is_empty() {
                self.prime(literals.iter().flat_map(|literal| inequalities(literal, self.flags)).collect(), formula)?
            } else {
                let needed = self.core(&literals, formula)?.unwrap_or(literals);
                without_redundant(&project(&needed, vars, &model).ok_or_else(unspecified_value)?, &[])
            };
            self.smt.assert(&!Term::and(cube.iter().cloned()));
            cubes.push(cube);
        }
        Ok(())
    }

    /// Some of the literals that imply the formula, if all of them do.
    fn core(&mut self, literals: &[Term], formula: &Term) -> Result<Option<Vec<Term>>, Halt> {
        if self.check(&[literals, &[!formula]].concat())? {
            return Ok(None);
        }
        Ok(Some(self.smt.core()?.into_iter().filter_map(|index| literals.get(index).cloned()).collect()))
    }

    /// Tries to drop each literal, the most complicated first.
    fn prime(&mut self, mut literals: Vec<Term>, formula: &Term) -> Result<Vec<Term>, Halt> {
        literals.sort_by_key(Term::size);
        literals = self.core(&literals, formula)?.unwrap_or(literals);
        for candidate in literals.clone().iter().rev() {
            let others: Vec<Term> = literals.iter().filter(|literal| *literal != candidate).cloned().collect();
            if others.len() < literals.len() {
                literals = self.core(&others, formula)?.unwrap_or(literals);
            }
        }
        Ok(literals)
    }

    /// `quantifier vars. body` without the quantifier, for a body that has none.
    fn eliminate(&mut self, quantifier: Quantifier, vars: &[Term], body: Term) -> Result<Term, Halt> {
        let exists = quantifier == Quantifier::Exists;
        let mut cubes = Vec::new();
        self.cover(vars, &if exists { body } else { !body }, &mut cubes)?;
        let union = Term::or(cubes.into_iter().map(Term::and));
        Ok(if exists { union } else { union.negated() })
    }
}

/// Eliminates the innermost quantifiers first.
struct InsideOut<'e, 'a> {
    eliminator: &'e mut Eliminator<'a>,
    memo: Memo<Result<Term, Halt>>,
}

impl Rewrite for InsideOut<'_, '_> {
    type Output = Result<Term, Halt>;

    fn memo(&mut self) -> &mut Memo<Self::Output> {
        &mut self.memo
    }

    fn base_case(&mut self, term: &Term, _: &()) -> Option<Self::Output> {
        (!term.has_quantifiers()).then(|| Ok(term.clone()))
    }

    fn rule(&mut self, term: &Term, _: ()) -> Self::Output {
        let Some((quantifier, vars, body)) = term.open() else {
            return term.try_map_children(|child| self.rewrite(child));
        };
        let body = self.rewrite(&body)?;
        self.eliminator.eliminate(quantifier, &vars, body)
    }
}

/// An equality of variables other than flags as two inequalities; any other literal as it is.
pub fn inequalities(literal: &Term, flags: &Set<Term>) -> Vec<Term> {
    match literal.kind() {
        Kind::Atom(Relation::Eq, sum) if literal.is_affine() && !is_about_flag(sum, flags) => {
            vec![Term::atom(Relation::Ge, sum.clone()), Term::atom(Relation::Ge, -sum)]
        }
        _ => vec![literal.clone()],
    }
}
