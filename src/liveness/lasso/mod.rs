//! Bounded model checking: looks for a path to the goal, and for a fair lasso, at growing depths.
//!
//! The lasso is encoded by saving its first state, as in Biere, Heljanko, Junttila, Latvala and Schuppan, "Linear
//! Encodings of Bounded LTL Model Checking" (2006), so the formula only ever grows.
//!
//! The loop keeps this: a lasso with fewer steps than the depth can be unrolled to it. So munu skips depths, and gives
//! up on one that is slow. It can also let each number move by a constant from turn to turn: see `shift`.
//! Lassos that are too long for one query are left to `walk`, and to `random_walk`.

mod closing;
mod random_walk;
mod shift;
mod walk;

pub use random_walk::RandomWalk;
pub use walk::Walk;

use crate::base::{Halt, Stop, Work, unless_unknown};
use crate::game::{Priority, Proof};
use crate::logic::{Map, Model, Set, Sort, Term};
use crate::model::system::{GameSystem, Lasso, Path, Station, state_in};
use crate::model::{Search, Task};
use crate::solve::Smt;
use shift::{Shifts, agree, extent_in, shifted};
use std::sync::Arc;

/// The most steps.
const DEEPEST: usize = 500;
/// One more depth is skipped for every so many steps.
const STEPS_PER_SKIP: usize = 4;
/// A query is given up after this much for each step.
const QUERY_PER_STEP: Work = Work(60);
/// For asking whether a lasso can do without its shifts.
const TIDYING: Work = Work(100);
/// The most legs in a cycle.
const LONGEST_PERIOD: usize = 12;
/// For one query about a cycle.
const CLOSING_QUERY: Work = Work(300);

/// Proves the task's side, if that is the runner.
pub struct Bmc {
    shifts: bool,
    unrolling: Option<Unrolling>,
}

struct Unrolling {
    game: Arc<GameSystem>,
    shifts: bool,
    path: Path,
    steps: Vec<Step>,
    assertions: Vec<Term>,
    /// The state at which the cycle starts, and how it moves.
    saved: Vec<Term>,
    saved_shifts: Vec<Option<Term>>,
    /// So many states are known not to be in the goal.
    cleared: usize,
}

struct Step {
    /// Whether the path has this step.
    is_taken: Term,
    is_in_cycle: Term,
    label: Term,
    /// How its two states move from turn to turn.
    shifts: [Vec<Option<Term>>; 2],
    /// For each of the runner's priorities, whether the cycle has met it so far.
    has_met: Map<Priority, Term>,
}

impl Bmc {
    pub fn new(shifts: bool) -> Bmc {
        Bmc { shifts, unrolling: None }
    }
}

impl Search for Bmc {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.unrolling.is_none() {
            let game = task.system(stop)?.filter(|game| !self.shifts || !game.priorities.is_empty());
            self.unrolling = game.map(|game| Unrolling::new(game, self.shifts));
        }
        match &mut self.unrolling {
            Some(unrolling) => unrolling.deepen(&mut unrolling.game.system.lease_for_runs(task.solvers, stop)?),
            None => Ok(None),
        }
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

fn flag(name: &str) -> Term {
    Term::var(name, Sort::Bool)
}

impl Unrolling {
    fn new(game: Arc<GameSystem>, shifts: bool) -> Unrolling {
        let system = &game.system;
        let path = Path::new(system);
        let saved = Vec::from_iter(system.vars.iter().map(Term::fresh_copy));
        let saved_shifts =
            saved.iter().map(|var| (shifts && var.sort().is_numeric()).then(|| var.fresh_copy())).collect();
        let assertions = vec![path.said_of(0, &system.initial, system)];
        Unrolling { game, shifts, path, steps: Vec::new(), assertions, saved, saved_shifts, cleared: 0 }
    }

    fn deepen(&mut self, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        let mut asserted = 0;
        while self.steps.len() < DEEPEST {
            for _ in 0..1 + self.steps.len() / STEPS_PER_SKIP {
                smt.stop().check()?;
                self.add_step();
            }
            self.assertions[asserted..].iter().for_each(|assertion| smt.assert(assertion));
            asserted = self.assertions.len();
            smt.set_limit(Some(QUERY_PER_STEP.times(self.steps.len() as u64)));
            for search in [Unrolling::path_to_goal, Unrolling::lasso] {
                if let Some(proof) = unless_unknown(search(self, smt), None)? {
                    return Ok(Some(proof));
                }
            }
        }
        Ok(None)
    }

