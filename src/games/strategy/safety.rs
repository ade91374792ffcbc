//! Whether plays along some edges can enter a bad state.

use crate::base::{Halt, Work};
use crate::game::{Game, NodeId, PerNode};
use crate::liveness::accelerate::PlayState;
use crate::logic::{Map, Term, Value};
use crate::model::clauses::{Clauses, PerRelation};
use crate::model::flow::Edge;
use crate::safety::unroll::shortest_play;
use crate::safety::{invariants, spacer};
use crate::solve::Smt;

/// For some nodes, states that a winning strategy never enters.
pub(super) type BadStates = Map<NodeId, Term>;

pub(super) enum Safety {
    /// For each node, a formula that the edges keep and that excludes its bad states.
    Invariants(PerNode<Term>),
    /// From the query into a bad state.
    Play(Vec<PlayState>),
}

/// A shortest play from the query into a bad state, if it has at most `longest` states.
pub(super) fn short_play(
    game: &Game,
    edges: &[&Edge],
    bad_states: &BadStates,
    longest: usize,
    smt: &Smt,
) -> Result<Option<Vec<PlayState>>, Halt> {
    let state = |(edge, values): (&Edge, _)| PlayState { node: edge.to, values, priority: Some(edge.priority) };
    Ok(shortest_play(game, edges, bad_states, longest, smt)?.map(|play| play.into_iter().map(state).collect()))
}

/// Asks Spacer, and then abstract interpretation. Each gets the `budget`. `facts` hold at each node.
pub(super) fn decide(
    game: &Game,
    edges: &[&Edge],
    facts: &PerNode<Term>,
    bad_states: &BadStates,
    budget: Work,
    seed: u64,
    smt: &Smt,
) -> Result<Option<Safety>, Halt> {
    let (solvers, stop) = (smt.solvers(), smt.stop());
    let clauses = Clauses::reachability(game, edges, bad_states, |node| facts[node].clone());
    let strengthened = |clauses: &Clauses, solution: &PerRelation<Term>| {
        let with_solution = |node: NodeId| Term::and([facts[node].clone(), clauses.underivable(node.into(), solution)]);
        Safety::Invariants(facts.indices().map(with_solution).collect())
    };
    // The clauses run from the bad states back to the query. Reversed, they follow the plays, and
    // their solutions are invariants of the usual kind.
    let attempts =
        [true, false].map(|reversed| spacer::SpacerOptions { global: true, reversed, seed, ..Default::default() });
    match spacer::solve(&clauses, &attempts, solvers, &stop.with_budget(budget)) {
        Ok(Some(spacer::HornAnswer::Solution(solution))) => return Ok(Some(strengthened(&clauses, &solution))),
        Ok(Some(spacer::HornAnswer::Derivation(derivation))) => {
            let states = derivation.into_iter().rev().map(|(relation, values)| PlayState {
                node: relation.node(),
                values: values.iter().map(Value::to_term).collect(),
                priority: None,
            });
            return Ok(Some(Safety::Play(states.collect())));
        }
        // Only the end of the caller's own time is an error.
        Ok(None) | Err(_) => stop.check()?,
    }
    let Some(forward) = clauses.reversed() else { return Ok(None) };
    match invariants::solve(&forward, solvers, &stop.with_budget(budget)) {
        Ok(Some(solution)) => Ok(Some(strengthened(&forward, &solution))),
        Ok(None) | Err(_) => stop.check().map(|()| None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Stop;
    use crate::game::Side;
    use crate::model::rules::edges_of;
    use crate::portfolio::testing::Trial;

    #[test]
    fn a_bad_state_gets_a_play_from_the_query_or_an_invariant_against_it() {
        let trial = Trial::new("Go 0 s.t. Go (x: int): bool =nu x >= 6 \\/ Go (x + 2);");
        let game = trial.task(Side::Primal).game;
        let leaving = |(from, body)| edges_of(body, from, game.params(from), 1, &Stop::never()).unwrap().unwrap();
        let edges: Vec<Edge> = game.places().flat_map(leaving).collect();
        let (id, node) = game.nodes.iter_enumerated().next().unwrap();
        let smt = trial.solvers.lease(&Stop::never()).unwrap();
        let safety_of = |bad: i64| {
            let bad_states = BadStates::from_iter([(id, node.params[0].equals(&Term::int(bad)))]);
            decide(game, &Vec::from_iter(&edges), &game.invariants(), &bad_states, Work(60_000), 0, &smt).unwrap()
        };
        match safety_of(4) {
            Some(Safety::Play(play)) => {
                assert_eq!(Vec::from_iter(play.into_iter().flat_map(|state| state.values)), [0, 2, 4].map(Term::int));
            }
            Some(Safety::Invariants(_)) => panic!("4 is reached"),
            None => assert!(!trial.solvers.is_z3(), "only without Spacer is there no play"),
        }
        let Some(Safety::Invariants(invariants)) = safety_of(3) else { panic!("3 is not reached") };
        for (value, holds) in [(0, true), (2, true), (6, true), (1, false), (3, false)] {
            assert_eq!(node.at(&invariants[id], &[Term::int(value)]).as_bool(), Some(holds), "{value}");
        }
    }
}
