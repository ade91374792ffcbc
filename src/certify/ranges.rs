//! Gives folds their ranges, which no solver finds by itself, since they take an induction.

use crate::formats::folds_in;
use crate::kernel::{Problem, Range, Witness};
use crate::logic::{Interval, Term, raise};

/// For those of the problem and the witness that have a bound.
pub(super) fn of_folds(problem: &Problem, witness: &Witness) -> Vec<Range> {
    let users = problem.formulas().chain(witness.terms()).filter(|term| term.has_folds());
    let range = |fold: crate::kernel::Fold| {
        let value = Term::var("v", fold.result);
        let formula = Interval::of_fold(fold).contains(&value);
        (!formula.is_true()).then(|| Range { fold, value: raise(&value), formula: raise(&formula) })
    };
    folds_in(users).into_iter().filter_map(range).collect()
}
