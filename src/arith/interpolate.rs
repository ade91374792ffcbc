//! Interpolation between a formula and a cube, from the Farkas coefficients of the simplex.
//!
//! As in Albarghouthi and McMillan, "Beautiful Interpolants" (2013), the formula's cases are met one model at a time,
//! so the solver need not give a proof.

use super::Simplex;
use super::project::implicant;
use super::purify::division_ranges;
use crate::base::Halt;
use crate::logic::{Kind, Map, Set, Term};
use crate::solve::Incremental;

/// After so many sums the cube's own literals are taken, which ends the search.
const MOST_SUMS: usize = 6;

/// A cube that follows from `cube`, and that the solver still refutes under the assumptions. Its negation is an
/// interpolant. Each of its literals is one of the cube's, or a weighted sum of them.
///
/// The solver must refute `cube`, which is best an unsatisfiable core. `premise` is what it does so by: a formula that
/// its assertions and the assumptions imply. With a part left out the result is still right, but has fewer sums.
pub fn weakened(
    solver: &mut dyn Incremental,
    assumptions: &[Term],
    premise: &Term,
    cube: &[Term],
) -> Result<Vec<Term>, Halt> {
    let (comparisons, mut weaker): (Vec<Term>, Vec<Term>) = cube.iter().cloned().partition(is_comparison);
    if comparisons.is_empty() {
        return Ok(weaker);
    }
    let vars = Vec::from_iter(Term::free_vars_of(comparisons.iter().chain([premise])));
    let mut sums = 0;
    while solver.check_assuming(&[&weaker, assumptions].concat())? {
        let model = solver.model(&vars)?;
        let is_violated = |literal: &Term| model.truth(literal) == Some(false);
        let case = if sums < MOST_SUMS { implicant(premise, &model) } else { None };
        let sum = case.and_then(|case| farkas_sum(&case, &comparisons)).filter(is_violated);
        sums += 1;
        match sum.or_else(|| comparisons.iter().find(|literal| is_violated(literal)).cloned()) {
            Some(literal) if !weaker.contains(&literal) => weaker.push(literal),
            _ => return Ok(cube.to_vec()),
        }
    }
    Ok(solver.core()?.into_iter().filter_map(|index| weaker.get(index).cloned()).collect())
}

/// A comparison that follows from `cube` and contradicts `premises`, over the summands that both mention.
/// `None` if the two cubes agree over the rationals.
fn farkas_sum(premises: &[Term], cube: &[Term]) -> Option<Term> {
    let premises = [premises, &division_ranges(premises)].concat();
    Simplex::of(connected(&premises, cube)).refuted_sum(cube)
}

fn is_comparison(literal: &Term) -> bool {
    matches!(literal.kind(), Kind::Atom(..))
}

fn summands(literal: &Term) -> impl Iterator<Item = &Term> {
    let sum = if let Kind::Atom(_, sum) = literal.kind() { Some(sum) } else { None };
    sum.into_iter().flat_map(|sum| sum.terms())
}

/// The comparisons among the premises that a chain of shared summands links to the cube.
fn connected<'a>(premises: &'a [Term], cube: &'a [Term]) -> Set<&'a Term> {
    let mut mentions: Map<&Term, Vec<&Term>> = Map::default();
    for premise in premises {
        summands(premise).for_each(|summand| mentions.entry(summand).or_default().push(premise));
    }
    let (mut found, mut pending) = (Set::default(), Vec::from_iter(cube.iter().flat_map(summands)));
    while let Some(summand) = pending.pop() {
        for premise in mentions.swap_remove(summand).unwrap_or_default() {
            if found.insert(premise) {
                pending.extend(summands(premise));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Stop;
    use crate::logic::{Linear, Relation, Sort};
    use crate::solve::{Config, Solvers};

    #[test]
    fn a_farkas_sum_separates_two_cubes_by_their_shared_variables() {
        let mut random = fastrand::Rng::with_seed(4);
        let vars = ["a", "x", "y", "b"].map(|name| Term::var(name, Sort::Real));
        let mut cube = |vars: &[Term]| {
            Vec::from_iter((0..3).map(|_| {
                let sum = Linear::weighted(vars.iter().map(|var| (var.clone(), random.i64(-2..=2).into())));
                let relation = [Relation::Eq, Relation::Ge, Relation::Gt][random.usize(..3)];
                Term::atom(relation, sum.offset(&random.i64(-3..=3).into()))
            }))
        };
        let mut separated = 0;
        for _ in 0..300 {
            let (premises, refuted) = (cube(&vars[..3]), cube(&vars[1..]));
            if !Simplex::of(&premises).is_feasible() || !Simplex::of(&refuted).is_feasible() {
                continue;
            }
            let sum = farkas_sum(&premises, &refuted);
            assert_eq!(sum.is_none(), Simplex::of(premises.iter().chain(&refuted)).is_feasible());
            let Some(sum) = sum else { continue };
            assert!(Simplex::of(&refuted).entails(&sum) && !Simplex::of(&premises).admits(&sum), "{sum:?}");
            assert!(!sum.mentions(&vars[0]) && !sum.mentions(&vars[3]), "{sum:?}");
            separated += 1;
        }
        assert!(separated > 30);
    }

    #[test]
    fn a_cube_is_weakened_to_sums_and_else_to_its_own_literals() {
        let [x, y, k] = ["x", "y", "k"].map(|name| Term::var(name, Sort::Int));
        let flag = Term::var("flag", Sort::Bool);
        let solvers = Solvers::new(Config::default()).unwrap();
        let weaken = |premise: Term, cube: &[Term]| {
            let mut smt = solvers.lease(&Stop::never()).unwrap();
            smt.assert(&premise);
            Set::from_iter(weakened(&mut smt, &[], &premise, cube).unwrap())
        };
        let in_step = flag.implies(&Term::and([x.equals(&k), y.at_least(&k)]));
        let apart = [flag.clone(), x.at_least(&Term::int(4)), y.at_most(&Term::int(3))];
        assert_eq!(weaken(in_step, &apart), Set::from_iter([flag, x.above(&y)]));
        let one = [x.at_least(&Term::int(1)), x.at_most(&Term::int(1))];
        assert_eq!(weaken(x.equals(&(&k + &k)), &one), Set::from_iter(one.clone()));
    }
}
