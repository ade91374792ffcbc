//! Chooses the atom by which a cell is split.

use super::conflict::Decision;
use super::graph::ChoicePoint;
use crate::logic::{Sort, Term};
use crate::model::predicates::convex_atoms;

/// The weight, as a separator, of a test in the choice point's own body.
const WEIGHT_OF_OWN_TEST: usize = 200;
/// The weight of the sign of a variable.
const WEIGHT_OF_SIGN: usize = 100;
/// The weight of a test in a body that is called next.
const WEIGHT_OF_NEXT_TEST: usize = 55;
/// The weight of an atom from a lost play.
const WEIGHT_OF_LOST_PLAY: usize = 50;
/// The weight of a bound at the value in one state, and of a Boolean variable.
const WEIGHT_OF_SINGLE_STATE: usize = 1;

#[derive(Debug)]
pub(super) struct Separator {
    pub atom: Term,
    /// Higher is better.
    pub merit: usize,
}

/// An atom that puts states where one option failed apart from states where another did.
///
/// The game's own tests and the signs of variables are finitely many, so they weigh more than
/// the atoms of lost plays, and those more than bounds on single states.
pub(super) fn best_separator(choice: &ChoicePoint, failures: &[&Decision]) -> Option<Separator> {
    let numbers = || choice.scope.iter().filter(|var| var.sort().is_numeric());
    let signs = Vec::from_iter(numbers().map(|var| var.equals(&Term::int(0))));
    let values = failures
        .iter()
        .flat_map(|failure| numbers().filter_map(|var| Some(var.at_least(&failure.point.get(var)?.to_term()))));
    let flags = choice.scope.iter().filter(|var| var.sort() == Sort::Bool).cloned();
    let sources = [
        (WEIGHT_OF_SINGLE_STATE, values.chain(flags).collect()),
        (WEIGHT_OF_SIGN, convex_atoms(&signs)),
        (WEIGHT_OF_LOST_PLAY, convex_atoms(failures.iter().flat_map(|failure| &failure.cube))),
        (WEIGHT_OF_NEXT_TEST, convex_atoms(choice.next_tests.iter().chain([&choice.viable]))),
        (WEIGHT_OF_OWN_TEST, choice.tests.clone()),
    ];
    let atoms = sources.into_iter().flat_map(|(weight, atoms)| atoms.into_iter().rev().map(move |atom| (weight, atom)));
    let separators =
        atoms.filter(|(_, atom)| atom.free_vars().is_subset(&choice.scope)).filter_map(|(weight, atom)| {
            let merit = weight * separation(&atom, failures)?;
            (merit > 0).then_some(Separator { atom, merit })
        });
    separators.max_by_key(|separator| separator.merit)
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
