//! Fair cycles among the expanded states, or else a measure that shows that there is none.
//!
//! A state's height is the most steps of an odd priority that a run from it can take. That is the bound of Claessen and
//! Sörensson, "A Liveness Checking Algorithm that Counts" (2012), state by state.

use super::Graph;
use crate::base::{Halt, Stop};
use crate::game::Priority;
use crate::kernel::graph::components;
use crate::logic::{Map, Set};
use crate::model::evaluator::StateId;
use crate::model::system::{CycleState, Extent, Lasso};

/// For each expanded state, its successors, each with the number of its priorities.
pub(super) type Steps = Vec<Vec<(StateId, u32)>>;

/// For each of the opponent's odd priorities, the height of each state.
pub(super) type Heights = Vec<(Priority, Vec<i64>)>;

pub(super) enum Cycles {
    Fair(Lasso),
    Bounded(Heights),
}

impl Graph {
    pub(super) fn cycles(&self, stop: &Stop) -> Result<Cycles, Halt> {
        let opponents = |label: u32| self.game.priorities[label as usize][1];
        let (mut steps, mut levels) = (self.steps.clone(), Vec::new());
        for priority in self.game.opponents_odd_priorities() {
            let matters = |&(to, label): &(StateId, u32)| (to as usize) < self.expanded && opponents(label) >= priority;
            steps.iter_mut().for_each(|own| own.retain(matters));
            let mut heights = vec![0; steps.len()];
            // Successors come first.
            for component in components(0..steps.len(), |state| steps[state].iter().map(|step| step.0 as usize)) {
                stop.check()?;
                let (members, mut height) = (Set::from_iter(component.iter().copied()), 0);
                let mut in_order = members.clone();
                in_order.sort();
                for (from, &(to, label)) in
                    in_order.iter().flat_map(|&from| steps[from].iter().map(move |step| (from, step)))
                {
                    let is_odd = opponents(label) == priority;
                    if is_odd && members.contains(&(to as usize)) {
                        return Ok(Cycles::Fair(self.lasso(from as StateId, (to, label), &steps)));
                    }
                    height = height.max(heights[to as usize] + i64::from(is_odd));
                }
                component.into_iter().for_each(|state| heights[state] = height);
            }
            // A step that lowers this level needs nothing of the later ones.
            for (own, height) in steps.iter_mut().zip(&heights) {
                own.retain(|&(to, _)| heights[to as usize] == *height);
            }
            levels.push((priority, heights));
        }
        Ok(Cycles::Bounded(levels))
    }

    /// Through a step that lies on a cycle of these steps, and back by a shortest way.
    fn lasso(&self, start: StateId, (second, label): (StateId, u32), steps: &Steps) -> Lasso {
        let (mut arrivals, mut next) = (Map::from_iter([(second, (start, label))]), 0);
        while !arrivals.contains_key(&start) {
            let from = arrivals.keys()[next];
            for &(to, label) in &steps[from as usize] {
                arrivals.entry(to).or_insert((from, label));
            }
            next += 1;
        }
        let backward =
            std::iter::successors(Some(arrivals[&start]), |(from, _)| (*from != start).then(|| arrivals[from]));
        let place = |(from, label): (StateId, u32)| {
            let (state, [priority, _]) = (self.state(from), self.game.priorities[label as usize]);
            CycleState { extent: Extent::Shifts(vec![None; state.len()]), state, priority }
        };
        let (mut stem, mut cycle) = (self.path_to(start), Vec::from_iter(backward.map(place)));
        stem.pop();
        cycle.reverse();
        Lasso { stem, cycle }
    }
}
