//! Invariants of a graph of edges by abstract interpretation, with the simplex and no SMT solver.
//!
//! The scheme is that of Cousot and Cousot, "Abstract Interpretation: A Unified Lattice Model for
//! Static Analysis of Programs by Construction or Approximation of Fixpoints" (1977): ascend with
//! widening, then narrow once. The domain is a [`Polyhedron`]. Its template is not fixed beforehand:
//! to the intervals and the guards' directions it adds the faces of the first few images.

use super::Edge;
use super::polyhedron::{Polyhedron, equality};
use crate::arith::domains::{AffineBasis, Bound, TemplatePolyhedron, Widening, directions};
use crate::arith::{Simplex, without_redundant};
use crate::base::{Halt, Stop};
use crate::game::{NodeId, PerNode};
use crate::logic::{Linear, Map, Num, Set, Term};
use std::collections::BTreeSet;

/// How many visits of an edge may bring new directions to its target's template.
const LEARNING_VISITS: usize = 2;
/// How many directions a template may have, beyond two for each parameter, and still learn more.
const MOST_LEARNT_DIRECTIONS: usize = 32;
/// How many variables a learnt direction may have.
const LONGEST_LEARNT_DIRECTION: usize = 4;
/// How large a weight a learnt direction may have.
const LARGEST_LEARNT_WEIGHT: i64 = 16;
/// How many directions a node's template takes from the guards of its edges.
const MOST_GUARD_DIRECTIONS: usize = 8;
/// A node with more numeric parameters gets no octagon.
const MOST_OCTAGON_PARAMS: usize = 8;
/// How many moves it counts for when an edge that closes a cycle moves a bound.
const BACK_EDGE_MOVES: usize = 4;
/// After so many moves, an edge that closes a cycle widens the bound.
const BACK_EDGE_DELAY: usize = 5;
/// After so many moves, any other edge does.
const FORWARD_DELAY: usize = 24;
/// After so many moves a bound is dropped.
const MOST_MOVES: usize = 48;
/// Where a widened bound may stop, beside what the guard allows.
const SIGN_THRESHOLDS: [i64; 3] = [-1, 0, 1];

/// Which directions are bounded. Equalities are always found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Single parameters.
    Intervals,
    /// Also the directions of guards and of images.
    Templates,
    /// Also all sums and differences of two parameters, where those are few.
    Octagons,
}

/// For each node, given by its parameters, literals that hold on every path from the query;
/// `None` if there is no such path.
pub fn invariants(
    params: &PerNode<&[Term]>,
    edges: &[Edge],
    effort: Effort,
    stop: &Stop,
) -> Result<PerNode<Option<Vec<Term>>>, Halt> {
    let mut leaving: Map<Option<NodeId>, Vec<usize>> = Map::default();
    for (index, edge) in edges.iter().enumerate() {
        leaving.entry(edge.from).or_default().push(index);
    }
    let graph = FlowGraph { params, edges, leaving };
    let order = graph.reverse_postorder();
    let (values, visits) = (params.iter().map(|_| None).collect(), vec![0; edges.len()]);
    let mut interpreter = Interpreter { graph, effort, order, values, visits };
    interpreter.ascend(stop)?;
    interpreter.narrow(stop)?;
    interpreter.values.iter().map(|value| stop.check().map(|()| value.as_ref().map(Polyhedron::description))).collect()
}

/// As in an [`Edge`], a source of `None` is the query.
struct FlowGraph<'a> {
    params: &'a PerNode<&'a [Term]>,
    edges: &'a [Edge],
    leaving: Map<Option<NodeId>, Vec<usize>>,
}

impl FlowGraph<'_> {
    /// Positions in `edges`.
    fn leaving(&self, source: Option<NodeId>) -> &[usize] {
        self.leaving.get(&source).map_or(&[], Vec::as_slice)
    }

    /// The query, then all that it reaches. Only an edge that closes a cycle leads back in this order.
    fn reverse_postorder(&self) -> Set<Option<NodeId>> {
        let (mut seen, mut finished) = (Set::default(), Vec::new());
        let mut path = vec![(None, 0)];
        while let Some((source, next)) = path.pop() {
            match self.leaving(source).get(next).map(|&edge| self.edges[edge].to) {
                Some(to) if seen.insert(to) => path.extend([(source, next + 1), (Some(to), 0)]),
                Some(_) => path.push((source, next + 1)),
                None => finished.push(source),
            }
        }
        finished.into_iter().rev().collect()
    }
}

/// The states that an edge leads to, which are measured and never built.
struct Successors<'a> {
    edge: &'a Edge,
    target: &'a [Term],
    steps: Simplex,
}

