//! Quantifier elimination: projects one model after another, until none is left.

use super::{implicant, project};
use crate::logic::{Kind, Quantifier, Term, deep};
use crate::smt::{Halt, Smt};
use rustc_hash::FxHashMap;

/// Cubes whose union is `exists vars. formula` wherever the solver's assertions hold.
/// The formula has no quantifier, and the assertions do not mention `vars`.
pub fn eliminate(smt: &mut Smt, vars: &[Term], formula: &Term) -> Result<Vec<Vec<Term>>, Halt> {
    smt.push();
    smt.assert(formula);
    let cubes = enumerate(smt, vars, formula);
    smt.pop();
    cubes
}

fn enumerate(smt: &mut Smt, vars: &[Term], formula: &Term) -> Result<Vec<Vec<Term>>, Halt> {
    let all = Vec::from_iter(formula.free_vars());
    let mut cubes = Vec::new();
    while smt.check()? {
        let model = smt.model(&all)?;
        let cube = implicant(formula, &model).and_then(|cube| project(&cube, vars, &model));
        let cube = cube.ok_or_else(|| Halt::Unknown("a model rests on a division by zero".into()))?;
        smt.assert(&!Term::and(cube.iter().cloned()));
        cubes.push(cube);
    }
    Ok(cubes)
}

/// A formula without calls, made free of quantifiers from the inside out.
/// The two are equivalent wherever the solver's assertions hold.
pub fn without_quantifiers(smt: &mut Smt, formula: &Term) -> Result<Term, Halt> {
    fn go(smt: &mut Smt, term: &Term, done: &mut FxHashMap<Term, Term>) -> Result<Term, Halt> {
        if !term.has_quantifiers() {
            return Ok(term.clone());
        }
        if let Some(known) = done.get(term) {
            return Ok(known.clone());
        }
        let result = deep(|| match term.open() {
            Some((quantifier, vars, body)) => {
                let body = go(smt, &body, done)?;
                let exists = quantifier == Quantifier::Exists;
                let cubes = eliminate(smt, &vars, &if exists { body } else { !body })?;
                let union = Term::or(cubes.into_iter().map(Term::and));
                Ok(if exists { union } else { union.negated() })
            }
            None => {
                let mut children = Vec::new();
                Kind::for_each_child(term.kind(), |child| children.push(child));
                children.into_iter().try_for_each(|child| go(smt, child, done).map(drop))?;
                Ok(term.map_children(|child| done.get(child).unwrap_or(child).clone()))
            }
        })?;
        done.insert(term.clone(), result.clone());
        Ok(result)
    }
    go(smt, &formula.nnf().with_fewer_quantifiers(), &mut FxHashMap::default())
}
