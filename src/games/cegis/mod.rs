//! Counterexample-guided inductive synthesis of regions, measures and Skolem functions.
//!
//! This is the engine of Kura and Unno's "Solving First-Order Fixed-Point Logics via a
//! Least-to-Greatest Transformation Based on Game Semantics". [`crate::games::transform`] makes
//! constraints of the game, and they are solved as in PCSat (Unno, Terauchi and Koskinen,
//! "Constraint-Based Relational Verification", 2021): fit templates to examples, check the candidate
//! against the constraints, and add each violation to the examples. Unsat cores say which template
//! must grow.
//!
//! The invariant: every example follows from the constraints, and every candidate satisfies all
//! examples so far. So no failed candidate returns, and contradictory examples end the search.
//!
//! Departures from PCSat:
//! - Formulas are made of mined predicates, called qualifiers. Free coefficients are a fallback.
//! - Templates also shrink again (`growth.rs`), and cover only undecided states (`narrow.rs`).
//! - The search restarts, each time as an [`Attempt`] with small templates, what the ledger has
//!   gained and, under [`Method::Auto`], other methods. Counterexamples and qualifiers carry over.

mod affine;
mod attempt;
mod examples;
mod growth;
mod narrow;
mod qualifiers;
mod solver;
mod space;
mod synthesis;
mod template;
#[cfg(test)]
mod tests;
mod tuning;
mod validation;

use crate::base::{Halt, Stop, Work};
use crate::game::{NodeId, Proof};
use crate::games::cegis::tuning::{
    FIRST_QUERY_LIMIT, FIRST_ROUNDS, LAST_QUERY_LIMIT, MOST_FRUITLESS, MOST_NODES, SIDE_QUERY_LIMIT,
};
use crate::games::transform::{Constraints, Method};
use crate::logic::Set;
use crate::model::{Search, Task};
use crate::solve::Smt;
use attempt::{Attempt, AttemptEnd, AttemptLimits};
use examples::Counterexample;
use narrow::{Narrowed, without_plain_quantifiers};
use qualifiers::Qualifiers;
use space::SearchSpace;

/// What `auto` uses on the components whose measures have had to grow, attempt by attempt.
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
    space: Option<SearchSpace>,
    attempt: Option<Attempt>,
    attempts: usize,
    /// How many attempts in a row have found no new counterexample.
    fruitless: usize,
    is_lost: bool,
    query_limit: Work,
    counterexamples: Vec<Counterexample>,
    /// A node of each component whose measures have had to grow.
    hard_to_rank: Set<NodeId>,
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
            counterexamples: Vec::new(),
            hard_to_rank: Set::default(),
        }
    }

    /// `None` if the constraints would be too large.
    fn next_attempt(&self, task: &Task, space: &SearchSpace, stop: &Stop) -> Result<Option<Attempt>, Halt> {
        let tried = match self.method {
            Method::Auto if self.hard_to_rank.is_empty() => Method::Parity,
            Method::Auto => ROTATION[self.attempts % ROTATION.len()],
            chosen => chosen,
        };
        // One component of the user's may be several of the game, and its witness has one kind.
        let is_everywhere = self.method != Method::Auto || tried == Method::Disjunctive;
        let is_hard = |nodes: &[NodeId]| nodes.iter().any(|node| self.hard_to_rank.contains(node));
        let method = |nodes: &[NodeId]| if is_everywhere || is_hard(nodes) { tried } else { Method::Parity };
        let narrowed = Narrowed::new(&space.game, task, tried == Method::Disjunctive, &mut side_queries(task, stop)?)?;
        let Ok(constraints) = Constraints::new(&narrowed.game, self.scc, method) else { return Ok(None) };
        let rounds = FIRST_ROUNDS.saturating_mul(2 + self.attempts) / 2;
        let seed = task.seed.wrapping_add(self.attempts as u64);
        log::info!("cegis for {:?} starts attempt {} with {tried}", task.game.side, self.attempts);
        let limits = AttemptLimits { rounds, each_query: self.query_limit, seed };
        Ok(Some(Attempt::new(narrowed, constraints, self.counterexamples.clone(), limits)))
    }

    /// After a query that was too hard, the next attempt gets a higher limit, and other queries.
    /// A solver that gives up at once brings this about many times a second, hence the cap.
    fn ease_queries(&mut self) {
        let raised = Work(self.query_limit.0.saturating_add(self.query_limit.0 / 2));
        self.query_limit = raised.min(LAST_QUERY_LIMIT);
        self.counterexamples.drain(..self.counterexamples.len() / 2);
    }

    fn search(&mut self, task: &Task, space: &mut SearchSpace, stop: &Stop) -> Result<Option<Proof>, Halt> {
        while !self.is_lost && self.fruitless < MOST_FRUITLESS {
            stop.check()?;
            if self.attempt.is_none() {
                self.attempt = self.next_attempt(task, space, stop)?;
            }
            let Some(attempt) = &mut self.attempt else { return Ok(None) };
            let ending = attempt.run(task, space, stop);
            if let Ok(AttemptEnd::Proved(proof)) = ending {
                // Should the kernel refuse it, the next run must find another.
                (self.attempt, self.attempts, self.fruitless) = (None, self.attempts + 1, self.fruitless + 1);
                return Ok(Some(proof));
            }
            attempt.record_partial_proofs(task, &mut side_queries(task, stop)?)?;
            self.hard_to_rank.extend(attempt.hard_to_rank());
            self.fruitless =
                if attempt.counterexamples.len() > self.counterexamples.len() { 0 } else { self.fruitless + 1 };
            self.counterexamples = std::mem::take(&mut attempt.counterexamples);
            (self.attempt, self.attempts) = (None, self.attempts + 1);
            match ending {
                Ok(AttemptEnd::Lost) => self.is_lost = true,
                Ok(_) => {}
                Err(Halt::Unknown(_) | Halt::GaveUp(_)) => self.ease_queries(),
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
                SearchSpace::new(game, qualifiers)
            }
        };
        let result = self.search(task, &mut space, stop);
        self.space = Some(space);
        result
    }
}
