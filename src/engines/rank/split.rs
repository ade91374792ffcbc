//! Control-flow refinement: a cycle's vertices become several, each with facts of its own.
//! Copies inherit their measure, so links that were closed stay closed.

use super::graph::{Graph, Link, Part, Vertex, VertexId, is_in};
use crate::logic::{Map, Term};
use crate::reason::arith::Simplex;
use crate::reason::flow::Edge;
use std::sync::Arc;

/// Entries beyond this many share one copy.
const MOST_ENTRY_COPIES: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Split {
    /// A copy for each link that enters.
    ByHistory,
    /// A copy for each way to make the vertex's atoms true or false.
    ByAtoms(Map<VertexId, Vec<Term>>),
}

impl Graph {
    /// Returns the vertices that replace the part.
    pub fn split(&mut self, part: &[VertexId], split: &Split) -> Part {
        let first_new = self.vertices.len();
        let (touching, mut links): (Vec<Link>, Vec<Link>) = std::mem::take(&mut self.links)
            .into_iter()
            .partition(|link| is_in(part, link.edge.from) || is_in(part, Some(link.edge.to)));
        let (copies, redirected) = match split {
            Split::ByHistory => self.copy_by_history(part, touching),
            Split::ByAtoms(atoms) => self.copy_by_atoms(part, touching, atoms),
        };
        for link in redirected {
            let sources = match link.edge.from.and_then(|from| copies.get(&from)) {
                Some(copies) => copies.iter().copied().map(Some).collect(),
                None => vec![link.edge.from],
            };
            for from in sources.into_iter().filter(|&from| link.edge.simplex(self.facts(from)).is_some()) {
                links.push(Link { edge: Arc::new(Edge { from, ..(*link.edge).clone() }), open: link.open });
            }
        }
        links.sort_by_key(|link| link.edge.from);
        self.links = links;
        (first_new..self.vertices.len()).map(VertexId::new).collect()
    }

    fn copy(&mut self, vertex: VertexId, extra: &[Term]) -> VertexId {
        let original = &self.vertices[vertex];
        self.vertices.push(Vertex { facts: [&original.facts, extra].concat(), ..original.clone() })
    }

    fn copy_by_history(
        &mut self,
        part: &[VertexId],
        mut links: Vec<Link>,
    ) -> (Map<VertexId, Vec<VertexId>>, Vec<Link>) {
        let mut copies: Map<VertexId, Vec<VertexId>> = part.iter().map(|&vertex| (vertex, Vec::new())).collect();
        let is_entry = |link: &Link| is_in(part, Some(link.edge.to)) && !(link.open && is_in(part, link.edge.from));
        let shares = links.iter().filter(|link| is_entry(link)).count() > MOST_ENTRY_COPIES;
        let mut shared: Map<VertexId, VertexId> = Map::default();
        for link in links.iter_mut().filter(|link| is_in(part, Some(link.edge.to))) {
            let edge = &link.edge;
            let to = if shares && is_entry(link) {
                shared
                    .get(&edge.to)
                    .copied()
                    .unwrap_or_else(|| *shared.entry(edge.to).or_insert(self.copy(edge.to, &[])))
            } else {
                let image = edge.image(self.facts(edge.from).iter().chain(&edge.guard), self.params(Some(edge.to)));
                self.copy(edge.to, &image)
            };
            if !copies[&edge.to].contains(&to) {
                copies[&edge.to].push(to);
            }
            Arc::make_mut(&mut link.edge).to = to;
        }
        (copies, links)
    }

    fn copy_by_atoms(
        &mut self,
        part: &[VertexId],
        links: Vec<Link>,
        atoms: &Map<VertexId, Vec<Term>>,
    ) -> (Map<VertexId, Vec<VertexId>>, Vec<Link>) {
        let mut cases: Map<VertexId, Vec<(VertexId, Vec<Term>)>> = Map::default();
        for &vertex in part {
            let atoms = atoms.get(&vertex).map_or(&[][..], Vec::as_slice);
            let cells = cells(&mut Simplex::of(self.facts(Some(vertex))), atoms);
            cases.insert(vertex, cells.into_iter().map(|cell| (self.copy(vertex, &cell), cell)).collect());
        }
        let mut redirected = Vec::new();
        for link in links {
            let Some(cases) = cases.get(&link.edge.to) else {
                redirected.push(link);
                continue;
            };
            for (to, cell) in cases {
                let mut edge = Edge { to: *to, ..(*link.edge).clone() };
                edge.guard
                    .extend(Term::and(cell.iter().cloned()).substitute(self.params(Some(*to)), &edge.args).conjuncts());
                redirected.push(Link { edge: Arc::new(edge), open: link.open });
            }
        }
        let copies = cases.into_iter().map(|(vertex, cases)| (vertex, cases.into_iter().map(|case| case.0).collect()));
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
