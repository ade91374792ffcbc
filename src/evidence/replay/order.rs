//! From a heap of inferences to a derivation.

use crate::evidence::{Call, Inference};
use crate::kernel::graph::closure;
use crate::logic::{Map, Set};
use std::collections::VecDeque;

/// The positions of the inferences that the query needs, premises first. `None` if they do not reach it.
///
/// Facts are derived breadth first, so of several ways to one fact the lowest is kept, and none comes twice.
pub fn needed_in_order(inferences: &[Inference]) -> Option<Vec<usize>> {
    let mut users: Map<&Call, Vec<usize>> = Map::default();
    for (index, inference) in inferences.iter().enumerate() {
        inference.premises.iter().for_each(|premise| users.entry(premise).or_default().push(index));
    }
    let mut missing = Vec::from_iter(inferences.iter().map(|inference| inference.premises.len()));
    let mut ready = VecDeque::from_iter((0..inferences.len()).filter(|&index| missing[index] == 0));
    let mut derived: Map<Option<&Call>, usize> = Map::default();
    while let Some(index) = ready.pop_front() {
        let conclusion = inferences[index].conclusion.as_ref();
        if derived.contains_key(&conclusion) {
            continue;
        }
        derived.insert(conclusion, index);
        for &user in conclusion.and_then(|fact| users.get(fact)).into_iter().flatten() {
            missing[user] -= 1;
            ready.extend((missing[user] == 0).then_some(user));
        }
    }
    let sources = |index: usize| inferences[index].premises.iter().map(|premise| derived[&Some(premise)]);
    let needed: Set<usize> = closure([*derived.get(&None)?], sources);
    Some(derived.values().copied().filter(|index| needed.contains(index)).collect())
}
