//! Short formulas for regions that were found piece by piece.

use super::oracle::Oracle;
use super::region::{Cube, Region};
use crate::logic::Term;
use crate::smt::Halt;

/// Cubes that cover just the formula within the context, none of them to spare.
pub fn few_cubes(context: &Term, formula: &Term, oracle: &mut Oracle) -> Result<Region, Halt> {
    let mut region = Region::empty();
    region.extend(oracle.cover(context, formula)?);
    let mut cubes: Vec<Cube> = region.cubes().cloned().collect();
    let mut terms: Vec<Term> = cubes.iter().map(Cube::term).collect();
    for index in (0..cubes.len()).rev() {
        let cube = terms.remove(index);
        if oracle.meet([context.clone(), cube.clone(), !Term::or(terms.iter().cloned())])? {
            terms.insert(index, cube);
        } else {
            cubes.remove(index);
        }
    }
    let mut region = Region::empty();
    region.extend(cubes);
    Ok(region)
}

/// The shorter of a disjunctive and a conjunctive form, without quantifiers.
pub fn shortest(context: &Term, formula: &Term, oracle: &mut Oracle) -> Result<Term, Halt> {
    let inside = few_cubes(context, formula, oracle)?.term().clone();
    let outside = oracle.attempt(|oracle| few_cubes(context, &!&inside, oracle).map(Some))?;
    let conjunctive = outside.map(|region| region.term().negated());
    Ok(conjunctive.filter(|other| other.size() < inside.size()).unwrap_or(inside))
}
