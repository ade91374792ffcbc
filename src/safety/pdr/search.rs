//! Decides a game by munu's own [property-directed reachability](super), and trades invariants with other engines.
//! Unlike Spacer it needs no z3, and goes on in each slice where the last one ended.

use super::HornPdr;
use crate::base::{Halt, Stop};
use crate::game::Proof;
use crate::logic::{Sort, Term};
use crate::model::clauses::{Clause, GameClauses, PerRelation, Purpose};
use crate::model::system::GameSystem;
use crate::model::{Search, Task};
use crate::safety::facts::known_invariant;
use std::sync::Arc;

/// Proves either side of a game whose deriving side, or runner, is the task's.
#[derive(Default)]
pub struct Pdr {
    running: Option<Running>,
}

enum Running {
    System(Arc<GameSystem>, super::Pdr),
    Clauses(OnClauses),
}

struct OnClauses {
    clauses: GameClauses,
    pdr: HornPdr,
    /// What holds of reversed clauses says nothing about who wins, until the goal is excluded.
    is_reversed: bool,
}

impl Pdr {
    /// With one node the game is taken as a system, since other engines publish invariants of that.
    fn start(task: &Task, stop: &Stop) -> Result<Option<Running>, Halt> {
        let on_system =
            |game: Arc<GameSystem>| Running::System(game.clone(), super::Pdr::new(game.oriented(), Vec::new()));
        if task.game.nodes.len() == 1
            && let Some(game) = task.system(stop)?
        {
            return Ok(Some(on_system(game)));
        }
        let Some(clauses) = task.clauses(Purpose::Solve, stop)?.filter(GameClauses::is_exact) else {
            return Ok(task.system(stop)?.map(on_system));
        };
        // Linear clauses are read in the direction of the user's own steps, as a system is.
        let reversed = if task.game.is_written_as_derivation() { None } else { clauses.reversed() };
        let (is_reversed, clauses) = (reversed.is_some(), reversed.unwrap_or(clauses));
        let (goals, rules): (Vec<Clause>, _) =
            clauses.clauses.iter().cloned().partition(|clause| clause.head.is_none());
        let mut pdr = HornPdr::new(&clauses.params, &rules, task.solvers, stop);
        pdr.aim_at(&goals);
        Ok(Some(Running::Clauses(OnClauses { clauses, pdr, is_reversed })))
    }
}

fn run_on_system(game: &GameSystem, pdr: &mut super::Pdr, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
    pdr.invariant = known_invariant(task, game, stop)?;
    let path = pdr.reach(&pdr.system.goal.clone(), task.solvers, stop);
    task.publish_invariant(game, pdr.invariant.clone(), stop);
    Ok(match path? {
        Some(path) => Some(game.path_proof(path)),
        None => game.priorities.is_empty().then(|| game.invariant_proof(&Term::and(pdr.invariant.clone()), &[])),
    })
}

impl OnClauses {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let OnClauses { clauses, pdr, is_reversed } = self;
        if !*is_reversed {
            for (relation, lemmas) in GameClauses::lemmas(task).into_iter_enumerated() {
                lemmas.conjuncts().into_iter().for_each(|lemma| pdr.frames.assume(relation, lemma));
            }
        }
        let known =
            PerRelation::from_iter(clauses.params.indices().map(|relation| pdr.frames.invariants(relation).len()));
        let facts = pdr.solve(stop);
        let since = |relation, count| Term::and(pdr.frames.invariants(relation).iter().skip(count).cloned());
        let found = PerRelation::from_iter(known.iter_enumerated().map(|(relation, &count)| since(relation, count)));
        if facts.is_err() && !*is_reversed && !found.iter().all(Term::is_true) {
            task.opposite().record(clauses.safe_pieces(&found));
        }
        Ok(Some(match facts? {
            Some(facts) => clauses.derivation_proof(task, facts),
            None => {
                let solution = clauses.params.indices().map(|relation| since(relation, 0)).collect();
                task.opposite().proof_with_ledger(clauses.safe_pieces(&solution))
            }
        }))
    }
}

impl Search for Pdr {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.running.is_none() {
            self.running = Pdr::start(task, stop)?;
        }
        match &mut self.running {
            Some(Running::System(game, pdr)) => run_on_system(game, pdr, task, stop),
            Some(Running::Clauses(running)) => running.run(task, stop),
            None => Ok(None),
        }
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn progress(&self) -> Option<u64> {
        self.running.as_ref().map(|running| match running {
            Running::System(_, pdr) => pdr.progress(),
            Running::Clauses(running) => running.pdr.rounds,
        })
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}
