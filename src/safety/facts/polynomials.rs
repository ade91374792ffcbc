//! Guesses polynomial equalities from the states of short runs.
//!
//! With each monomial as a variable they are affine, so Karr's join finds all that the samples satisfy. See Sharma,
//! Gupta, Hariharan, Aiken, Liang and Nori, "A Data Driven Approach for Algebraic Loop Invariants" (2013).

use crate::arith::domains::AffineBasis;
use crate::base::Halt;
use crate::logic::{Linear, Relation, Set, Term};
use crate::model::system::{Path, State, TransitionSystem};
use crate::solve::Smt;

/// Polynomial equalities are guessed up to this degree,
const HIGHEST_DEGREE: usize = 4;
/// as long as there are no more monomials than this,
const MOST_MONOMIALS: usize = 40;
/// from runs of up to so many steps.
const LONGEST_SAMPLED_RUN: usize = 14;

/// Candidates, of the lowest degrees first.
pub(super) fn equalities(system: &TransitionSystem, smt: &mut Smt) -> Result<Vec<Term>, Halt> {
    let numbers = Vec::from_iter(system.vars.iter().filter(|var| var.sort().is_numeric()).cloned());
    let (mut monomials, mut degrees) = (Set::from_iter(numbers.iter().cloned()), Vec::new());
    while (1..=MOST_MONOMIALS).contains(&monomials.len()) && degrees.len() < HIGHEST_DEGREE {
        degrees.push(monomials.clone());
        monomials.extend(Vec::from_iter(
            monomials.iter().flat_map(|monomial| numbers.iter().map(move |var| monomial * var)),
        ));
    }
    if degrees.len() < 2 {
        return Ok(Vec::new());
    }
    let samples = smt.scoped(|smt| samples(system, smt))?;
    let mut found = Vec::new();
    for monomials in degrees {
        let at = |state: &State| {
            Vec::from_iter(monomials.iter().map(|monomial| (monomial - &system.at(monomial, state)).linear()))
        };
        let common = samples.iter().map(at).reduce(|common, own| AffineBasis::join(&common, &own)).unwrap_or_default();
        // A multiple of a lower equality says nothing new.
        let multiples = found
            .iter()
            .flat_map(|sum: &Linear| monomials.iter().map(move |by| (&sum.clone().into_term() * by).linear()));
        let mut basis = AffineBasis::default();
        for known in found.iter().cloned().chain(multiples) {
            basis.insert(&known);
        }
        found.extend(AffineBasis::independent(common).into_iter().filter(|sum| basis.insert(sum)));
    }
    Ok(found.into_iter().map(|sum| Term::atom(Relation::Eq, sum)).collect())
}

/// The states of runs of growing length, each from an initial state that differs from the earlier ones if it can.
fn samples(system: &TransitionSystem, smt: &mut Smt) -> Result<Set<State>, Halt> {
    let (mut path, mut found) = (Path::new(system), Set::default());
    smt.assert(&path.said_of(0, &system.initial, system));
    let mut starts: Vec<State> = Vec::new();
    while path.steps() < LONGEST_SAMPLED_RUN {
        smt.assert(&path.extend(system));
        let is_new =
            |(position, var): (usize, &Term)| Term::and(starts.iter().map(|start| !var.equals(&start[position])));
        let mut wishes = Vec::from_iter(path.states[0].iter().enumerate().map(is_new));
        while !smt.check_assuming(&wishes)? {
            let Some(&unmet) = smt.core()?.first() else { return Ok(found) };
            wishes.remove(unmet);
        }
        let run = path.values(path.steps(), smt)?;
        starts.push(run[0].clone());
        found.extend(run);
    }
    Ok(found)
}
