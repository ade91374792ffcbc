//! Short formulas for regions that were found piece by piece.

use super::oracle::Oracle;
use super::region::Region;
use crate::arith::domains::Cube;
use crate::base::Halt;
use crate::logic::{Kind, Operator, Term};

/// Cubes that cover just the formula within the context, none of them to spare.
fn few_cubes(context: &Term, formula: &Term, oracle: &mut Oracle) -> Result<Region, Halt> {
    let mut region = Region::empty();
    region.extend(oracle.cover(context, formula)?);
    let mut cubes: Vec<Cube> = region.cubes().cloned().collect();
    let mut terms: Vec<Term> = cubes.iter().map(Cube::term).collect();
    for index in (0..cubes.len()).rev() {
        let cube = terms.remove(index);
        if oracle.intersects([context.clone(), cube.clone(), !Term::or(terms.iter().cloned())])? {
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
    let outside = oracle.with_half_the_fuel(|oracle| few_cubes(context, &!&inside, oracle).map(Some))?;
    let conjunctive = outside.map(|region| region.term().negated());
    Ok(with_plain_remainders(&conjunctive.filter(|other| other.size() < inside.size()).unwrap_or(inside)))
}

/// Writes `(<= (mod x 3) 0)` as an equality.
fn with_plain_remainders(formula: &Term) -> Term {
    let zero = Term::int(0);
    match formula.kind() {
        Kind::And(_) | Kind::Or(_) => return formula.map_children(with_plain_remainders),
        Kind::Atom(_, sum) => {
            for remainder in
                sum.terms().filter(|term| matches!(term.kind(), Kind::Apply(Operator::Mod, _)) && !term.is_nonlinear())
            {
                if *formula == remainder.at_most(&zero) {
                    return remainder.equals(&zero);
                } else if *formula == remainder.above(&zero) {
                    return !remainder.equals(&zero);
                }
            }
        }
        _ => {}
    }
    formula.clone()
}
