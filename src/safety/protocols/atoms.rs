//! The atoms of one universe: each feature at each tuple of elements, numbered.

use super::features::Feature;
use crate::base::Halt;
use crate::model::first_order::{Batch, Mask, Universe};
use std::sync::Arc;

const MOST_ATOMS: usize = 40_000;

pub(super) struct Atoms {
    pub universe: Arc<Universe>,
    pub features: Arc<[Feature]>,
    /// The number of each feature's first atom, and last the number of all.
    starts: Vec<usize>,
}

impl Atoms {
    pub fn new(universe: &Arc<Universe>, features: &Arc<[Feature]>) -> Result<Atoms, Halt> {
        let mut starts = vec![0];
        for feature in features.iter() {
            let count = feature
                .domains
                .iter()
                .fold(1_usize, |count, &domain| count.saturating_mul(universe.windows[domain].width));
            starts.push(
                Some(count.saturating_add(starts[starts.len() - 1]))
                    .filter(|&end| end <= MOST_ATOMS)
                    .ok_or(Halt::GaveUp("there are too many atoms".into()))?,
            );
        }
        Ok(Atoms { universe: universe.clone(), features: features.clone(), starts })
    }

    pub fn len(&self) -> usize {
        self.starts[self.features.len()]
    }

    pub fn number(&self, feature: usize, elements: impl IntoIterator<Item = i32>) -> usize {
        let windows = self.features[feature].domains.iter().map(|&domain| self.universe.windows[domain]);
        self.starts[feature]
            + windows.zip(elements).fold(0, |position, (window, element)| window.extend(position, element))
    }

    /// Shows `visit` each atom in order: its feature, its elements, and where it holds. The elements need not exist.
    pub fn evaluate(&self, batch: &Batch, mut visit: impl FnMut(usize, &[i32], Mask)) {
        let mut slots = vec![0; self.universe.signature.slots.len()];
        let (mut ranges, mut elements) = (Vec::new(), Vec::new());
        for (number, feature) in self.features.iter().enumerate() {
            ranges.clear();
            ranges.extend(feature.domains.iter().map(|&domain| self.universe.windows[domain].values()));
            elements.clear();
            elements.extend(ranges.iter().map(|range| range.start));
            loop {
                feature.slots.iter().zip(&elements).for_each(|(&slot, &element)| slots[slot] = element);
                visit(number, &elements, batch.holds(&feature.expr, &mut slots));
                let Some(last) = (0..ranges.len()).rfind(|&position| elements[position] + 1 < ranges[position].end)
                else {
                    break;
                };
                elements[last] += 1;
                (last + 1..ranges.len()).for_each(|position| elements[position] = ranges[position].start);
            }
        }
    }
}
