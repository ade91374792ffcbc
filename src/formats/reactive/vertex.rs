//! The graph that an automaton or a product gives, and the priorities and verdicts of its locations.

use super::game::Location;
use crate::formats::ltl::TooLarge;
use crate::kernel::graph::closure;
use crate::syntax::{Error, Span};

/// A location, with the moves that it keeps.
pub(super) struct Vertex<Move> {
    pub name: String,
    pub is_lost: bool,
    /// Whether all its moves are kept.
    pub is_whole: bool,
    /// Each with its target and its priority.
    pub moves: Vec<(Move, usize, Option<usize>)>,
}

pub(super) fn too_large(span: Span) -> impl Fn(TooLarge) -> Error {
    move |TooLarge| span.error("the specification is too large: its automaton or its product passes munu's limits")
}

/// The locations of a game, without their moves. One is won if all that can follow is kept, and has even priorities.
pub(super) fn locations<Move>(vertices: &[Vertex<Move>]) -> Vec<Location> {
    let (mut priorities, mut sources) = (vec![0; vertices.len()], vec![Vec::new(); vertices.len()]);
    let mut risky = Vec::new();
    for (number, vertex) in vertices.iter().enumerate() {
        for &(_, target, priority) in &vertex.moves {
            priorities[target] = priorities[target].max(priority.unwrap_or(0));
            sources[target].push(number);
            risky.extend(priority.filter(|priority| priority % 2 == 1).map(|_| number));
        }
        risky.extend((vertex.is_lost || !vertex.is_whole).then_some(number));
    }
    let open = closure(risky, |target| sources[target].clone());
    let location = |(number, vertex): (usize, &Vertex<Move>)| {
        let verdict = if vertex.is_lost { Some(false) } else { (!open.contains(&number)).then_some(true) };
        Location::new(&vertex.name, priorities[number], verdict)
    };
    vertices.iter().enumerate().map(location).collect()
}
