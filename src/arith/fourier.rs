//! Gaussian and Fourier-Motzkin elimination on conjunctions.

use crate::arith::domains::AffineBasis;
use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Sort, Term};

/// How many resolvents an approximate Fourier-Motzkin step keeps.
const MOST_SHADOW_RESOLVENTS: usize = 24;
/// By how many literals an exact Fourier-Motzkin step may lengthen a conjunction.
const MOST_ADDED_LITERALS: usize = 1;

/// Atoms over the summands that `keep` accepts, which follow from the literals.
/// They lose what integers add, and what would take too many atoms to say.
pub fn shadow(literals: &[Term], keep: impl Fn(&Term) -> bool) -> Vec<Term> {
    let (mut equalities, mut inequalities) = (Vec::new(), Set::default());
    for literal in literals {
        match literal.kind() {
            Kind::Atom(Relation::Eq, sum) => equalities.push(sum),
            Kind::Atom(relation, sum) => drop(inequalities.insert((*relation, sum))),
            _ => {}
        }
    }
    // Gauss: an equality defines a summand that must go, if it has one. A unit weight keeps sums whole.
    let (mut definitions, mut kept) = (AffineBasis::default(), Vec::new());
    for equality in equalities.into_iter().rev() {
        let equality = definitions.reduce(equality.clone());
        let pivots = equality.parts().iter().filter(|(summand, _)| !keep(summand));
        match pivots.min_by_key(|(_, weight)| !weight.abs().is_one()) {
            Some((pivot, _)) => definitions.push(pivot.clone(), equality),
            None => kept.push(Term::atom(Relation::Eq, equality)),
        }
    }
    let reduced = inequalities.into_iter().map(|(relation, sum)| Term::atom(relation, definitions.reduce(sum.clone())));
    kept.into_iter().chain(fourier_motzkin(reduced.collect(), keep)).filter(|atom| !atom.is_true()).collect()
}

/// Removes the summands that are not kept, each time the one that makes the fewest resolvents.
fn fourier_motzkin(mut atoms: Set<Term>, keep: impl Fn(&Term) -> bool) -> Set<Term> {
    loop {
        let mut counts: Map<Term, [usize; 2]> = Map::default();
        for (summand, weight) in atoms.iter().filter_map(inequality).flat_map(|(_, sum)| sum.parts()) {
            if !keep(summand) {
                counts.entry(summand.clone()).or_default()[usize::from(weight.is_positive())] += 1;
            }
        }
        // A summand that is bounded on one side only can satisfy all its atoms, so they say nothing.
        let is_one_sided = |[below, above]: &[usize; 2]| below * above == 0;
        if counts.values().any(is_one_sided) {
            let is_lost = |sum: &Linear| sum.terms().any(|summand| counts.get(summand).is_some_and(is_one_sided));
            atoms.retain(|atom| inequality(atom).is_none_or(|(_, sum)| !is_lost(sum)));
            continue;
        }
        let Some((summand, _)) = counts.into_iter().min_by_key(|(_, [below, above])| below * above) else {
            return atoms;
        };
        let (bounds, rest): (Vec<Term>, Vec<Term>) =
            atoms.into_iter().partition(|atom| !weight_in(atom, &summand).is_zero());
        atoms = rest.into_iter().chain(resolvents(&bounds, &summand).take(MOST_SHADOW_RESOLVENTS)).collect();
    }
}

/// Literals equivalent to `exists var. literals`, if that is easy and takes few more.
pub fn eliminate_exactly(var: &Term, literals: &[Term]) -> Option<Vec<Term>> {
    let (about, rest): (Vec<Term>, Vec<Term>) = literals.iter().cloned().partition(|literal| literal.mentions(var));
    let is_linear_in = |sum: &Linear| sum.terms().all(|summand| summand == var || !summand.mentions(var));
    // `exists x. k * x + rest = 0` says that `k` divides the rest.
    if let [only] = &about[..]
        && let Kind::Atom(Relation::Eq, sum) = only.kind()
        && sum.is_integer()
        && is_linear_in(sum)
    {
        let remainder = sum.without(var).into_term().modulo(&Term::num(sum.weight(var)));
        return Some(rest.into_iter().chain([remainder.equals(&Term::int(0))]).collect());
    }
    let mut weights: [Vec<Num>; 2] = Default::default();
    for literal in &about {
        let atom = if let Kind::Not(inner) = literal.kind() { inner } else { literal };
        match atom.kind() {
            Kind::Atom(Relation::Eq, sum) if atom != literal && is_linear_in(sum) => {}
            Kind::Atom(Relation::Ge | Relation::Gt, sum) if is_linear_in(sum) => {
                weights[usize::from(sum.weight(var).is_positive())].push(sum.weight(var).abs());
            }
            _ => return None,
        }
    }
    let [above, below] = [0, 1].map(|side| weights[side].len());
    if above * below == 0 {
        return Some(rest);
    }
    // Between integer bounds there need be no integer, unless all on one side have unit weight.
    let is_whole = |literal: &Term| inequality(literal).is_some_and(|(_, sum)| sum.is_integer());
    let has_unit_side = weights.iter().any(|side| side.iter().all(Num::is_one));
    let is_exact = var.sort() == Sort::Real || has_unit_side && about.iter().all(is_whole);
    (is_exact && above + below == about.len() && above * below <= about.len() + MOST_ADDED_LITERALS)
        .then(|| rest.into_iter().chain(resolvents(&about, var)).collect())
}

fn inequality(atom: &Term) -> Option<(Relation, &Linear)> {
    match atom.kind() {
        Kind::Atom(relation @ (Relation::Ge | Relation::Gt), sum) => Some((*relation, sum)),
        _ => None,
    }
}

fn weight_in(atom: &Term, summand: &Term) -> Num {
    inequality(atom).map_or(Num::ZERO, |(_, sum)| sum.weight(summand))
}

/// Each lower bound of the summand against each upper bound.
fn resolvents<'a>(bounds: &'a [Term], summand: &'a Term) -> impl Iterator<Item = Term> + 'a {
    let side = move |sign: i64| {
        bounds.iter().filter_map(inequality).filter(move |(_, sum)| sum.weight(summand).signum() == sign)
    };
    side(1).flat_map(move |(lower_relation, lower)| {
        side(-1).map(move |(upper_relation, upper)| {
            let factor = -(lower.weight(summand) / upper.weight(summand));
            Term::atom(lower_relation.max(upper_relation), lower.plus_scaled(upper, &factor))
        })
    })
}
