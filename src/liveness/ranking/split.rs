//! Control-flow refinement: a cycle's locations become several, each with facts of its own.
//! Copies inherit their measure, so transitions that were ranked stay ranked.

use super::graph::{Location, LocationId, LocationSet, MarkedEdge, TransitionGraph, is_in};
use crate::arith::Simplex;
use crate::liveness::ranking::tuning::MOST_ENTRY_COPIES;
use crate::logic::{Map, Term};
use crate::model::flow::Edge;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Split {
    /// A copy for each transition that enters.
    ByHistory,
    /// A copy for each way to make the location's atoms true or false.
    ByAtoms(Map<LocationId, Vec<Term>>),
}

impl TransitionGraph {
    /// Returns the locations that replace the part.
    pub fn split(&mut self, part: &[LocationId], split: &Split) -> LocationSet {
        let first_new = self.locations.len();
        let (touching, mut transitions): (Vec<MarkedEdge>, Vec<MarkedEdge>) = std::mem::take(&mut self.transitions)
            .into_iter()
            .partition(|transition| is_in(part, transition.edge.from) || is_in(part, Some(transition.edge.to)));
        let (copies, redirected) = match split {
            Split::ByHistory => self.copy_by_history(part, touching),
            Split::ByAtoms(atoms) => self.copy_by_atoms(part, touching, atoms),
        };
        for transition in redirected {
            let sources = match transition.edge.from.and_then(|from| copies.get(&from)) {
                Some(copies) => copies.iter().copied().map(Some).collect(),
                None => vec![transition.edge.from],
            };
            for from in sources.into_iter().filter(|&from| transition.edge.simplex(self.facts(from)).is_some()) {
                transitions.push(MarkedEdge {
                    edge: Arc::new(Edge { from, ..(*transition.edge).clone() }),
                    is_unranked: transition.is_unranked,
                });
            }
        }
        transitions.sort_by_key(|transition| transition.edge.from);
        self.transitions = transitions;
        (first_new..self.locations.len()).map(LocationId::new).collect()
    }

    fn copy(&mut self, location: LocationId, extra: &[Term]) -> LocationId {
        let original = &self.locations[location];
        self.locations.push(Location { facts: [&original.facts, extra].concat(), ..original.clone() })
    }

    /// Gives each transition into the part a target of its own, whose facts are that transition's image.
    /// Returns the copies of each location, and the transitions with their new targets but their old sources.
    fn copy_by_history(
        &mut self,
        part: &[LocationId],
        mut transitions: Vec<MarkedEdge>,
    ) -> (Map<LocationId, Vec<LocationId>>, Vec<MarkedEdge>) {
        let mut copies: Map<LocationId, Vec<LocationId>> =
            part.iter().map(|&location| (location, Vec::new())).collect();
        let is_entry = |transition: &MarkedEdge| {
            is_in(part, Some(transition.edge.to)) && !(transition.is_unranked && is_in(part, transition.edge.from))
        };
        let shares = transitions.iter().filter(|transition| is_entry(transition)).count() > MOST_ENTRY_COPIES;
        let mut shared: Map<LocationId, LocationId> = Map::default();
        for transition in transitions.iter_mut().filter(|transition| is_in(part, Some(transition.edge.to))) {
            let edge = &transition.edge;
            let to = if shares && is_entry(transition) {
                *shared.entry(edge.to).or_insert_with(|| self.copy(edge.to, &[]))
            } else {
                let image = edge.image(self.facts(edge.from).iter().chain(&edge.guard), self.params(Some(edge.to)));
                self.copy(edge.to, &image)
            };
            if !copies[&edge.to].contains(&to) {
                copies[&edge.to].push(to);
            }
            Arc::make_mut(&mut transition.edge).to = to;
        }
        (copies, transitions)
    }

    /// The same, with a copy for each cell of the atoms. A transition goes to each, guarded by that cell.
    fn copy_by_atoms(
        &mut self,
        part: &[LocationId],
        transitions: Vec<MarkedEdge>,
        atoms: &Map<LocationId, Vec<Term>>,
    ) -> (Map<LocationId, Vec<LocationId>>, Vec<MarkedEdge>) {
        let mut cases: Map<LocationId, Vec<(LocationId, Vec<Term>)>> = Map::default();
        for &location in part {
            let atoms = atoms.get(&location).map_or(&[][..], Vec::as_slice);
            let cells = cells(&mut Simplex::of(self.facts(Some(location))), atoms);
            cases.insert(location, cells.into_iter().map(|cell| (self.copy(location, &cell), cell)).collect());
        }
        let mut redirected = Vec::new();
        for transition in transitions {
            let Some(cases) = cases.get(&transition.edge.to) else {
                redirected.push(transition);
                continue;
            };
            for (to, cell) in cases {
                let mut edge = Edge { to: *to, ..(*transition.edge).clone() };
                edge.guard
                    .extend(Term::and(cell.iter().cloned()).substitute(self.params(Some(*to)), &edge.args).conjuncts());
                redirected.push(MarkedEdge { edge: Arc::new(edge), is_unranked: transition.is_unranked });
            }
        }
        let copies =
            cases.into_iter().map(|(location, cases)| (location, cases.into_iter().map(|case| case.0).collect()));
        (copies.collect(), redirected)
    }
}

/// The feasible ways to make each atom true or false, without the literals that follow.
fn cells(simplex: &mut Simplex, atoms: &[Term]) -> Vec<Vec<Term>> {
    let Some((atom, rest)) = atoms.split_first() else { return vec![Vec::new()] };
    let sides = [atom.clone(), !atom];
    if !sides.iter().all(|side| simplex.admits(side)) {
        return cells(simplex, rest);
    }
    let mut found = Vec::new();
    for side in sides {
        simplex.push();
        simplex.assume(&side);
        found.extend(cells(simplex, rest).into_iter().map(|cell| [vec![side.clone()], cell].concat()));
        simplex.pop();
    }
    found
}
