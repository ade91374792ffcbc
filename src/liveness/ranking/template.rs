//! Finds affine functions that meet linear requirements on every step of some transitions.
//!
//! Farkas' lemma makes each requirement a linear program with a multiplier for every guard atom
//! (Podelski and Rybalchenko, "A Complete Method for the Synthesis of Linear Ranking Functions", 2004).
//! This solves the same program from its dual side: a candidate is tried on each transition, and the
//! vertex or ray of the transition that breaks it becomes a row. Only a few rows are ever needed.

use super::graph::{LocationId, TransitionGraph};
use crate::arith::{Minimum, Simplex, Tableau};
use crate::base::{Halt, Stop};
use crate::liveness::ranking::tuning::{COST_OF_WEIGHT, MOST_CUTTING_ROUNDS, MOST_WEIGHT_OF_WORD};
use crate::logic::{Kind, Linear, Map, Num, Set, Term};

/// Something that the function of this depth does on a transition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    /// Its value before the step.
    Value(usize),
    /// By how much it falls.
    Fall(usize),
    /// The same, plus the value of the function before it.
    AidedFall(usize),
}

/// On the transition with this place in the template's list, the quantity is at least the number.
pub(super) type Requirement = (usize, Quantity, i64);

/// A quantity as a sum over unknowns, each times a sum of the transition's variables.
struct ExpandedQuantity {
    parts: Vec<(usize, Linear)>,
    /// Columns of the tableau; `true` if from a vertex and not a ray.
    cuts: Vec<(usize, bool)>,
}

pub(super) struct RankingTemplate<'a> {
    graph: &'a TransitionGraph,
    transitions: &'a [usize],
    steps: Vec<Simplex>,
    /// For each location, the terms that its functions weigh. The first is the number one.
    features: Map<LocationId, Vec<Term>>,
    /// The first unknown of each location's function of each depth.
    offsets: Map<(LocationId, usize), usize>,
    /// Each unknown is the difference of two nonnegative columns.
    unknowns: Vec<[usize; 2]>,
    costs: Vec<(usize, Num)>,
    expansions: Map<(usize, Quantity), ExpandedQuantity>,
    tableau: Tableau,
    solution: Vec<Num>,
}

