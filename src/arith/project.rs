//! Model-based projection, and quantifier elimination by it.
//!
//! A *cube* is a list of literals: comparisons, and Boolean variables or their negations.

mod eliminate;
mod implicant;
mod rows;
#[cfg(test)]
mod tests;

pub use eliminate::{Eliminator, inequalities, without_quantifiers};
pub use implicant::implicant;

use crate::logic::{Kind, Model, Set, Substitution, Term, solve_equalities};
use rows::Rows;

/// A cube without `vars` that holds in the model and implies `exists vars. cube`.
///
/// The cube must be an [`implicant`] under the model. Linear cubes have finitely many projections;
/// a variable inside a product or a theory's operator, or one that is no number, takes its value from the model.
/// Divisibility is written with `mod`.
pub fn project(cube: &[Term], vars: &[Term], model: &Model) -> Option<Vec<Term>> {
    let mut vars: Set<Term> = vars.iter().cloned().collect();
    let mut literals = cube.to_vec();
    if cube.iter().any(|literal| literal.is_nonlinear() || literal.has_theory()) {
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
    Rows::new(&literals, vars, model)?.project()
}
