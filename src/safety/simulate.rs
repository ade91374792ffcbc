//! Decides reachability from random runs. One may meet the goal. If none does, their states suggest
//! [conjectures](crate::safety::conjecture) for an invariant. After each failure it runs for longer, and allows
//! wider conjectures.

use crate::base::{Halt, Stop, Work};
use crate::game::Proof;
use crate::logic::{Sort, Term};
use crate::model::system::{Excursions, GameSystem, Simulation, TransitionSystem};
use crate::model::{Search, Task};
use crate::safety::conjecture::Conjectures;
use crate::safety::facts::known_invariant;
use std::sync::Arc;

/// The most conditions of one conjecture, attempt by attempt.
const WIDTHS: [usize; 4] = [4, 6, 8, 10];
/// How many steps are tried before the first conjecture.
const FIRST_STEPS: usize = 1000;
/// For long runs before the first conjecture. Both double with each failure.
const FIRST_EXCURSIONS: Work = Work(150);

/// Proves either side of a game whose runner is the task's side.
#[derive(Default)]
pub struct Simulate {
    attempt: Option<Attempt>,
}

struct Attempt {
    game: Arc<GameSystem>,
    system: TransitionSystem,
    invariant: Vec<Term>,
    simulation: Simulation,
    excursions: Excursions,
    conjectures: Option<Conjectures>,
    failures: usize,
}

impl Search for Simulate {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if self.attempt.is_none() {
            let Some(game) = task.system(stop)? else { return Ok(None) };
            let system = game.oriented();
            let invariant = known_invariant(task, &game, stop)?;
            let (simulation, excursions) = (Simulation::far_reaching(&system), Excursions::new(&system));
            self.attempt =
                Some(Attempt { game, system, invariant, simulation, excursions, conjectures: None, failures: 0 });
        }
        self.attempt.as_mut().expect("made above").complete(task, stop)
    }

    fn handles(&self, _: Sort) -> bool {
        true
    }

    fn reads_ledger(&self) -> bool {
        false
    }
}

impl Attempt {
    fn complete(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        let system = &self.system;
        while let Some(&width) = WIDTHS.get(self.failures) {
            if self.conjectures.is_none() {
                let tries = FIRST_STEPS << self.failures;
                if let Some(path) = self.simulation.seek_goal(tries, stop)? {
                    return Ok(Some(self.game.path_proof(path)));
                }
                if self.simulation.states().len() == 0 || !self.game.priorities.is_empty() {
                    break;
                }
                match self.excursions.seek_goal(&stop.with_budget(FIRST_EXCURSIONS.times(1 << self.failures))) {
                    Ok(path) => return Ok(Some(self.game.path_proof(path))),
                    Err(_) => stop.check()?,
                }
            }
            let conjectures = self.conjectures.get_or_insert_with(|| Conjectures::new(system, &self.simulation, width));
            if let Some(lemmas) = conjectures.exclude(&system.goal, &self.invariant, task.solvers, stop)? {
                return Ok(Some(self.game.invariant_proof(&Term::and([&self.invariant[..], &lemmas].concat()), &[])));
            }
            (self.conjectures, self.failures) = (None, self.failures + 1);
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::Side;
    use crate::portfolio::testing::Trial;

    #[test]
    fn a_run_meets_a_goal_that_needs_the_same_input_thirty_times() {
        let streak = "Reach 0 true s.t. Reach (x: int) (hit: bool): bool =mu x >= 30 \\/ \
            exists (next: bool). (hit /\\ Reach (x + 1) next) \\/ (not hit /\\ Reach 0 next);";
        assert_eq!(Trial::new(streak).verdict(Side::Primal, &mut Simulate::default()), Some(true));
    }

    #[test]
    fn a_long_run_keeps_one_input_and_varies_another() {
        let uptime = "Reach 0 0 true true s.t. Reach (age: int) (heat: int) (up: bool) (busy: bool): bool =mu \
            (age >= 300 /\\ heat >= 50 /\\ heat <= 250) \\/ exists (u: bool) (b: bool). \
            (up /\\ busy /\\ Reach (age + 1) (heat + 1) u b) \\/ (up /\\ not busy /\\ Reach (age + 1) heat u b) \
            \\/ (not up /\\ Reach 0 0 u b);";
        assert_eq!(Trial::new(uptime).verdict(Side::Primal, &mut Simulate::default()), Some(true));
    }
}
