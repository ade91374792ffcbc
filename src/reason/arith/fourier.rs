//! Gaussian and Fourier-Motzkin elimination on conjunctions.

use crate::logic::{Kind, Linear, Map, Num, Relation, Set, Sort, Term};

/// Atoms over the summands that `keep` accepts, which follow from the literals.
/// They lose what integers add, and what would take too many atoms to say.
pub fn shadow(literals: &[Term], keep: impl Fn(&Term) -> bool) -> Vec<Term> {
    const MOST_PAIRS: usize = 24;
    let (mut equalities, mut inequalities) = (Vec::new(), Set::default());
    for literal in literals {
        match literal.kind() {
            Kind::Atom(Relation::Eq, sum) => equalities.push(sum.clone()),
            Kind::Atom(relation, sum) => drop(inequalities.insert((*relation, sum.clone()))),
            _ => {}
        }
    }
    let mut inequalities = Vec::from_iter(inequalities);
    let mut kept = Vec::new();
    while let Some(equality) = equalities.pop() {
        let pivots = equality.parts().iter().filter(|(summand, _)| !keep(summand));
        let Some((pivot, weight)) = pivots.min_by_key(|(_, weight)| !weight.abs().is_one()) else {
            kept.push(Term::atom(Relation::Eq, equality));
            continue;
        };
        for sum in equalities.iter_mut().chain(inequalities.iter_mut().map(|(_, sum)| sum)) {
            let factor = sum.weight(pivot);
            if !factor.is_zero() {
                *sum = sum.plus_scaled(&equality, &-(factor / weight));
            }
        }
    }
    let mut atoms: Set<Term> = inequalities.into_iter().map(|(relation, sum)| Term::atom(relation, sum)).collect();
    loop {
        let mut counts: Map<Term, [usize; 2]> = Map::default();
        for (summand, weight) in atoms.iter().filter_map(inequality).flat_map(|(_, sum)| sum.parts()) {
            if !keep(summand) {
                counts.entry(summand.clone()).or_default()[usize::from(weight.is_positive())] += 1;
            }
        }
        let is_hopeless = |[below, above]: &[usize; 2]| below * above == 0;
        if counts.values().any(is_hopeless) {
            let is_lost = |sum: &Linear| sum.terms().any(|summand| counts.get(summand).is_some_and(is_hopeless));
            atoms.retain(|atom| inequality(atom).is_none_or(|(_, sum)| !is_lost(sum)));
            continue;
        }
        let Some((summand, _)) = counts.into_iter().min_by_key(|(_, [below, above])| below * above) else { break };
        let (bounds, rest): (Vec<Term>, Vec<Term>) =
            atoms.into_iter().partition(|atom| !weight_in(atom, &summand).is_zero());
        atoms = rest.into_iter().chain(resolvents(&bounds, &summand).take(MOST_PAIRS)).collect();
    }
    kept.into_iter().chain(atoms).filter(|atom| !atom.is_true()).collect()
}

/// Literals equivalent to `exists var. literals`, if that is easy and takes few more.
pub fn eliminate_exactly(var: &Term, literals: &[Term]) -> Option<Vec<Term>> {
    const MOST_ADDED: usize = 1;
    let (about, rest): (Vec<Term>, Vec<Term>) = literals.iter().cloned().partition(|literal| literal.mentions(var));
    let is_linear_in = |sum: &Linear| sum.terms().all(|summand| summand == var || !summand.mentions(var));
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
    let is_whole = |literal: &Term| inequality(literal).is_some_and(|(_, sum)| sum.is_integer());
    let has_unit_side = weights.iter().any(|side| side.iter().all(Num::is_one));
    let is_exact = var.sort() == Sort::Real || has_unit_side && about.iter().all(is_whole);
    (is_exact && above + below == about.len() && above * below <= about.len() + MOST_ADDED)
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

/// The equalities `sum = 0` that follow from `left`, and also from `right`: Karr's join.
pub fn common_equalities(left: &[Linear], right: &[Linear]) -> Vec<Linear> {
    // Zassenhaus: eliminate on the first of each pair, and see what is left of the second.
    let pairs = right
        .iter()
        .map(|sum| (sum.clone(), Linear::default()))
        .chain(left.iter().map(|sum| (sum.clone(), sum.clone())));
    let mut basis: Vec<(Linear, Linear)> = Vec::new();
    let mut common = Vec::new();
    for (mut residue, mut origin) in pairs {
        for (row, row_origin) in &basis {
            let factor = match row.parts().last() {
                Some((pivot, weight)) => -(residue.weight(pivot) / weight),
                None => -(&residue.constant / &row.constant),
            };
            if !factor.is_zero() {
                (residue, origin) = (residue.plus_scaled(row, &factor), origin.plus_scaled(row_origin, &factor));
            }
        }
        if residue != Linear::default() {
            basis.push((residue, origin));
        } else if !origin.parts().is_empty() {
            common.push(origin);
        }
    }
    common
}
