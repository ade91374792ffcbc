//! Runs one search alone on a small problem, and has its proof checked.

use super::Search;
use crate::base::Stop;
use crate::formats::problem;
use crate::game::{Game, Ledger, Side, lowest_priorities};
use crate::reason::Task;
use crate::smt::{Config, Solvers};
use crate::witness::{Witness, check};

pub(super) struct Trial {
    problem: crate::logic::Problem,
    games: [Game; 2],
    ledger: Ledger,
    pub solvers: Solvers,
}

impl Trial {
    /// The game is the user's own equations, so that no simplification does the search's work.
    pub fn new(text: &str) -> Trial {
        let problem = problem(text);
        let game = Game::new(&problem, |graph| lowest_priorities(&problem, graph));
        let solvers = Solvers::new(Config::default()).unwrap();
        Trial { problem, games: [game.clone(), game.dual()], ledger: Ledger::default(), solvers }
    }

    pub fn task(&self, side: Side) -> Task<'_> {
        let [game, dual] = [side, side.opposite()].map(|side| &self.games[side]);
        Task { game, dual, ledger: &self.ledger, solvers: &self.solvers, seed: 0 }
    }

    /// The witness that the search finds on one side's task. Panics if the checker refuses it.
    pub fn witness(&self, side: Side, search: &mut impl Search) -> Option<Witness> {
        let stop = Stop::never().within(std::time::Duration::from_secs(120));
        let proof = search.run(&self.task(side), &stop).unwrap()?;
        let witness = self.task(proof.side).game.lift(&self.problem, &proof);
        if let Err(refusal) = check(&self.problem, &witness, &self.solvers, &stop) {
            panic!("{refusal}\n{}", witness.to_text(&self.problem));
        }
        Some(witness)
    }

    pub fn verdict(&self, side: Side, search: &mut impl Search) -> Option<bool> {
        self.witness(side, search).map(|witness| witness.valid)
    }
}
