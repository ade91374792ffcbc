//! What the walks have learnt about cycles: accelerated transitions, and certificates of non-termination.

use super::moves::Moves;
use crate::arith::Simplex;
use crate::base::{Halt, Stop, unless_unknown};
use crate::game::{Game, NodeId, PerNode};
use crate::liveness::accelerate::{ConstantIncrement, Cycle, SymbolicTransition, TransitionId, recurrent_sets};
use crate::logic::{Map, Set, Term};
use crate::model::Task;
use crate::solve::Smt;
use std::sync::Arc;

/// Attempts to accelerate one cycle, since different increments suit different states.
const MOST_ACCELERATIONS: usize = 4;
/// A cycle gets no recurrent set if it takes its transitions more often than this on average.
const MOST_REPEATS_IN_RECURRENT_CYCLE: usize = 2;

/// A condition at a node under which the prover has won.
pub(super) struct WinCondition {
    /// Over the node's parameters and the choices.
    pub condition: Vec<Term>,
    pub choices: Vec<Term>,
    pub kind: WinKind,
}

pub(super) enum WinKind {
    /// The body holds without a further call.
    Exit,
    /// The cycle goes on for ever with constant increments.
    Endless(Arc<ConstantIncrement>),
    /// The condition is a recurrent set.
    Recurrent(Arc<Cycle>),
}

pub(super) struct CycleSummary {
    constant_increment: Arc<ConstantIncrement>,
    pub goals: Vec<Arc<WinCondition>>,
    pub accelerated: Vec<Arc<SymbolicTransition>>,
    /// At acceleration.
    attempts: usize,
}

/// What is known at one node, or at the query.
#[derive(Default)]
pub(super) struct Outgoing {
    pub calls: Vec<Arc<SymbolicTransition>>,
    pub accelerated: Vec<Arc<SymbolicTransition>>,
    pub exits: Vec<Arc<WinCondition>>,
    /// Of non-termination, from the cycles through the node.
    pub certificates: Vec<Arc<WinCondition>>,
}

pub(super) struct Learned {
    pub query: Outgoing,
    pub nodes: PerNode<Outgoing>,
    /// Whether some guard or exit may rest on a region of the ledger.
    pub uses_ledger: bool,
    /// By the ids of the transitions. `None` for a cycle that cannot be taken twice.
    cycles: Map<Vec<TransitionId>, Option<CycleSummary>>,
    /// How many have been numbered.
    transitions: usize,
}

impl WinCondition {
    fn new(condition: Vec<Term>, params: &[Term], kind: WinKind) -> Arc<WinCondition> {
        let mut vars = Term::free_vars_of(&condition);
        if let WinKind::Endless(constant_increment) = &kind {
            vars.extend(
                constant_increment.cycle.choices.iter().chain(constant_increment.increments.unknowns()).cloned(),
            );
        }
        Arc::new(WinCondition {
            choices: vars.into_iter().filter(|var| !params.contains(var)).collect(),
            condition,
            kind,
        })
    }
}

impl Learned {
    /// Starts with the game's own calls and exits.
    pub fn new(task: &Task, stop: &Stop) -> Result<Learned, Halt> {
        let game = task.game;
        let won: PerNode<Term> = game.nodes.indices().map(|node| task.won(node)).collect();
        let mut transitions = 0;
        let mut outgoing = |from: Option<NodeId>, body: &Term| -> Result<Outgoing, Halt> {
            stop.check()?;
            let (Moves { calls, exits }, params) = (Moves::of(task, &won, from, body, stop)?, game.params(from));
            let mut outgoing = Outgoing::default();
            for edge in calls {
                outgoing.calls.push(Arc::new(SymbolicTransition::call(TransitionId(transitions), edge, params)));
                transitions += 1;
            }
            outgoing.exits.extend(exits.into_iter().map(|exit| WinCondition::new(exit, params, WinKind::Exit)));
            Ok(outgoing)
        };
        let nodes = game.nodes.iter_enumerated().map(|(id, node)| outgoing(Some(id), &node.body));
        let nodes = nodes.collect::<Result<_, _>>()?;
        let query = outgoing(None, &game.query)?;
        let uses_ledger = won.iter().any(|region| !region.is_false());
        Ok(Learned { query, nodes, uses_ledger, cycles: Map::default(), transitions })
    }

