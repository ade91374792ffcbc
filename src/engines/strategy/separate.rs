//! Chooses the atom by which a cell is split.

use super::blame::Decision;
use super::board::Site;
use crate::logic::{Kind, Relation, Set, Sort, Term};

#[derive(Debug)]
pub(super) struct Cut {
    pub atom: Term,
    /// Higher is better.
    pub merit: usize,
}

/// The atoms of the formulas, with each equality as two inequalities.
pub(super) fn atoms_of<'a>(formulas: impl IntoIterator<Item = &'a Term>) -> Set<Term> {
    let mut atoms = Set::default();
    Term::walk_all(formulas, |term| {
        match term.kind() {
            Kind::Atom(Relation::Eq, sum) => atoms.extend([sum.clone(), -sum].map(|sum| Term::atom(Relation::Ge, sum))),
            Kind::Atom(..) | Kind::Var { sort: Sort::Bool, .. } => drop(atoms.insert(term.clone())),
            _ => {}
        }
        true
    });
    atoms
}

/// An atom that puts states where one option failed apart from states where another did.
///
/// The game's own tests and the signs of variables are finitely many, so they weigh more than
/// the atoms of lost plays, and those more than bounds on single states.
pub(super) fn best_cut(site: &Site, failures: &[&Decision]) -> Option<Cut> {
    let numbers = || site.scope.iter().filter(|var| var.sort() != Sort::Bool);
    let signs = Vec::from_iter(numbers().map(|var| var.equals(&Term::int(0))));
    let values = failures
        .iter()
        .flat_map(|failure| numbers().filter_map(|var| Some(var.at_least(&failure.point.get(var)?.to_term()))));
    let flags = site.scope.iter().filter(|var| var.sort() == Sort::Bool).cloned();
    let sources = [
        (1, values.chain(flags).collect()),
        (100, atoms_of(&signs)),
        (50, atoms_of(failures.iter().flat_map(|failure| &failure.cube))),
        (55, atoms_of(site.next_tests.iter().chain([&site.viable]))),
        (200, site.tests.clone()),
    ];
    let atoms = sources.into_iter().flat_map(|(weight, atoms)| atoms.into_iter().rev().map(move |atom| (weight, atom)));
    let cuts = atoms.filter(|(_, atom)| atom.free_vars().is_subset(&site.scope)).filter_map(|(weight, atom)| {
        let merit = weight * separation(&atom, failures)?;
        (merit > 0).then_some(Cut { atom, merit })
    });
    cuts.max_by_key(|cut| cut.merit)
}

/// Of the pairs of failures with different options, how many in a thousand the atom tells apart.
fn separation(atom: &Term, failures: &[&Decision]) -> Option<usize> {
    let mut counts = vec![[0usize; 2]; failures.iter().map(|failure| failure.option).max()? + 1];
    for failure in failures {
        counts[failure.option][usize::from(failure.point.truth(atom)?)] += 1;
    }
    let (mut pairs, mut parted) = (0, 0);
    for (index, [out, within]) in counts.iter().enumerate() {
        for [other_out, other_within] in &counts[..index] {
            pairs += (out + within) * (other_out + other_within);
            parted += out * other_within + within * other_out;
        }
    }
    (pairs > 0).then(|| (1000 * parted).div_ceil(pairs))
}
