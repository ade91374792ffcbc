//! Bounded reachability along edges.

use super::Unroller;
use crate::base::Halt;
use crate::game::{Game, NodeId};
use crate::logic::{Map, Term, Value};
use crate::model::clauses::{Clause, Clauses, node_params};
use crate::model::flow::Edge;
use crate::solve::Smt;

/// Each edge that is taken, with the values of its target's parameters after it.
type Play<'a> = Vec<(&'a Edge, Vec<Term>)>;

/// A shortest play from the query into one of the `targets`, if it has at most `longest` edges.
/// It uses a solver of its own, under the stop of `smt`.
pub fn shortest_play<'a>(
    game: &Game,
    edges: &[&'a Edge],
    targets: &Map<NodeId, Term>,
    longest: usize,
    smt: &Smt,
) -> Result<Option<Play<'a>>, Halt> {
    if targets.is_empty() {
        return Ok(None);
    }
    // The clauses are not simplified, so that each edge's has the edge's position.
    let ends = targets.iter().map(|(&node, target)| Clause::of_target(node, target));
    let clauses = edges.iter().map(|edge| Clause::of_edge(edge)).chain(ends).collect();
    let unroller = Unroller::new(Clauses::new(node_params(game), clauses));
    let derivation = unroller.lowest_derivation(longest, &mut smt.solvers().lease(smt.stop())?, smt.stop())?;
    // A derivation runs against the edges: each conclusion is the state that the next step's edge enters.
    Ok(derivation.map(|steps| {
        let moves = steps.windows(2).rev().map(|pair| {
            let (_, values) = pair[0].conclusion.as_ref().expect("the goal comes last");
            (edges[pair[1].clause], values.iter().map(Value::to_term).collect())
        });
        moves.collect()
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Stop;
    use crate::model::rules::edges_of;
    use crate::solve::{Config, Solvers};

    #[test]
    fn the_shortest_play_is_found_within_its_bound_only() {
        let problem = crate::formats::problem("Go 0 s.t. Go (x: int): bool =nu Go (x + 1) /\\ (x = 0 \\/ Go (x + 5));");
        let game = Game::with_lowest_priorities(&problem);
        let leaving = |(from, body)| edges_of(body, from, game.params(from), 1, &Stop::never()).unwrap().unwrap();
        let edges: Vec<Edge> = game.places().flat_map(leaving).collect();
        let node = NodeId::new(0);
        let targets = Map::from_iter([(node, game.nodes[node].params[0].equals(&Term::int(6)))]);
        let smt = Solvers::new(Config::default()).unwrap().lease(&Stop::never()).unwrap();
        let play = |longest| shortest_play(&game, &Vec::from_iter(&edges), &targets, longest, &smt).unwrap();
        let expected = edges.iter().zip([0, 1, 6].map(|value| vec![Term::int(value)]));
        assert_eq!(play(10), Some(expected.collect()));
        assert!(play(3).is_some());
        assert_eq!(play(2), None);
    }
}
