//! What the search has learnt about cycles: shortcuts through them, and ways to stay in them for ever.

use super::moves::Moves;
use super::recurrent::recurrent_sets;
use super::step::{Cycle, Step};
use super::translate::Translation;
use crate::base::{Halt, unless_unknown};
use crate::game::{Game, NodeId, PerNode};
use crate::logic::{Map, Set, Term};
use crate::reason::arith::Simplex;
use crate::smt::Smt;
use std::sync::Arc;

/// Different shifts suit different states.
const MOST_SHORTCUT_ATTEMPTS: usize = 4;

/// A condition at a node under which the prover has won.
pub(super) struct Goal {
    /// Over the node's parameters and the choices.
    pub condition: Vec<Term>,
    pub choices: Vec<Term>,
    pub ending: Ending,
}

pub(super) enum Ending {
    Exit,
    Endless(Arc<Translation>),
    /// The condition is a recurrent set.
    Recurrent(Arc<Cycle>),
}

pub(super) struct Known {
    translation: Arc<Translation>,
    pub goals: Vec<Arc<Goal>>,
    pub shortcuts: Vec<Arc<Step>>,
    attempts: usize,
}

/// What is known at one node, or at the query.
#[derive(Default)]
pub(super) struct Place {
    pub calls: Vec<Arc<Step>>,
    pub shortcuts: Vec<Arc<Step>>,
    pub exits: Vec<Arc<Goal>>,
    pub traps: Vec<Arc<Goal>>,
}

pub(super) struct Lore {
    pub query: Place,
    pub places: PerNode<Place>,
    /// By the ids of the steps. `None` for a cycle that cannot be taken twice.
    cycles: Map<Vec<usize>, Option<Known>>,
}

impl Goal {
    fn new(condition: Vec<Term>, params: &[Term], ending: Ending) -> Arc<Goal> {
        let mut vars = Term::free_vars_of(&condition);
        if let Ending::Endless(translation) = &ending {
            vars.extend(translation.cycle.choices.iter().chain(translation.shifts.values()).cloned());
        }
        Arc::new(Goal { choices: vars.into_iter().filter(|var| !params.contains(var)).collect(), condition, ending })
    }
}

impl Lore {
    pub fn new(game: &Game, moves: Vec<Moves>) -> Lore {
        let place = |(from, Moves { steps, exits }): (Option<NodeId>, Moves)| {
            let params = game.params(from);
            let exits = exits.into_iter().map(|exit| Goal::new(exit, params, Ending::Exit)).collect();
            Place { calls: steps, exits, ..Place::default() }
        };
        let mut places = game.nodes.indices().map(Some).chain([None]).zip(moves).map(place);
        let nodes = places.by_ref().take(game.nodes.len()).collect();
        Lore { places: nodes, query: places.next().expect("the query comes last"), cycles: Map::default() }
    }

    /// Studies the cycle if it is new.
    pub fn about(&mut self, steps: &[Arc<Step>], game: &Game, smt: &mut Smt) -> Result<Option<&Known>, Halt> {
        let key = key(steps);
        if !self.cycles.contains_key(&key) {
            let known = study(steps, game, smt)?;
            let node = steps[0].edge.from.expect("a node");
            self.places[node].traps.extend(known.iter().flat_map(|known| known.goals.iter().cloned()));
            self.cycles.insert(key.clone(), known);
        }
        Ok(self.cycles[&key].as_ref())
    }

    /// Looks for one more shortcut through a cycle that was studied.
    pub fn new_shortcut(
        &mut self,
        steps: &[Arc<Step>],
        wishes: Vec<Term>,
        smt: &mut Smt,
    ) -> Result<Option<Arc<Step>>, Halt> {
        let Some(known) = self.cycles[&key(steps)].as_mut().filter(|known| known.attempts < MOST_SHORTCUT_ATTEMPTS)
        else {
            return Ok(None);
        };
        let found = unless_unknown(known.translation.shortcut(wishes, smt), None)?;
        known.attempts = if found.is_some() { known.attempts + 1 } else { MOST_SHORTCUT_ATTEMPTS };
        let shift = |step: &Step| step.repeats.as_ref().map(|repeat| repeat.shift.clone());
        let Some(step) = found.filter(|new| known.shortcuts.iter().all(|old| shift(old) != shift(new))).map(Arc::new)
        else {
            return Ok(None);
        };
        known.shortcuts.push(step.clone());
        self.places[step.edge.to].shortcuts.push(step.clone());
        Ok(Some(step))
    }
}

fn key(steps: &[Arc<Step>]) -> Vec<usize> {
    steps.iter().map(|step| step.id).collect()
}

fn study(steps: &[Arc<Step>], game: &Game, smt: &mut Smt) -> Result<Option<Known>, Halt> {
    let Some(cycle) = Cycle::new(steps).map(Arc::new) else { return Ok(None) };
    let facts = game.nodes[cycle.edge.to].invariant.conjuncts();
    let second_turn = Arc::new(Step::call(cycle.edge.clone(), &cycle.params)).from(&cycle.edge.args);
    if !second_turn
        .is_some_and(|turn| Simplex::of(facts.iter().chain(&cycle.edge.guard).chain(&turn.guard)).is_feasible())
    {
        return Ok(None);
    }
    let translation = Arc::new(Translation::new(cycle.clone()));
    let mut goals = Vec::new();
    if cycle.restart().is_some() {
        let endless = translation.endless();
        if Simplex::of(facts.iter().chain(&endless)).is_feasible() {
            goals.push(Goal::new(endless, &cycle.params, Ending::Endless(translation.clone())));
        }
        let distinct: Set<usize> = key(steps).into_iter().collect();
        let is_translation = translation.is_exact();
        if !is_translation && steps.iter().all(|step| step.repeats.is_none()) && steps.len() <= 2 * distinct.len() {
            let sets = recurrent_sets(&cycle, &facts, smt)?;
            goals.extend(sets.into_iter().map(|set| Goal::new(set, &cycle.params, Ending::Recurrent(cycle.clone()))));
        }
    }
    Ok(Some(Known { translation, goals, shortcuts: Vec::new(), attempts: 0 }))
}
