//! Systems of affine equalities, after Karr, "Affine Relationships Among Variables of a Program" (1976).

use crate::logic::{Linear, Num, Term};

/// Sums that are zero, in echelon form: no row mentions the pivot of an earlier one.
#[derive(Clone, Debug, Default)]
pub struct AffineBasis {
    /// A row without a pivot is a number other than zero, so the system has no solution.
    rows: Vec<(Option<Term>, Linear)>,
}

impl AffineBasis {
    /// A sum without any pivot that equals `sum` wherever the equalities hold.
    pub fn reduce(&self, sum: Linear) -> Linear {
        self.reduce_noting(sum, |_, _| {})
    }

    /// Adds that a [reduced](Self::reduce) sum is zero. Later reductions remove the pivot, one of its summands.
    pub fn push(&mut self, pivot: Term, reduced: Linear) {
        self.rows.push((Some(pivot), reduced));
    }

    /// Adds that the sum is zero, unless it reduces to a number. Tells whether it was added.
    pub fn insert(&mut self, sum: &Linear) -> bool {
        let reduced = self.reduce(sum.clone());
        let Some(pivot) = last_summand(&reduced) else { return false };
        self.push(pivot, reduced);
        true
    }

    /// Those of the sums that do not follow from shorter ones. They come back as given, not reduced.
    pub fn independent(mut sums: Vec<Linear>) -> Vec<Linear> {
        sums.sort_by_key(|sum| sum.parts().len());
        let mut basis = AffineBasis::default();
        sums.retain(|sum| basis.insert(sum));
        sums
    }

    /// Karr's join: the sums whose being zero follows from `left`, and also from `right`.
    pub fn join(left: &[Linear], right: &[Linear]) -> Vec<Linear> {
        // Zassenhaus's intersection of two spans. Each row remembers how much of `left` went into
        // it. When a sum reduces to nothing, that share is cancelled by `right`, so it lies in both.
        let from_right = right.iter().map(|sum| (sum, Linear::default()));
        let from_left = left.iter().map(|sum| (sum, sum.clone()));
        let (mut basis, mut shares, mut common) = (AffineBasis::default(), Vec::new(), Vec::new());
        for (sum, mut share) in from_right.chain(from_left) {
            let reduced =
                basis.reduce_noting(sum.clone(), |row, factor| share = share.plus_scaled(&shares[row], factor));
            if reduced != Linear::default() {
                basis.rows.push((last_summand(&reduced), reduced));
                shares.push(share);
            } else if !share.parts().is_empty() {
                common.push(share);
            }
        }
        common
    }

    /// Tells `note` the position and the factor of each row that it adds.
    fn reduce_noting(&self, mut sum: Linear, mut note: impl FnMut(usize, &Num)) -> Linear {
        for (position, (pivot, row)) in self.rows.iter().enumerate() {
            let weight = |sum: &Linear| pivot.as_ref().map_or_else(|| sum.constant.clone(), |pivot| sum.weight(pivot));
            let excess = weight(&sum);
            if !excess.is_zero() {
                let factor = -(excess / weight(row));
                sum = sum.plus_scaled(row, &factor);
                note(position, &factor);
            }
        }
        sum
    }
}

fn last_summand(sum: &Linear) -> Option<Term> {
    sum.terms().last().cloned()
}
