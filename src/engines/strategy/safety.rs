//! Asks the engines for Horn clauses whether plays along some edges can enter a hazard.

use super::play::{Hazards, State};
use crate::base::{Halt, Work};
use crate::engines::{Houdini, Search, Spacer, Tuning};
use crate::game::{Callee, Game, Ledger, NodeId, PerNode, Piece};
use crate::logic::{Term, Value};
use crate::reason::Task;
use crate::reason::flow::Edge;
use crate::smt::Smt;

const TUNINGS: [Tuning; 2] =
    [Tuning { global: true, lemmas: false, reversed: true }, Tuning { global: true, lemmas: false, reversed: false }];

pub(super) enum Safety {
    /// For each node, a formula that the edges keep and that excludes the hazard.
    Invariants(PerNode<Term>),
    /// From the query into a hazard.
    Play(Vec<State>),
}

/// Each engine gets `patience`. `facts` hold at each node.
pub(super) fn decide(
    task: &Task,
    edges: &[&Edge],
    facts: &PerNode<Term>,
    hazards: &Hazards,
    patience: Work,
    smt: &mut Smt,
) -> Result<Option<Safety>, Halt> {
    let game = safety_game(task.game, edges, facts, hazards);
    let (dual, ledger) = (game.dual(), Ledger::default());
    let deriving = Task { game: &dual, dual: &game, ledger: &ledger, ..*task };
    let engines: [&mut dyn Search; 2] = [&mut Spacer::new(TUNINGS), &mut Houdini::from_goal()];
    for engine in engines {
        match engine.run(&deriving, &smt.stop().with_budget(patience)) {
            Ok(Some(proof)) if proof.side == game.side => {
                let mut invariants = facts.clone();
                for Piece { node, region, .. } in proof.pieces {
                    invariants[node] = Term::and([facts[node].clone(), region]);
                }
                return Ok(Some(Safety::Invariants(invariants)));
            }
            Ok(Some(proof)) => return Ok(Some(Safety::Play(states(&game, &proof.pieces, smt)?))),
            Ok(None) | Err(_) => smt.stop().check()?,
        }
    }
    Ok(None)
}

/// The game in which the opponent picks the edges, and wins by entering a hazard.
fn safety_game(original: &Game, edges: &[&Edge], facts: &PerNode<Term>, hazards: &Hazards) -> Game {
    let step = |edge: &&Edge| {
        let call = Callee::greatest(edge.to).call(edge.args.clone());
        let choices = edge.choices(original.params(edge.from)).into_iter().collect();
        Term::forall(choices, Term::or([Term::and(edge.guard.iter().cloned()).negated(), call]))
    };
    let steps = |from: Option<NodeId>| Term::and(edges.iter().filter(|edge| edge.from == from).map(step));
    let mut game = original.clone();
    game.query = steps(None);
    for (index, node) in game.nodes.iter_mut_enumerated() {
        node.body = Term::and(hazards.get(&index).map(Term::negated).into_iter().chain([steps(Some(index))]));
        node.invariant = facts[index].clone();
    }
    game
}

/// The pieces of a derivation are single states, and each rests on the one before it.
fn states(game: &Game, pieces: &[Piece], smt: &mut Smt) -> Result<Vec<State>, Halt> {
    let mut play = Vec::new();
    for &Piece { node, ref region, .. } in pieces.iter().rev() {
        let params = &game.nodes[node].params;
        if let Some(model) = smt.find(region, params)? {
            let values = params.iter().filter_map(|param| model.get(param)).map(Value::to_term).collect();
            play.push(State { node, values, priority: None });
        }
    }
    Ok(play)
}