impl<'a> Successors<'a> {
    /// `None` if the edge cannot be taken where the facts hold.
    fn new(graph: &FlowGraph<'a>, edge: &'a Edge, facts: &[Term]) -> Option<Successors<'a>> {
        Some(Successors { edge, target: graph.params[edge.to], steps: edge.simplex(facts)? })
    }

    fn least(&mut self, sum: &Linear) -> Option<Num> {
        self.steps.lower_bound(&self.edge.after(sum, self.target))
    }

    fn bound(&mut self, direction: &Linear) -> Option<Bound> {
        self.least(direction).map(Bound::at_least)
    }

    fn is_zero(&mut self, sum: &Linear) -> bool {
        [sum.clone(), -sum].iter().all(|side| self.least(side) == Some(Num::ZERO))
    }

    /// The tightest polyhedron around them with this template.
    fn hull(&mut self, template: impl IntoIterator<Item = Linear>) -> TemplatePolyhedron<Linear> {
        let face = |direction: Linear| {
            let bound = self.bound(&direction);
            (direction, bound)
        };
        template.into_iter().map(face).collect()
    }
}

struct Interpreter<'a> {
    graph: FlowGraph<'a>,
    effort: Effort,
    order: Set<Option<NodeId>>,
    /// `None` until the node is reached.
    values: PerNode<Option<Polyhedron>>,
    /// How often each edge was taken.
    visits: Vec<usize>,
}

impl Interpreter<'_> {
    /// What is known at the source of an edge, or `None` if it is not reached.
    fn facts(&self, source: Option<NodeId>) -> Option<Vec<Term>> {
        source.map_or(Some(Vec::new()), |node| self.values[node].as_ref().map(Polyhedron::literals))
    }

    /// Throughout, the successors of each source that is not pending lie within their targets' values.
    fn ascend(&mut self, stop: &Stop) -> Result<(), Halt> {
        let mut pending = BTreeSet::from([0]);
        while let Some(rank) = pending.pop_first() {
            let source = self.order[rank];
            let facts = self.facts(source).expect("a reached node");
            for index in self.graph.leaving(source).to_vec() {
                stop.check()?;
                let target_rank = self.order.get_index_of(&Some(self.graph.edges[index].to)).expect("a successor");
                if self.follow(index, &facts, target_rank <= rank) {
                    pending.insert(target_rank);
                }
            }
        }
        Ok(())
    }

    /// Makes an edge's target include its successors. Returns whether the target grew.
    fn follow(&mut self, index: usize, facts: &[Term], is_back: bool) -> bool {
        let edge = &self.graph.edges[index];
        let Some(mut successors) = Successors::new(&self.graph, edge, facts) else { return false };
        self.visits[index] += 1;
        let learns = self.effort > Effort::Intervals && self.visits[index] <= LEARNING_VISITS;
        let old = self.values[edge.to].take();

        // Projecting inequalities is dear, and only serves to learn directions.
        let needs_image = learns || old.as_ref().is_none_or(|old| !old.equalities.is_empty());
        let premises = facts.iter().chain(&edge.guard).filter(|fact| learns || equality(fact).is_some());
        let image = if needs_image { edge.image(premises, successors.target) } else { Vec::new() };
        let equalities: Vec<Linear> = image.iter().filter_map(equality).cloned().collect();
        let learnt = if learns { new_directions(&image, old.as_ref(), successors.target.len()) } else { Vec::new() };

        let (value, grew) = match old {
            None => {
                let mut template = self.first_directions(edge.to);
                template.extend(learnt);
                (first_value(template, equalities, &mut successors), true)
            }
            Some(mut value) => {
                extend_template(&mut value, learnt);
                let lost_equality = join_equalities(&mut value, equalities, &mut successors);
                let moved_bound = widen_bounds(&mut value, &mut successors, is_back);
                (value, lost_equality || moved_bound)
            }
        };
        self.values[edge.to] = Some(value);
        grew
    }

    /// The template that a node starts with.
    fn first_directions(&self, node: NodeId) -> Set<Linear> {
        let params = self.graph.params[node];
        let numbers: Vec<Linear> = params.iter().filter(|param| param.sort().is_numeric()).map(Term::linear).collect();
        let mut found = numbers.clone();
        if self.effort >= Effort::Templates {
            let guards = self.graph.leaving(Some(node)).iter().flat_map(|&edge| &self.graph.edges[edge].guard);
            let relates_params = |sum: &Linear| sum.parts().len() > 1 && sum.terms().all(|var| params.contains(var));
            let tested: Set<Linear> = guards.flat_map(directions::of_literal).filter(relates_params).collect();
            found.extend(tested.into_iter().take(MOST_GUARD_DIRECTIONS));
        }
        if self.effort == Effort::Octagons && numbers.len() <= MOST_OCTAGON_PARAMS {
            found.extend(directions::octagon(&numbers).flatten());
        }
        found.into_iter().flat_map(|direction| [-&direction, direction]).collect()
    }

    /// Wins back some of what widening lost: no bound needs to admit more than the edges into its node bring.
    fn narrow(&mut self, stop: &Stop) -> Result<(), Halt> {
        let mut entering: Map<NodeId, Vec<&Edge>> = Map::default();
        self.graph.edges.iter().for_each(|edge| entering.entry(edge.to).or_default().push(edge));
        for &node in self.order.iter().flatten() {
            let Some(value) = &self.values[node] else { continue };
            let moved = value.bounds.moved().cloned().collect();
            let incoming = self.incoming(&entering[&node], moved, stop)?;
            let value = self.values[node].as_mut().expect("a reached node");
            for (direction, bound) in incoming.iter() {
                value.bounds.meet(direction.clone(), bound.clone());
            }
        }
        Ok(())
    }

    /// The join of the edges' successors in these directions. It has no bound if no edge can be taken.
    fn incoming(
        &self,
        edges: &[&Edge],
        template: Vec<Linear>,
        stop: &Stop,
    ) -> Result<TemplatePolyhedron<Linear>, Halt> {
        let mut joined: Option<TemplatePolyhedron<Linear>> = None;
        for edge in edges {
            stop.check()?;
            if joined.as_ref().map_or(template.is_empty(), |joined| joined.iter().next().is_none()) {
                break;
            }
            let Some(facts) = self.facts(edge.from) else { continue };
            let Some(mut successors) = Successors::new(&self.graph, edge, &facts) else { continue };
            match &mut joined {
                Some(joined) => joined.join(|direction| successors.bound(direction)),
                None => joined = Some(successors.hull(template.iter().cloned())),
            }
        }
        Ok(joined.unwrap_or_default())
    }
}

