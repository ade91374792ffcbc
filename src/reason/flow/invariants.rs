//! Abstract interpretation with Karr's equalities and template polyhedra.
//!
//! The templates are intervals, the guards' directions, and the faces of the first few images.
//! A bound that keeps falling along a back edge jumps to what the guard alone allows, then to
//! the signs, then away; one descending pass wins some back.

use super::Edge;
use super::polyhedron::{Bound, Polyhedron, directions, equality};
use crate::base::{Halt, Stop};
use crate::game::{NodeId, PerNode};
use crate::logic::{Linear, Map, Num, Set, Sort, Term};
use crate::reason::arith::{Simplex, common_equalities, without_redundant};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// And equalities.
    Intervals,
    Templates,
    /// Also all sums and differences of two parameters, where those are few.
    Octagons,
}

/// How many visits of an edge may bring new directions.
const FRUITFUL_VISITS: usize = 2;
const MOST_OCTAGON_PARAMS: usize = 8;
const MOST_LEARNT_DIRECTIONS: usize = 32;

/// For each vertex, given by its parameters, literals that hold on every path from the query;
/// `None` if there is no such path.
pub fn invariants(
    params: &PerNode<&[Term]>,
    edges: &[Edge],
    effort: Effort,
    stop: &Stop,
) -> Result<PerNode<Option<Vec<Term>>>, Halt> {
    let mut leaving = PerNode::from_vec(vec![Vec::new(); params.len() + 1]);
    for (index, edge) in edges.iter().enumerate() {
        leaving[edge.from.unwrap_or(params.next_idx())].push(index);
    }
    let order = reverse_postorder(edges, &leaving);
    let (states, visits) = (PerNode::from_vec(vec![None; params.len()]), vec![0; edges.len()]);
    let mut analysis = Analysis { params, edges, effort, leaving, order, states, visits };
    analysis.ascend(stop)?;
    analysis.descend(stop)?;
    analysis.states.iter().map(|state| stop.check().map(|()| state.as_ref().map(Polyhedron::description))).collect()
}

/// The query is the last vertex, and comes first.
fn reverse_postorder(edges: &[Edge], leaving: &PerNode<Vec<usize>>) -> Set<NodeId> {
    let (mut seen, mut finished) = (PerNode::from_vec(vec![false; leaving.len()]), Vec::new());
    let mut path = vec![(leaving.last_idx(), 0)];
    while let Some((vertex, next)) = path.pop() {
        match leaving[vertex].get(next).map(|&edge| edges[edge].to) {
            Some(to) if std::mem::replace(&mut seen[to], true) => path.push((vertex, next + 1)),
            Some(to) => path.extend([(vertex, next + 1), (to, 0)]),
            None => finished.push(vertex),
        }
    }
    finished.into_iter().rev().collect()
}

struct Analysis<'a> {
    params: &'a PerNode<&'a [Term]>,
    edges: &'a [Edge],
    effort: Effort,
    leaving: PerNode<Vec<usize>>,
    order: Set<NodeId>,
    states: PerNode<Option<Polyhedron>>,
    visits: Vec<usize>,
}