impl<'a> RankingTemplate<'a> {
    pub fn new(graph: &'a TransitionGraph, part: &[LocationId], transitions: &'a [usize]) -> RankingTemplate<'a> {
        let step = |&transition: &usize| {
            let edge = &graph.transitions[transition].edge;
            edge.simplex(graph.facts(edge.from)).unwrap_or_else(|| Simplex::of(&[Term::bool(false)]))
        };
        RankingTemplate {
            graph,
            transitions,
            steps: transitions.iter().map(step).collect(),
            features: features(graph, part),
            offsets: Map::default(),
            unknowns: Vec::new(),
            costs: Vec::new(),
            expansions: Map::default(),
            tableau: Tableau::default(),
            solution: Vec::new(),
        }
    }

    /// On success the functions are replaced by ones that meet the requirements.
    pub fn solve(&mut self, requirements: &[Requirement], stop: &Stop) -> Result<bool, Halt> {
        requirements.iter().for_each(|&(transition, quantity, _)| self.prepare(transition, quantity));
        let mark = self.tableau.mark();
        let solved = self.cut_until_met(requirements, stop);
        self.tableau.undo(mark);
        solved
    }

    /// Whether the current functions meet the requirement.
    pub fn meets(&mut self, (transition, quantity, least): Requirement) -> bool {
        self.prepare(transition, quantity);
        let solution = std::mem::take(&mut self.solution);
        let met = self.violation((transition, quantity, least), &solution).is_none();
        self.solution = solution;
        met
    }

    /// For each location, with whole weights.
    pub fn functions(&self, depth: usize) -> Map<LocationId, Term> {
        let scale = common_denominator(&self.solution);
        let function = |(&location, features): (&LocationId, &Vec<Term>)| {
            let weights = self.offsets.get(&(location, depth)).and_then(|&at| self.solution.get(at..)).unwrap_or(&[]);
            (location, Linear::weighted(features.iter().cloned().zip(weights.iter().map(|w| w * &scale))).into_term())
        };
        self.features.iter().map(function).collect()
    }

    /// The cutting-plane loop: takes the cheapest weights that meet the rows so far, and adds a row
    /// for each requirement that they break. Rows outlive the call, but their bounds do not.
    fn cut_until_met(&mut self, requirements: &[Requirement], stop: &Stop) -> Result<bool, Halt> {
        let bound = |is_vertex: bool, least: i64| Num::from(if is_vertex { least } else { 0 }).into();
        for &(transition, quantity, least) in requirements {
            for &(column, is_vertex) in &self.expansions[&(transition, quantity)].cuts {
                self.tableau.bound(column, false, bound(is_vertex, least));
            }
        }
        for _ in 0..MOST_CUTTING_ROUNDS {
            stop.check()?;
            if !self.tableau.is_feasible() {
                break;
            }
            self.tableau.minimise(&self.costs);
            let value = |&[plus, minus]: &[usize; 2]| &self.tableau.value(plus).real - &self.tableau.value(minus).real;
            let candidate: Vec<Num> = self.unknowns.iter().map(value).collect();
            let mut holds = true;
            for &(transition, quantity, least) in requirements {
                let Some((row, is_vertex)) = self.violation((transition, quantity, least), &candidate) else {
                    continue;
                };
                let column = self.tableau.add_sum(&row);
                self.tableau.bound(column, false, bound(is_vertex, least));
                self.expansions[&(transition, quantity)].cuts.push((column, is_vertex));
                holds = false;
            }
            if holds && self.graph.needs_small_weights && self.has_large_weight(&candidate) {
                break;
            }
            if holds {
                self.solution = candidate;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a variable's weight is large once all are whole. Such a function leans on the range of a word,
    /// where a split would give a plainer one.
    fn has_large_weight(&self, candidate: &[Num]) -> bool {
        let (scale, most) = (common_denominator(candidate), Num::from(MOST_WEIGHT_OF_WORD));
        let constants: Set<usize> = self.offsets.values().copied().collect();
        let mut weights = candidate.iter().enumerate().filter(|(unknown, _)| !constants.contains(unknown));
        weights.any(|(_, weight)| (weight * &scale).abs() > most)
    }

    /// The row from the step or the direction where the candidate fails worst.
    fn violation(
        &mut self,
        (transition, quantity, least): Requirement,
        candidate: &[Num],
    ) -> Option<(Vec<(usize, Num)>, bool)> {
        let (expansion, steps) = (&self.expansions[&(transition, quantity)], &mut self.steps[transition]);
        let add = |total: Linear, (unknown, sum): &(usize, Linear)| match candidate.get(*unknown) {
            Some(weight) if !weight.is_zero() => total.plus_scaled(sum, weight),
            _ => total,
        };
        let worst = steps.minimise(&expansion.parts.iter().fold(Linear::default(), add))?;
        let factor = |sum: &Linear| match &worst {
            Minimum::At(_) => steps.value(sum),
            Minimum::Ray(ray) => {
                let rates = sum.parts().iter().filter_map(|(summand, weight)| Some(ray.get(summand)? * weight));
                rates.fold(Num::ZERO, |total, rate| total + rate)
            }
        };
        if matches!(&worst, Minimum::At(value) if *value >= least.into()) {
            return None;
        }
        let mut factors: Map<usize, Num> = Map::default();
        for (unknown, sum) in &expansion.parts {
            let total = factors.entry(*unknown).or_default();
            *total = &*total + &factor(sum);
        }
        let columns =
            |(unknown, factor): (usize, Num)| self.unknowns[unknown].into_iter().zip([factor.clone(), -factor]);
        let row = factors.into_iter().filter(|(_, factor)| !factor.is_zero()).flat_map(columns).collect();
        Some((row, matches!(worst, Minimum::At(_))))
    }

    fn prepare(&mut self, transition: usize, quantity: Quantity) {
        if self.expansions.contains_key(&(transition, quantity)) {
            return;
        }
        let edge = &self.graph.transitions[self.transitions[transition]].edge;
        let (from, target) = (edge.from.expect("a location"), self.graph.params(Some(edge.to)));
        let (Quantity::Value(depth) | Quantity::Fall(depth) | Quantity::AidedFall(depth)) = quantity;
        let mut parts = self.function(from, depth);
        if quantity != Quantity::Value(depth) {
            let after = self.function(edge.to, depth).into_iter();
            parts.extend(after.map(|(unknown, feature)| (unknown, -&edge.after(&feature, target))));
        }
        if quantity == Quantity::AidedFall(depth) {
            parts.extend(self.function(from, depth - 1));
        }
        self.expansions.insert((transition, quantity), ExpandedQuantity { parts, cuts: Vec::new() });
    }

    /// The unknown weights of a location's function, each with what it weighs. Declares them at first use.
    fn function(&mut self, location: LocationId, depth: usize) -> Vec<(usize, Linear)> {
        let features = &self.features[&location];
        let first = *self.offsets.entry((location, depth)).or_insert(self.unknowns.len());
        while self.unknowns.len() < first + features.len() {
            let cost = if self.unknowns.len() == first { 1 } else { COST_OF_WEIGHT };
            let columns = [(); 2].map(|()| self.tableau.add_column());
            for column in columns {
                self.tableau.bound(column, false, Num::ZERO.into());
                self.costs.push((column, cost.into()));
            }
            self.unknowns.push(columns);
        }
        (first..).zip(features.iter().map(Term::linear)).collect()
    }
}

fn common_denominator(weights: &[Num]) -> Num {
    weights.iter().fold(Num::ONE, |scale, weight| scale.lcm(&weight.denominator()))
}

/// The parameters that a guard on the part's cycles reads, now or after some steps, and the
/// products of parameters in those guards.
fn features(graph: &TransitionGraph, part: &[LocationId]) -> Map<LocationId, Vec<Term>> {
    let edges: Vec<_> = graph.unranked_edges(part).collect();
    let mut read: Map<LocationId, Set<Term>> = part.iter().map(|&location| (location, Set::default())).collect();
    for edge in &edges {
        let params = graph.params(edge.from);
        let seen = &mut read[&edge.from.expect("a location")];
        Term::walk_all(&edge.guard, |term| {
            let is_product =
                matches!(term.kind(), Kind::Product(factors) if factors.iter().all(|f| params.contains(f)));
            if is_product || term.is_var() {
                seen.insert(term.clone());
            }
            true
        });
    }
    let mut size = 0;
    while std::mem::replace(&mut size, read.values().map(Set::len).sum()) < size {
        for edge in &edges {
            let flows = graph.params(Some(edge.to)).iter().zip(&edge.args);
            let sources =
                Term::free_vars_of(flows.filter(|(param, _)| read[&edge.to].contains(*param)).map(|flow| flow.1));
            read[&edge.from.expect("a location")].extend(sources);
        }
    }
    let chosen = |(location, read): (LocationId, Set<Term>)| {
        let params = graph.params(Some(location)).iter().filter(|p| p.sort().is_numeric() && read.contains(*p));
        let products = read.iter().filter(|term| !term.is_var());
        (location, std::iter::once(Term::int(1)).chain(params.chain(products).cloned()).collect())
    };
    read.into_iter().map(chosen).collect()
}