    fn add_step(&mut self) {
        let (game, system) = (&self.game, &self.game.system);
        let mut instance = self.path.add_state(system);
        let [.., now, later] = &self.path.states[..] else { unreachable!("two states") };
        let (mut relation, label) = (instance.apply(&system.step), instance.apply(&game.label));
        let mut shifts = Shifts::default();
        if self.shifts {
            relation = shifts.in_every_turn(&relation);
        }
        let shifts =
            [now, later].map(|state| Vec::from_iter(state.iter().map(|var| shifts.of(var).filter(|_| self.shifts))));

        let (is_taken, is_in_cycle, last) = (flag("taken"), flag("cycle"), self.steps.last());
        let was_in_cycle = last.map_or(Term::bool(false), |last| last.is_in_cycle.clone());
        let is_saved = Term::and(Term::equalities(now, &self.saved).chain([agree(&shifts[0], &self.saved_shifts)]));
        let earlier = last.map(|last| last.is_taken.clone());
        self.assertions.push(is_taken.implies(&Term::and(earlier.into_iter().chain([relation]))));
        self.assertions.push(Term::and([is_in_cycle.clone(), !&was_in_cycle]).implies(&is_saved));
        let goes_on = last.map(|last| Term::and([is_in_cycle.clone(), agree(&last.shifts[1], &shifts[0])]));
        self.assertions.extend(goes_on.map(|goes_on| was_in_cycle.implies(&goes_on)));

        let mut has_met = Map::default();
        for priority in Set::from_iter(game.priorities.iter().map(|[own, _]| *own)) {
            let meets =
                Term::and([is_in_cycle.clone(), instance.apply(&game.has_priorities(|[own, _]| own == priority))]);
            let earlier = last.map(|last| last.has_met[&priority].clone());
            let met = has_met.entry(priority).or_insert(flag("met"));
            self.assertions.push(met.iff(&Term::or(earlier.into_iter().chain([meets]))));
        }
        self.steps.push(Step { is_taken, is_in_cycle, label, shifts, has_met });
    }

    /// Shifts do not help to reach the goal, so that is left to the job without them.
    fn path_to_goal(&mut self, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        let system = &self.game.system;
        if self.shifts || system.goal.is_false() {
            return Ok(None);
        }
        let ends = Vec::from_iter((self.cleared..self.path.states.len()).map(|position| (position, flag("end"))));
        for (position, is_end) in &ends {
            let is_reached = position.checked_sub(1).map(|last| self.steps[last].is_taken.clone());
            let is_goal = self.path.said_of(*position, &system.goal, system);
            smt.assert(&is_end.implies(&Term::and(is_reached.into_iter().chain([is_goal]))));
        }
        let flags = Vec::from_iter(ends.iter().map(|(_, is_end)| is_end.clone()));
        if !smt.check_assuming(&[Term::or(flags.clone())])? {
            self.cleared = self.path.states.len();
            return Ok(None);
        }
        let model = smt.model(&flags)?;
        let (last, _) =
            ends.iter().find(|(_, is_end)| model.truth(is_end) == Some(true)).expect("a model of the disjunction");
        let mut path = self.path.values(*last, smt)?;
        if self.game.is_backward {
            path.reverse();
        }
        Ok(Some(self.game.path_proof(path)))
    }

    fn lasso(&mut self, smt: &mut Smt) -> Result<Option<Proof>, Halt> {
        let last = self.steps.last().expect("a step");
        let wins_by = |(priority, met): (&Priority, &Term)| {
            let losing = last.has_met.iter().filter(|(other, _)| other.is_odd() && *other < priority);
            Term::and(losing.map(|(_, met)| !met).chain([met.clone()]))
        };
        let wins = Term::or(last.has_met.iter().filter(|(priority, _)| priority.is_even()).map(wins_by));
        let next_turn = shifted(&self.saved, &self.saved_shifts);
        let closes = Term::equalities(&self.path.states[self.steps.len()], &next_turn);
        let closes = Term::and(closes.chain([agree(&last.shifts[1], &self.saved_shifts), last.is_taken.clone(), wins]));
        if closes.is_false() || !smt.check_assuming(std::slice::from_ref(&closes))? {
            return Ok(None);
        }
        let mut lasso = self.read_lasso(smt)?;
        // A run that returns to its state is easier to read.
        let stays = Term::and(self.saved_shifts.iter().flatten().map(|shift| shift.equals(&Term::int(0))));
        smt.set_limit(Some(TIDYING));
        if !stays.is_true() && unless_unknown(smt.check_assuming(&[closes, stays]), false)? {
            lasso = self.read_lasso(smt)?;
        }
        Ok(Some(self.game.lasso_proof(&lasso)))
    }

    fn read_lasso(&self, smt: &mut Smt) -> Result<Lasso, Halt> {
        let own =
            self.steps.iter().flat_map(|step| step.shifts[0].iter().flatten().chain([&step.is_in_cycle, &step.label]));
        let model: Model = smt.model(&Vec::from_iter(own.chain(self.path.states.iter().flatten()).cloned()))?;
        let mut lasso = Lasso { stem: Vec::new(), cycle: Vec::new() };
        for (step, vars) in self.steps.iter().zip(&self.path.states) {
            let state = state_in(&model, vars);
            if model.truth(&step.is_in_cycle) != Some(true) {
                lasso.stem.push(state);
                continue;
            }
            let [priority, _] = self.game.priorities_at(&model.0[&step.label].to_term());
            lasso.cycle.push(Station { state, extent: extent_in(&model, &step.shifts[0]), priority });
        }
        Ok(lasso)
    }
}