impl Analysis<'_> {
    fn facts(&self, vertex: Option<NodeId>) -> Option<Vec<Term>> {
        match vertex.and_then(|vertex| self.states.get(vertex)) {
            Some(state) => state.as_ref().map(Polyhedron::literals),
            None => Some(Vec::new()),
        }
    }

    fn ascend(&mut self, stop: &Stop) -> Result<(), Halt> {
        let mut pending = BTreeSet::from([0]);
        while let Some(rank) = pending.pop_first() {
            let vertex = self.order[rank];
            let facts = self.facts(Some(vertex)).expect("a reached vertex");
            for index in self.leaving[vertex].clone() {
                stop.check()?;
                let target_rank = self.order.get_index_of(&self.edges[index].to).expect("a successor");
                if self.follow(index, &facts, target_rank <= rank) {
                    pending.insert(target_rank);
                }
            }
        }
        Ok(())
    }

    /// Returns whether the target grew.
    fn follow(&mut self, index: usize, facts: &[Term], is_back: bool) -> bool {
        let edge = &self.edges[index];
        let Some(mut steps) = edge.simplex(facts) else { return false };
        let target = self.params[edge.to];
        self.visits[index] += 1;
        let learns = self.effort > Effort::Intervals && self.visits[index] <= FRUITFUL_VISITS;
        let old = self.states[edge.to].take();
        let first = old.is_none();
        let mut state = old.unwrap_or_default();

        let image = match learns || first || !state.equalities.is_empty() {
            true => {
                edge.image(facts.iter().chain(&edge.guard).filter(|fact| learns || equality(fact).is_some()), target)
            }
            false => Vec::new(),
        };
        let mut fresh = if first { self.first_directions(edge.to) } else { Set::default() };
        if learns {
            let mut faces: Vec<Term> = image.iter().filter(|atom| is_simple(atom)).cloned().collect();
            faces.sort_by_key(Term::size);
            let room = (2 * target.len() + MOST_LEARNT_DIRECTIONS).saturating_sub(state.bounds.len());
            let faces = without_redundant(&faces, &[]);
            fresh.extend(faces.iter().flat_map(directions).filter(|new| !state.bounds.contains_key(new)).take(room));
        }
        let mut after = |sum: &Linear| steps.lower_bound(&edge.after(sum, target));
        let least = if first { fresh.iter().map(&mut after).collect() } else { state.lower_bounds(&fresh) };
        state.bounds.extend(fresh.into_iter().zip(least).map(|(new, least)| (new, Bound { least, relaxations: 0 })));

        let mut equalities: Vec<Linear> = image.iter().filter_map(equality).cloned().collect();
        let mut grew = first;
        if first {
            let pinned = |(direction, bound): (&Linear, &Bound)| {
                let (least, opposite) = (bound.least.as_ref()?, state.bounds.get(&-direction)?.least.as_ref()?);
                (*least == -opposite).then(|| direction.with_constant(-least))
            };
            equalities.extend(state.bounds.iter().filter_map(pinned));
            state.equalities = independent(equalities);
        } else {
            if common_equalities(&state.equalities, &equalities).len() < state.equalities.len() {
                let mut is_zero = |sum: &Linear| [sum.clone(), -sum].iter().all(|side| after(side) == Some(Num::ZERO));
                equalities.extend(state.equalities.iter().filter(|sum| is_zero(sum)).cloned());
                let common = common_equalities(&state.equalities, &equalities);
                if common.len() < state.equalities.len() {
                    (state.equalities, grew) = (common, true);
                }
            }
            for (direction, bound) in &mut state.bounds {
                let Some(least) = &bound.least else { continue };
                let new = after(direction);
                if new.as_ref().is_none_or(|new| new < least) {
                    bound.relaxations += if is_back { 4 } else { 1 };
                    let widens = bound.relaxations > if is_back { 5 } else { 24 };
                    bound.least =
                        new.and_then(
                            |new| if widens { threshold(edge, direction, target, &new, bound) } else { Some(new) },
                        );
                    grew = true;
                }
            }
        }
        self.states[edge.to] = Some(state);
        grew
    }

    fn first_directions(&self, vertex: NodeId) -> Set<Linear> {
        let numbers: Vec<Linear> =
            self.params[vertex].iter().filter(|p| p.sort() != Sort::Bool).map(Term::linear).collect();
        let mut found = numbers.clone();
        if self.effort >= Effort::Templates {
            let guards = self.leaving[vertex].iter().flat_map(|&edge| &self.edges[edge].guard);
            let is_own =
                |sum: &Linear| sum.parts().len() > 1 && sum.terms().all(|var| self.params[vertex].contains(var));
            let own: Set<Linear> = guards.flat_map(directions).filter(is_own).collect();
            found.extend(own.into_iter().take(MOST_LEARNT_DIRECTIONS / 4));
        }
        if self.effort == Effort::Octagons && numbers.len() <= MOST_OCTAGON_PARAMS {
            for (index, a) in numbers.iter().enumerate() {
                found.extend(numbers[..index].iter().flat_map(|b| [a + b, a - b]));
            }
        }
        found.into_iter().flat_map(|direction| [-&direction, direction]).collect()
    }

    fn descend(&mut self, stop: &Stop) -> Result<(), Halt> {
        let mut entering: Map<NodeId, Vec<&Edge>> = Map::default();
        self.edges.iter().for_each(|edge| entering.entry(edge.to).or_default().push(edge));
        for &vertex in self.order.iter().skip(1) {
            let Some(state) = &self.states[vertex] else { continue };
            let loose = state.bounds.iter().filter(|(_, bound)| bound.relaxations > 0);
            let mut tighter: Map<Linear, Option<Num>> = loose.map(|(direction, _)| (direction.clone(), None)).collect();
            for edge in &entering[&vertex] {
                stop.check()?;
                let facts = self.facts(edge.from).filter(|_| !tighter.is_empty());
                let Some(mut steps) = facts.and_then(|facts| edge.simplex(&facts)) else { continue };
                tighter.retain(|direction, least| {
                    let Some(new) = steps.lower_bound(&edge.after(direction, self.params[vertex])) else {
                        return false;
                    };
                    *least = Some(least.take().map_or(new.clone(), |least| least.min(new)));
                    true
                });
            }
            let state = self.states[vertex].as_mut().expect("a reached vertex");
            for (direction, least) in tighter {
                let bound = &mut state.bounds[&direction];
                bound.least = bound.least.take().max(least);
            }
        }
        Ok(())
    }
}

/// The next candidate at or below `new`.
fn threshold(edge: &Edge, direction: &Linear, target: &[Term], new: &Num, bound: &Bound) -> Option<Num> {
    const MOST_RELAXATIONS: usize = 48;
    let guarded = Simplex::of(&edge.guard).lower_bound(&edge.after(direction, target));
    let candidates = guarded.into_iter().chain([1, 0, -1].map(Num::from));
    candidates.filter(|candidate| candidate <= new && bound.relaxations <= MOST_RELAXATIONS).max()
}

fn independent(mut equalities: Vec<Linear>) -> Vec<Linear> {
    equalities.sort_by_key(|sum| sum.parts().len());
    let mut basis: Vec<Linear> = Vec::new();
    let mut kept = Vec::new();
    for sum in equalities {
        let reduce = |residue: Linear, row: &Linear| {
            let (pivot, weight) = row.parts().last().expect("a row");
            residue.plus_scaled(row, &-(residue.weight(pivot) / weight))
        };
        let residue = basis.iter().fold(sum.clone(), reduce);
        if !residue.parts().is_empty() {
            basis.push(residue);
            kept.push(sum);
        }
    }
    kept
}

fn is_simple(atom: &Term) -> bool {
    let is_small = |(_, weight): &(Term, Num)| weight.abs() <= Num::from(16);
    directions(atom).first().is_some_and(|sum| sum.parts().len() <= 4 && sum.parts().iter().all(is_small))
}
