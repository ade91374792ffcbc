//! Theorems about lists and trees, by structural induction with discovered lemmas.
//!
//! `recognise` reads the relations of Horn clauses as functions, with `decision` for their bodies. What the kernel then
//! asks are `goals` about those. `prove` takes one by induction and `rewrite`s its steps, as in Boyer and Moore, "A
//! Computational Logic" (1979). Lemmas come from two sources, and `testing` on small values filters both: `generalise` makes
//! them of a step that fails, and `explore` lists the equations between small terms, as in Claessen, Johansson, Rosén and
//! Smallbone, "Automating Inductive Proofs Using Theory Exploration" (2013). `refute` tests the goals themselves.
//!
//! Invariant: each lemma of the `theory` follows from the instances that it lists, of earlier lemmas and of itself at a
//! part of its first variable. So the kernel's solver sees no quantifier and no recursive definition.

mod case;
mod decision;
mod definition;
mod explore;
mod generalise;
mod goals;
mod matching;
mod prove;
mod recognise;
mod refute;
mod rewrite;
mod testing;
mod theory;

use crate::base::{Halt, Stop};
use crate::logic::{Problem, Term};
use crate::model::first_order::{Proposal, Proposer};
use crate::solve::{Smt, Solvers};
use explore::Explorer;
use goals::Goals;
use prove::{Effort, Knowledge, Prover};
use recognise::Purpose;
pub use refute::Tests;
use std::collections::VecDeque;

/// In round n, terms of this size plus n are explored.
const FIRST_SIZE: usize = 3;
const ROUNDS: usize = 7;

#[derive(Default)]
pub struct Lemmas {
    search: Option<LemmaSearch>,
}

struct LemmaSearch {
    knowledge: Knowledge,
    goals: Goals,
    explorer: Explorer,
    round: usize,
    agenda: VecDeque<Item>,
    /// The conjectures that have resisted so far.
    postponed: Vec<Vec<Term>>,
}

enum Item {
    Goal(usize),
    /// Formulas that seem to contradict each other.
    Conjecture(Vec<Term>),
    Exploration,
}

impl Proposer for Lemmas {
    fn propose(&mut self, problem: &Problem, solvers: &Solvers, stop: &Stop) -> Result<Option<Proposal>, Halt> {
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(LemmaSearch::new(problem, stop)?),
        };
        let mut smt = solvers.lease(stop)?;
        while search.round < ROUNDS {
            if search.goals.open().next().is_none() {
                search.round = ROUNDS;
                let witness = search.goals.witness(&search.knowledge.theory);
                return Ok(Some(Proposal { instance: None, witness, patience: None }));
            }
            search.step(&mut smt)?;
        }
        Ok(None)
    }
}

impl LemmaSearch {
    fn new(problem: &Problem, stop: &Stop) -> Result<LemmaSearch, Halt> {
        let mut knowledge = Knowledge::default();
        let meanings = recognise::meanings(problem, Purpose::Proving, &mut knowledge, stop)?;
        let goals = Goals::new(problem, &meanings, &knowledge.theory)?;
        for goal in goals.open() {
            if !knowledge.seems_contradictory(goals.denial(goal)) {
                log::info!("a test satisfies {:?}", goals.denial(goal));
                return Err(Halt::GaveUp("a goal fails on small values".into()));
            }
        }
        let agenda = goals.open().map(Item::Goal).chain([Item::Exploration]).collect();
        Ok(LemmaSearch { knowledge, goals, explorer: Explorer::default(), round: 0, agenda, postponed: Vec::new() })
    }

    /// Works on the agenda's first item, which stays there if the stop comes first.
    fn step(&mut self, smt: &mut Smt) -> Result<(), Halt> {
        match self.agenda.front().expect("an exploration comes last") {
            &Item::Goal(goal) => {
                let mut prover = Prover::new(&mut self.knowledge, smt, Effort::for_goal(self.round));
                let uses = prover.refute_goal(self.goals.denial(goal))?;
                log::debug!("proved is {}: {:?}", uses.is_some(), self.goals.denial(goal));
                self.goals.settle(goal, uses);
            }
            Item::Conjecture(denial) => {
                if !Prover::new(&mut self.knowledge, smt, Effort::FOR_CONJECTURE).learn(denial)? {
                    self.postponed.push(denial.clone());
                }
            }
            Item::Exploration if self.round + 1 == ROUNDS => self.round = ROUNDS,
            Item::Exploration => {
                let open = self.goals.open().flat_map(|goal| self.goals.denial(goal));
                let functions = self.knowledge.theory.functions_behind(open);
                let size = FIRST_SIZE + self.round;
                let new = self.explorer.conjectures(size, &functions, &self.knowledge.theory, smt.stop())?;
                log::info!("{} conjectures of size {size}, and {} postponed", new.len(), self.postponed.len());
                self.agenda.extend(new.into_iter().chain(self.postponed.drain(..)).map(Item::Conjecture));
                self.agenda.extend(self.goals.open().map(Item::Goal).chain([Item::Exploration]));
                self.round += 1;
            }
        }
        self.agenda.pop_front();
        Ok(())
    }
}
