//! The paper's engine: counterexample-guided synthesis of regions, measures and Skolem functions.
//!
//! It follows PCSat (Unno, Terauchi and Koskinen). A transformation makes constraints of the game;
//! a candidate is fitted to examples, and each constraint that it violates gives a new one. Every
//! so often the search starts again with small templates, the ledger's news and, under
//! [`Method::Auto`], other methods. Examples and qualifiers carry over.

mod affine;
mod attempt;
mod examples;
mod growth;
mod narrow;
mod qualifiers;
mod session;
mod space;
mod synthesis;
mod template;
#[cfg(test)]
mod tests;
mod validation;

use super::Search;
use crate::base::{Halt, Stop, Work};
use crate::game::{NodeId, Proof};
use crate::logic::Set;
use crate::reason::Task;
use crate::smt::Smt;
use crate::transform::{Constraints, Method};
use attempt::{Attempt, Budget, Ending};
use examples::Instance;
use narrow::{Narrowed, without_plain_quantifiers};
use qualifiers::Qualifiers;
use space::Space;

const FIRST_ROUNDS: usize = 40;
const FIRST_QUERY_LIMIT: Work = Work(1000);
const SIDE_QUERY_LIMIT: Work = Work(500);
/// Every round asks about every node, so larger games are left to other engines.
const MOST_NODES: usize = 2000;
/// It gives up after so many attempts in a row that find no new example.
const MOST_FRUITLESS: usize = 8;
/// What `auto` uses on the components whose measures resist, attempt by attempt.
const ROTATION: [Method; 7] = [
    Method::Parity,
    Method::Parity,
    Method::WellFounded,
    Method::Parity,
    Method::Disjunctive,
    Method::Parity,
    Method::Counter,
];

pub struct Cegis {
    method: Method,
    scc: bool,
    space: Option<Space>,
    attempt: Option<Attempt>,
    attempts: usize,
    fruitless: usize,
    is_lost: bool,
    query_limit: Work,
    instances: Vec<Instance>,
    /// A node of each component whose measures have had to grow.
    resisting: Set<NodeId>,
}

impl Cegis {
    /// Without `scc`, one parity relation spans all nodes.
    pub fn new(method: Method, scc: bool) -> Cegis {
        Cegis {
            method,
            scc,
            space: None,
            attempt: None,
            attempts: 0,
            fruitless: 0,
            is_lost: false,
            query_limit: FIRST_QUERY_LIMIT,
            instances: Vec::new(),
            resisting: Set::default(),
        }
    }

    fn next_attempt(&self, task: &Task, space: &Space, stop: &Stop) -> Result<Option<Attempt>, Halt> {
        let rival = match self.method {
            Method::Auto if self.resisting.is_empty() => Method::Parity,
            Method::Auto => ROTATION[self.attempts % ROTATION.len()],
            chosen => chosen,
        };
        // One component of the user's may be several of the game, and its witness has one kind.
        let is_everywhere = self.method != Method::Auto || rival == Method::Disjunctive;
        let method = |nodes: &[NodeId]| match is_everywhere || nodes.iter().any(|node| self.resisting.contains(node)) {
            true => rival,
            false => Method::Parity,
        };
        let narrowed = Narrowed::new(&space.game, task, rival == Method::Disjunctive, &mut side_queries(task, stop)?)?;
        let Ok(constraints) = Constraints::new(&narrowed.game, self.scc, method) else { return Ok(None) };
        let rounds = FIRST_ROUNDS * (2 + self.attempts) / 2;
        let seed = task.seed.wrapping_add(self.attempts as u64);
        log::info!("cegis for {:?} starts attempt {} with {rival}", task.game.side, self.attempts);
        let budget = Budget { rounds, each_query: self.query_limit, seed };
        Ok(Some(Attempt::new(narrowed, constraints, self.instances.clone(), budget)))
    }

    fn search(&mut self, task: &Task, space: &mut Space, stop: &Stop) -> Result<Option<Proof>, Halt> {
        while !self.is_lost && self.fruitless < MOST_FRUITLESS {
            if self.attempt.is_none() {
                self.attempt = self.next_attempt(task, space, stop)?;
            }
            let Some(attempt) = &mut self.attempt else { return Ok(None) };
            let ending = attempt.run(task, space, stop);
            if let Ok(Ending::Proved(proof)) = ending {
                // Should the checker refuse it, the next run must find another.
                (self.attempt, self.attempts, self.fruitless) = (None, self.attempts + 1, self.fruitless + 1);
                return Ok(Some(proof));
            }
            attempt.salvage(task, &mut side_queries(task, stop)?)?;
            self.resisting.extend(attempt.resisting());
            self.fruitless = if attempt.instances.len() > self.instances.len() { 0 } else { self.fruitless + 1 };
            self.instances = std::mem::take(&mut attempt.instances);
            (self.attempt, self.attempts) = (None, self.attempts + 1);
            match ending {
                Ok(Ending::Lost) => self.is_lost = true,
                Ok(_) => {}
                // The next attempt gets more time, and other queries.
                Err(Halt::Unknown(_)) => {
                    self.query_limit = Work(self.query_limit.0.saturating_add(self.query_limit.0 / 2));
                    self.instances.drain(..self.instances.len() / 2);
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(None)
    }
}

/// A solver for questions that the search can do without.
fn side_queries(task: &Task, stop: &Stop) -> Result<Smt, Halt> {
    let mut smt = task.solvers.lease(stop)?;
    smt.set_limit(Some(SIDE_QUERY_LIMIT));
    Ok(smt)
}

impl Search for Cegis {
    fn run(&mut self, task: &Task, stop: &Stop) -> Result<Option<Proof>, Halt> {
        if task.game.nodes.len() > MOST_NODES {
            return Ok(None);
        }
        let mut space = match self.space.take() {
            Some(space) => space,
            None => {
                let game = without_plain_quantifiers(task, stop)?;
                let qualifiers = Qualifiers::new(&game, stop)?;
                Space::new(game, qualifiers)
            }
        };
        let result = self.search(task, &mut space, stop);
        self.space = Some(space);
        result
    }
}
