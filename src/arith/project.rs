//! Model-based projection, and quantifier elimination by it.
//!
//! A *cube* is a list of literals: comparisons, and Boolean variables or their negations.

mod eliminate;
mod implicant;
mod rows;
#[cfg(test)]
mod tests;
mod theories;

pub use eliminate::{Eliminator, inequalities, without_quantifiers};
pub use implicant::implicant;

use crate::logic::{Kind, Model, Set, Substitution, Term, solve_equalities};
use implicant::implicant_with_flags;
use rows::Rows;
use std::borrow::Cow;
use theories::Projection;

/// A cube without `vars` that holds in the model and implies `exists vars. cube`.
///
/// The cube must be an [`implicant`] under the model. Linear cubes have finitely many projections;
/// a variable inside a product, or one of a theory for which no term is found, takes its value from the model.
/// Divisibility is written with `mod`.
pub fn project(cube: &[Term], vars: &[Term], model: &Model) -> Option<Vec<Term>> {
    let mut vars: Set<Term> = vars.iter().cloned().collect();
    let mut literals = cube.to_vec();
    let mut model = Cow::Borrowed(model);
    if cube.iter().any(Term::has_theory) {
        let mut projection = Projection { literals, vars, model: model.into_owned() };
        projection.remove_from_theories()?;
        (literals, vars, model) = (projection.literals, projection.vars, Cow::Owned(projection.model));
    } else if cube.iter().any(Term::is_nonlinear) {
        literals = solve_equalities(&vars, literals).1;
    }
    let mut nonlinear = Vec::new();
    Term::walk_all(&literals, |term| {
        let is_opaque = term.as_theory().is_some() || matches!(term.kind(), Kind::Eq(..));
        if is_opaque || term.is_nonlinear() && !matches!(term.kind(), Kind::Atom(..)) {
            nonlinear.push(term);
        }
        term.is_nonlinear() || term.has_theory()
    });
    let stuck = Term::free_vars_of(nonlinear);
    let is_fixed = |var: &Term| vars.contains(var) && (!var.sort().is_numeric() || stuck.contains(var));
    let fixed = Term::free_vars_of(&literals).into_iter().filter(is_fixed);
    let mut values: Substitution =
        fixed.map(|var| Some((var.clone(), model.get(&var)?.to_term()))).collect::<Option<_>>()?;
    let literals = Term::and(values.apply_all(&literals)).conjuncts();
    let present = Term::free_vars_of(&literals);
    vars.retain(|var| present.contains(var));
    if vars.is_empty() {
        return Some(literals);
    }
    Rows::new(&literals, vars, &model)?.project()
}

/// A cube over the kept variables that holds in the model, and in which the others can satisfy the formula.
/// The formula is in negation normal form, and holds in the model.
///
/// Definitions are put in before cases are split, so one that nothing uses leaves no trace in the cube.
/// A disequality between a kept variable and a number stays whole.
pub fn project_onto(formula: &Term, is_kept: impl Fn(&Term) -> bool, model: &Model) -> Option<Vec<Term>> {
    let conjuncts = branch(formula, model)?;
    let (kept, others): (Set<Term>, Set<Term>) = Term::free_vars_of(&conjuncts).into_iter().partition(is_kept);
    let (_, rest) = solve_equalities(&others, conjuncts);
    project(&implicant_with_flags(&Term::and(rest), model, &kept)?, &Vec::from_iter(others), model)
}

/// The formula's conjuncts, once each disjunction is replaced by a part that holds in the model.
fn branch(formula: &Term, model: &Model) -> Option<Vec<Term>> {
    let (mut values, mut taken, mut conjuncts) = (model.evaluator(), Set::default(), Vec::new());
    // Disjunctions wait, since one of their parts may be needed anyway.
    let (mut pending, mut choices) = (vec![formula], Vec::<&[Term]>::new());
    loop {
        while let Some(part) = pending.pop() {
            match part.kind() {
                _ if !taken.insert(part) => {}
                Kind::And(parts) => pending.extend(parts.iter().rev()),
                Kind::Or(parts) => choices.push(parts),
                _ => conjuncts.push(part.clone()),
            }
        }
        let Some(parts) = choices.pop() else { return Some(conjuncts) };
        if !parts.iter().any(|part| taken.contains(part)) {
            pending.push(parts.iter().find(|part| values.truth(part) == Some(true))?);
        }
    }
}