/// The directions of the image's simplest faces, as many as the template lacks and has room for.
fn new_directions(image: &[Term], value: Option<&Polyhedron>, arity: usize) -> Vec<Linear> {
    let mut faces: Vec<Term> = image.iter().filter(|atom| is_simple(atom)).cloned().collect();
    faces.sort_by_key(Term::size);
    let taken = value.map_or(0, |value| value.bounds.template_size());
    let room = (2 * arity + MOST_LEARNT_DIRECTIONS).saturating_sub(taken);
    let is_new = |direction: &Linear| value.is_none_or(|value| !value.bounds.has_direction(direction));
    without_redundant(&faces, &[]).iter().flat_map(directions::of_literal).filter(is_new).take(room).collect()
}

fn is_simple(atom: &Term) -> bool {
    let is_small = |(_, weight): &(Term, Num)| weight.abs() <= Num::from(LARGEST_LEARNT_WEIGHT);
    let fits = |sum: &Linear| sum.parts().len() <= LONGEST_LEARNT_DIRECTION && sum.parts().iter().all(is_small);
    directions::of_literal(atom).first().is_some_and(fits)
}

/// The value of a node that one edge has reached so far. `equalities` hold of its successors.
fn first_value(template: Set<Linear>, mut equalities: Vec<Linear>, successors: &mut Successors) -> Polyhedron {
    let mut value = Polyhedron { equalities: Vec::new(), bounds: successors.hull(template) };
    equalities.extend(value.pinned());
    value.equalities = AffineBasis::independent(equalities);
    value
}

/// Adds directions with the bounds that the value already implies, so its states stay the same.
fn extend_template(value: &mut Polyhedron, directions: Vec<Linear>) {
    if directions.is_empty() {
        return;
    }
    let mut simplex = Simplex::of(&value.literals());
    for direction in directions {
        let bound = simplex.lower_bound(&direction).map(Bound::at_least);
        value.bounds.set(direction, bound);
    }
}

/// Keeps the equalities that the successors share, of which `theirs` hold. Returns whether any was lost.
fn join_equalities(value: &mut Polyhedron, mut theirs: Vec<Linear>, successors: &mut Successors) -> bool {
    let rank = value.equalities.len();
    if AffineBasis::join(&value.equalities, &theirs).len() >= rank {
        return false;
    }
    // The image misses equalities that only inequalities imply. Ask the simplex before giving one up.
    theirs.extend(value.equalities.iter().filter(|sum| successors.is_zero(sum)).cloned());
    let common = AffineBasis::join(&value.equalities, &theirs);
    let is_weaker = common.len() < rank;
    if is_weaker {
        value.equalities = common;
    }
    is_weaker
}

/// A bound that keeps moving jumps to what the edge's guard alone allows, or to a sign, and then away.
/// Returns whether any moved.
fn widen_bounds(value: &mut Polyhedron, successors: &mut Successors, is_back: bool) -> bool {
    let (weight, delay) = if is_back { (BACK_EDGE_MOVES, BACK_EDGE_DELAY) } else { (1, FORWARD_DELAY) };
    let widening = Widening { weight, delay, most_moves: MOST_MOVES };
    let (edge, target) = (successors.edge, successors.target);
    let thresholds = |direction: &Linear| {
        let guarded = Simplex::of(&edge.guard).lower_bound(&edge.after(direction, target));
        guarded.map(|least| -least).into_iter().chain(SIGN_THRESHOLDS.map(Num::from))
    };
    value.bounds.widen(|direction| successors.bound(direction), widening, thresholds)
}
