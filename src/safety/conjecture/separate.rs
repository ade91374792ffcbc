//! A simple set of states that holds a given one, and no sample.

use super::features::{Cell, Feature};
use crate::base::spend;
use crate::logic::{Set, Term};
use std::ops::RangeInclusive;

/// How many regions around one state are compared.
const MOST_SEPARATORS: usize = 40;
/// How many samples the search for them may look at.
const MOST_SEPARATING_STEPS: usize = 5_000_000;
/// The cost of one such look.
const TICKS_PER_SAMPLE: u64 = 3;

/// A state's cell in each feature.
pub(super) type Row = Vec<Cell>;

/// A set of features.
pub(super) type Mask = u128;

/// The states that meet all its conditions.
#[derive(Clone)]
pub(super) struct Region(Vec<Condition>);

#[derive(Clone)]
struct Condition {
    feature: usize,
    cells: RangeInclusive<Cell>,
    /// A cell among those that is left out.
    hole: Option<Cell>,
}

impl Region {
    pub fn contains(&self, row: &Row) -> bool {
        self.0.iter().all(|each| each.admits(row))
    }

    pub fn formula(&self, features: &[Feature]) -> Term {
        Term::and(self.0.iter().map(|Condition { feature, cells, hole }| match *hole {
            Some(hole) => features[*feature].is_within(&(hole..=hole)).negated(),
            None => features[*feature].is_within(cells),
        }))
    }

    fn cost(&self, features: &[Feature]) -> usize {
        let cost = |Condition { feature, cells, hole }: &Condition| {
            let feature = &features[*feature];
            let borders =
                [cells.start().checked_sub(1), (*cells.end() < feature.last_cell()).then_some(*cells.end()), *hole];
            borders.into_iter().flatten().map(|cell| 1 + 2 * feature.cost_of_border(cell)).sum::<usize>()
        };
        self.0.iter().map(cost).sum()
    }

    /// The state's own cells in these features, widened up to the nearest samples.
    fn around(row: &Row, chosen: Mask, features: &[Feature], samples: &Set<Row>) -> Region {
        let own = |feature: usize| Condition { feature, cells: row[feature]..=row[feature], hole: None };
        let mut region = Region(members(chosen).map(own).collect());
        for position in (0..region.0.len()).rev() {
            let Condition { feature, .. } = region.0.remove(position);
            let taken =
                Set::from_iter(samples.iter().filter(|sample| region.contains(sample)).map(|sample| sample[feature]));
            let last_cell = features[feature].last_cell();
            let first = taken.iter().filter(|&&cell| cell < row[feature]).max().map_or(0, |below| below + 1);
            let last = taken.iter().filter(|&&cell| cell > row[feature]).min().map_or(last_cell, |above| above - 1);
            let widened = match taken.len() {
                1 => Condition { feature, cells: 0..=last_cell, hole: taken.first().copied() },
                _ => Condition { feature, cells: first..=last, hole: None },
            };
            region.0.insert(position, widened);
        }
        spend((samples.len() * region.0.len()) as u64 * TICKS_PER_SAMPLE);
        region
    }
}

impl Condition {
    fn admits(&self, row: &Row) -> bool {
        self.cells.contains(&row[self.feature]) && self.hole != Some(row[self.feature])
    }
}

fn members(mask: Mask) -> impl Iterator<Item = usize> {
    let remainders = std::iter::successors(Some(mask), |rest| Some(rest & rest.wrapping_sub(1)));
    remainders.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// With as few conditions as there can be, and at most `most`.
pub(super) fn separating(row: &Row, features: &[Feature], samples: &Set<Row>, most: usize) -> Option<Region> {
    let differing = |sample: &Row| {
        sample.iter().zip(row).rev().fold(0, |mask: Mask, (theirs, own)| mask << 1 | Mask::from(theirs != own))
    };
    let mut differences = Vec::from_iter(samples.iter().map(differing));
    differences.sort_unstable_by_key(|&mask| (mask.count_ones(), mask));
    differences.dedup();
    spend((samples.len() * features.len()) as u64);
    let mut search = HittingSets { found: Vec::new(), steps_left: MOST_SEPARATING_STEPS };
    for size in 1..=most {
        if search.found.is_empty() {
            search.extend(0, 0, &differences, size);
        }
    }
    spend((MOST_SEPARATING_STEPS - search.steps_left) as u64 * TICKS_PER_SAMPLE);
    let regions = search.found.into_iter().map(|chosen| Region::around(row, chosen, features, samples));
    regions.min_by_key(|region| region.cost(features))
}

/// Sets of features with one in each of some masks.
struct HittingSets {
    found: Vec<Mask>,
    steps_left: usize,
}

impl HittingSets {
    /// `missed` has the smallest mask first, so that there are few branches. `tried` was covered by earlier branches.
    fn extend(&mut self, chosen: Mask, mut tried: Mask, missed: &[Mask], room: usize) {
        let Some(&smallest) = missed.first() else { return self.found.push(chosen) };
        let options = if room == 1 { missed.iter().fold(smallest, |common, mask| common & mask) } else { smallest };
        for feature in members(options & !tried) {
            if self.found.len() == MOST_SEPARATORS || self.steps_left == 0 {
                return;
            }
            self.steps_left = self.steps_left.saturating_sub(missed.len());
            let rest = Vec::from_iter(missed.iter().copied().filter(|mask| mask >> feature & 1 == 0));
            self.extend(chosen | 1 << feature, tried, &rest, room - 1);
            tried |= 1 << feature;
        }
    }
}