    /// Summarises the cycle if it is new. `None` if it cannot be taken twice.
    pub fn summary_of(
        &mut self,
        transitions: &[Arc<SymbolicTransition>],
        game: &Game,
        smt: &mut Smt,
    ) -> Result<Option<&CycleSummary>, Halt> {
        let key = key(transitions);
        if !self.cycles.contains_key(&key) {
            let summary = summarise(transitions, game, smt)?;
            let node = transitions[0].edge.from.expect("a node");
            self.nodes[node].certificates.extend(summary.iter().flat_map(|summary| summary.goals.iter().cloned()));
            self.cycles.insert(key.clone(), summary);
        }
        Ok(self.cycles[&key].as_ref())
    }

    /// Looks for one more accelerated transition for a cycle that has a summary.
    pub fn accelerate(
        &mut self,
        transitions: &[Arc<SymbolicTransition>],
        preferences: Vec<Term>,
        smt: &mut Smt,
    ) -> Result<Option<Arc<SymbolicTransition>>, Halt> {
        let most = MOST_ACCELERATIONS;
        let Some(summary) = self.cycles[&key(transitions)].as_mut().filter(|summary| summary.attempts < most) else {
            return Ok(None);
        };
        let id = TransitionId(self.transitions);
        let found = unless_unknown(summary.constant_increment.accelerate(id, preferences, smt), None)?;
        summary.attempts = if found.is_some() { summary.attempts + 1 } else { most };
        let increment = |transition: &SymbolicTransition| transition.repetition.as_ref().map(|it| it.increment.clone());
        let is_new = |new: &SymbolicTransition| summary.accelerated.iter().all(|old| increment(old) != increment(new));
        let Some(transition) = found.filter(is_new).map(Arc::new) else { return Ok(None) };
        self.transitions += 1;
        summary.accelerated.push(transition.clone());
        self.nodes[transition.edge.to].accelerated.push(transition.clone());
        Ok(Some(transition))
    }
}

fn key(transitions: &[Arc<SymbolicTransition>]) -> Vec<TransitionId> {
    transitions.iter().map(|transition| transition.id).collect()
}

fn summarise(
    transitions: &[Arc<SymbolicTransition>],
    game: &Game,
    smt: &mut Smt,
) -> Result<Option<CycleSummary>, Halt> {
    let Some(cycle) = Cycle::new(transitions).map(Arc::new) else { return Ok(None) };
    let facts = game.nodes[cycle.edge.to].invariant.conjuncts();
    if !cycle.may_repeat(&facts) {
        return Ok(None);
    }
    let constant_increment = Arc::new(ConstantIncrement::new(cycle.clone()));
    let mut goals = Vec::new();
    if cycle.measure_restart().is_some() {
        let endless = constant_increment.endless();
        if Simplex::of(facts.iter().chain(&endless)).is_feasible() {
            goals.push(WinCondition::new(endless, &cycle.params, WinKind::Endless(constant_increment.clone())));
        }
        let distinct: Set<TransitionId> = key(transitions).into_iter().collect();
        // Recurrent sets are dear. They add nothing if all runs have constant increments, and pieces
        // can be written for them only if the cycle consists of plain calls.
        let is_plain = transitions.iter().all(|transition| transition.repetition.is_none());
        let is_short = transitions.len() <= MOST_REPEATS_IN_RECURRENT_CYCLE * distinct.len();
        if !constant_increment.is_exact() && is_plain && is_short {
            let sets = recurrent_sets(&cycle, &facts, smt)?;
            goals.extend(
                sets.into_iter().map(|set| WinCondition::new(set, &cycle.params, WinKind::Recurrent(cycle.clone()))),
            );
        }
    }
    Ok(Some(CycleSummary { constant_increment, goals, accelerated: Vec::new(), attempts: 0 }))
}
