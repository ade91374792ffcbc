//! The affine equalities and congruences that some points share, after Granger, "Static Analysis of
//! Linear Congruence Equalities among Variables of a Program" (1991).
//!
//! The points (1, 0) and (7, 4) give `2x - 3y = 2` and `x = 1 (mod 6)`. Unlike an
//! [`AffineBasis`](super::AffineBasis) it keeps generators, and combines them only by whole multiples.

use crate::logic::{Linear, Num};
use std::collections::BTreeMap;

/// A point, plus the whole multiples of some directions.
#[derive(Clone)]
pub struct Lattice {
    pub origin: Vec<Num>,
    /// In Hermite normal form, keyed by their first nonzero position.
    directions: BTreeMap<usize, Vec<Num>>,
}

impl Lattice {
    pub fn new(origin: Vec<Num>) -> Lattice {
        Lattice { origin, directions: BTreeMap::new() }
    }

    pub fn directions(&self) -> impl Iterator<Item = &Vec<Num>> {
        self.directions.values()
    }

    /// Joins a point: Euclid's algorithm on the rows, column by column.
    pub fn add(&mut self, point: &[Num]) {
        let mut rest: Vec<Num> = point.iter().zip(&self.origin).map(|(new, old)| new - old).collect();
        for column in 0..rest.len() {
            if rest[column].is_zero() {
                continue;
            }
            let row = self.directions.entry(column).or_insert_with(|| vec![Num::ZERO; point.len()]);
            while !rest[column].is_zero() {
                reduce(row, &rest, column);
                std::mem::swap(row, &mut rest);
            }
            if row[column].is_negative() {
                row.iter_mut().for_each(|entry| *entry = -&*entry);
            }
        }
        for column in Vec::from_iter(self.directions.keys().copied()) {
            let pivot_row = self.directions[&column].clone();
            self.directions.range_mut(..column).for_each(|(_, row)| reduce(row, &pivot_row, column));
        }
    }

    /// Sums of the coordinates that are zero on the lattice, and sums that are whole on it.
    pub fn constraints(&self, coordinates: &[Linear]) -> (Vec<Linear>, Vec<Linear>) {
        let (mut zero, mut whole) = (Vec::new(), Vec::<Linear>::new());
        for (column, coordinate) in coordinates.iter().enumerate() {
            let start = coordinate.clone().offset(&-&self.origin[column]);
            let steps = whole.iter().zip(self.directions.values());
            let rest = steps.fold(start, |rest, (count, direction)| rest.plus_scaled(count, &-&direction[column]));
            match self.directions.get(&column) {
                Some(direction) => whole.push(rest.scaled(&(&Num::ONE / &direction[column]))),
                None => zero.push(rest),
            }
        }
        (zero, whole)
    }
}

/// Leaves the remainder by `other` at the column.
fn reduce(row: &mut [Num], other: &[Num], column: usize) {
    let quotient = (&row[column] / &other[column]).floor();
    if !quotient.is_zero() {
        row.iter_mut().zip(other).skip(column).for_each(|(entry, other)| *entry = &*entry - &(other * &quotient));
    }
}
