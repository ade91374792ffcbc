//! Alternation depths.
//!
//! An equation's depth depends on its component among itself and the equations inside it. Finding
//! those one by one is quadratic, so equations are added from the innermost, and a bisection over
//! that time finds when each edge first lies on a cycle (Tarjan's hierarchical decomposition).

use crate::kernel::graph::components;
use crate::logic::{Map, Set};
use petgraph::unionfind::UnionFind;
use std::ops::Range;

/// The positions of a caller and its callee.
type Dependency = (usize, usize);

/// The depth of each equation, outermost first, given whether it is a least one and who calls whom.
pub(super) fn alternation_depths(least: &[bool], edges: Vec<Dependency>) -> Vec<usize> {
    let count = least.len();
    let mut decomposition =
        Decomposition { least, joined: UnionFind::new(count), deepest: vec![[0; 2]; count], depths: vec![1; count] };
    decomposition.bisect(0..count, edges);
    decomposition.depths
}

struct Decomposition<'a> {
    least: &'a [bool],
    /// The components among the equations added so far.
    joined: UnionFind<usize>,
    /// For each component's representative, the greatest depth of its greatest and of its least equations.
    deepest: Vec<[usize; 2]>,
    depths: Vec<usize>,
}

impl Decomposition<'_> {
    /// Adds the equations of `range`. No edge but the given ones can close a cycle meanwhile.
    fn bisect(&mut self, range: Range<usize>, edges: Vec<Dependency>) {
        if range.len() == 1 {
            let (closed, _) = self.split(range.start, edges);
            self.add(range.start, &closed);
        } else if !range.is_empty() {
            let middle = range.start + range.len() / 2;
            let (closed, open) = self.split(middle, edges);
            self.bisect(middle..range.end, closed);
            self.bisect(range.start..middle, open);
        }
    }

    /// The edges that lie on a cycle among the equations from `first` on, and the others.
    fn split(&mut self, first: usize, edges: Vec<Dependency>) -> (Vec<Dependency>, Vec<Dependency>) {
        let is_present = |(from, to): &Dependency| *from.min(to) >= first;
        let mut successors: Map<usize, Vec<usize>> = Map::default();
        for (from, to) in edges.iter().copied().filter(is_present) {
            let to = self.joined.find_mut(to);
            successors.entry(to).or_default();
            successors.entry(self.joined.find_mut(from)).or_default().push(to);
        }
        let found = components(successors.keys().copied(), |node| successors[&node].iter().copied());
        let number: Map<usize, usize> =
            found.iter().enumerate().flat_map(|(at, members)| members.iter().map(move |node| (*node, at))).collect();
        let number_of = |node: usize| number[&self.joined.find(node)];
        edges.into_iter().partition(|edge| is_present(edge) && number_of(edge.0) == number_of(edge.1))
    }

    fn add(&mut self, equation: usize, closed: &[Dependency]) {
        let parts: Set<usize> = closed.iter().map(|(from, _)| self.joined.find_mut(*from)).collect();
        let mut deepest = [0, 1].map(|kind| parts.iter().map(|part| self.deepest[*part][kind]).max().unwrap_or(0));
        let kind = usize::from(self.least[equation]);
        deepest[kind] = deepest[kind].max(deepest[1 - kind] + 1);
        self.depths[equation] = deepest[kind];
        for part in parts {
            self.joined.union(equation, part);
        }
        self.deepest[self.joined.find_mut(equation)] = deepest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn by_definition(least: &[bool], edges: &[Dependency]) -> Vec<usize> {
        let mut depths = vec![1; least.len()];
        for i in (0..least.len()).rev() {
            let found = components(i..least.len(), |from| edges.iter().filter(move |e| e.0 == from).map(|e| e.1));
            for &j in found.iter().filter(|members| members.contains(&i)).flatten() {
                depths[i] = depths[i].max(depths[j] + usize::from(least[i] != least[j]));
            }
        }
        depths
    }

    #[test]
    fn depths_follow_the_definition_on_random_graphs() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let count = random.usize(1..10);
            let least: Vec<bool> = (0..count).map(|_| random.bool()).collect();
            let edges: Vec<Dependency> =
                (0..random.usize(0..3 * count)).map(|_| (random.usize(..count), random.usize(..count))).collect();
            assert_eq!(alternation_depths(&least, edges.clone()), by_definition(&least, &edges), "{least:?} {edges:?}");
        }
    }

    #[test]
    fn a_long_ladder_alternates_at_every_rung() {
        let count = 10_000;
        let least: Vec<bool> = (0..count).map(|at| at % 2 == 0).collect();
        let edges = (1..count).flat_map(|at| [(at - 1, at), (at, at - 1)]).collect();
        assert_eq!(alternation_depths(&least, edges), (1..=count).rev().collect::<Vec<_>>());
    }
}
