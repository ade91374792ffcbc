//! The fewest literals that hold together in none of some states.

use super::literals::Literal;
use crate::base::spend;
use crate::logic::Set;
use fixedbitset::FixedBitSet;

/// How many machine words the search for one shortest cube may go through.
const SHORTEST_CUBE_EFFORT: usize = 1_000_000;

/// `None` if even all the literals hold in one of the states. They come strongest first.
pub(super) fn separating_cube<'a>(literals: &[&'a Literal], states: &FixedBitSet) -> Option<Vec<&'a Literal>> {
    let greedy = greedy_cube(literals, states)?;
    let mut search = CubeSearch { literals, chosen: Vec::new(), effort_left: SHORTEST_CUBE_EFFORT };
    let is_found = (1..=greedy.len()).any(|length| search.extend(states, length));
    spend((SHORTEST_CUBE_EFFORT - search.effort_left) as u64);
    Some(if is_found { search.chosen } else { greedy })
}

/// Takes the literal that leaves the fewest states, again and again, and then drops those that later ones made needless.
fn greedy_cube<'a>(literals: &[&'a Literal], all: &FixedBitSet) -> Option<Vec<&'a Literal>> {
    let (mut left, mut cube) = (all.clone(), Vec::new());
    while !left.is_clear() {
        let best = literals.iter().rev().min_by_key(|literal| left.intersection_count(&literal.holds))?;
        if left.is_subset(&best.holds) {
            return None;
        }
        left.intersect_with(&best.holds);
        cube.push(*best);
    }
    for spare in (0..cube.len()).rev() {
        let mut left = all.clone();
        cube.iter()
            .enumerate()
            .filter(|(position, _)| *position != spare)
            .for_each(|(_, other)| left.intersect_with(&other.holds));
        if left.is_clear() {
            cube.remove(spare);
        }
    }
    Some(cube)
}

/// A search for a hitting set: the cube needs a literal that fails in each listed state.
struct CubeSearch<'s, 'a> {
    literals: &'s [&'a Literal],
    chosen: Vec<&'a Literal>,
    effort_left: usize,
}

impl CubeSearch<'_, '_> {
    /// Whether at most `room` more literals exclude the states that are `left`.
    fn extend(&mut self, left: &FixedBitSet, room: usize) -> bool {
        let Some(effort_left) = self.effort_left.checked_sub(self.literals.len() * left.as_slice().len()) else {
            return false;
        };
        self.effort_left = effort_left;
        if room == 1 {
            let last = self.literals.iter().rev().find(|literal| left.is_disjoint(&literal.holds));
            self.chosen.extend(last);
            return last.is_some();
        }
        for position in self.failing_in_nearest(left).into_iter().rev() {
            let mut fewer = left.clone();
            fewer.intersect_with(&self.literals[position].holds);
            self.chosen.push(self.literals[position]);
            if self.extend(&fewer, room - 1) {
                return true;
            }
            self.chosen.pop();
        }
        false
    }

    /// The positions of the literals that fail in one of the states, chosen so that those are few.
    fn failing_in_nearest(&self, states: &FixedBitSet) -> Set<usize> {
        let (mut nearest, mut failing) = (states.clone(), Set::default());
        for (position, literal) in self.literals.iter().enumerate() {
            if nearest.is_disjoint(&literal.holds) {
                failing.insert(position);
            } else {
                nearest.intersect_with(&literal.holds);
            }
        }
        failing
    }
}
