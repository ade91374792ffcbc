//! The loop of guessing and checking, for one choice of methods and one state of the ledger.

use super::examples::{Examples, Instance};
use super::narrow::Narrowed;
use super::space::Space;
use super::synthesis::{Session, Synthesis};
use super::validation::Validation;
use crate::engines::Task;
use crate::logic::Term;
use crate::simplify::{Piece, Proof};
use crate::smt::{Halt, Smt, Stop};
use crate::transform::{Constraints, Solution};
use std::time::{Duration, Instant};

/// How many examples resolution may add in a round.
const RESOLVENTS: usize = 4;
/// How many failed candidates may give their valid parts to the ledger.
const MOST_SALVAGED: usize = 3;

pub(super) enum Ending {
    Proved(Proof),
    /// The examples contradict each other.
    Lost,
    /// The rounds are used up, or they have stopped bringing new examples.
    Spent,
}

pub(super) struct Attempt {
    narrowed: Narrowed,
    constraints: Constraints,
    components: Vec<Vec<usize>>,
    examples: Examples,
    synthesis: Synthesis,
    validation: Validation,
    rounds_left: usize,
    /// Failed candidates, each with the nodes on which it is a proof nonetheless.
    partial: Vec<(Solution, Vec<usize>)>,
    /// The counterexamples that it has found or was given.
    pub instances: Vec<Instance>,
    times: [Duration; 3],
}

impl Attempt {
    pub fn new(
        narrowed: Narrowed,
        constraints: Constraints,
        instances: Vec<Instance>,
        rounds: usize,
        seed: u64,
    ) -> Attempt {
        let mut examples = Examples::default();
        for instance in &instances {
            examples.add(&constraints, instance);
        }
        Attempt {
            components: narrowed.game.components(),
            synthesis: Synthesis::new(&constraints, seed),
            validation: Validation::default(),
            rounds_left: rounds,
            partial: Vec::new(),
            times: Default::default(),
            narrowed,
            constraints,
            examples,
            instances,
        }
    }

    pub fn resisting(&self) -> Vec<usize> {
        self.synthesis.resisting()
    }

    /// Goes on where it was stopped. `limit` is for each query.
    pub fn run(&mut self, task: &Task, space: &mut Space, stop: &Stop, limit: Duration) -> Result<Ending, Halt> {
        let lease = || {
            let mut smt = task.solvers.lease(stop)?;
            smt.set_limit(Some(limit));
            Ok(smt)
        };
        let (mut session, mut smt) = (Session::new(lease()?), lease()?);
        let ending = loop {
            match self.round(task, space, &mut session, &mut smt).transpose() {
                Some(ending) => break ending,
                None => self.rounds_left -= 1,
            }
        };
        let [synthesis, validation, resolution] = self.times;
        log::info!(
            "cegis for {}: {} rounds, {} examples; synthesis {synthesis:.0?}, validation {validation:.0?}, resolution {resolution:.0?}",
            task.game.valid,
            self.rounds_left,
            self.examples.formulas.len(),
        );
        ending
    }

    fn round(
        &mut self,
        task: &Task,
        space: &mut Space,
        session: &mut Session,
        smt: &mut Smt,
    ) -> Result<Option<Ending>, Halt> {
        if self.rounds_left == 0 {
            return Ok(Some(Ending::Spent));
        }
        let started = Instant::now();
        let candidate = self.synthesis.candidate(session, &self.constraints, &self.examples, space);
        self.times[0] += started.elapsed();
        let Some(solution) = candidate? else { return Ok(Some(Ending::Lost)) };
        log::debug!("candidate for {}: {:?}", task.game.valid, solution.0);

        let started = Instant::now();
        let reach = &space.qualifiers.reach;
        let check = |clause| self.validation.counterexamples(smt, &self.constraints, (&solution, clause), reach);
        let failures: Result<Vec<Vec<Instance>>, Halt> = (0..self.constraints.clauses.len()).map(check).collect();
        self.times[1] += started.elapsed();
        let failures = failures?;
        if failures.iter().all(Vec::is_empty) {
            return Ok(Some(Ending::Proved(self.narrowed.proof(task, &self.constraints, &solution))));
        }
        self.keep_valid_part(solution, &failures);

        let (started, known) = (Instant::now(), self.instances.len());
        for instance in failures.into_iter().flatten() {
            log::debug!("  counterexample {} {:?}", instance.clause, instance.values.0.values());
            if self.examples.add(&self.constraints, &instance) {
                self.instances.push(instance);
            }
        }
        self.examples.resolve(&self.constraints, RESOLVENTS);
        self.times[2] += started.elapsed();
        Ok((self.instances.len() == known).then_some(Ending::Spent))
    }

    fn keep_valid_part(&mut self, solution: Solution, failures: &[Vec<Instance>]) {
        let is_empty = |node: usize| solution.0[node][0].is_false();
        let mut is_proved = vec![false; self.narrowed.game.nodes.len()];
        for component in &self.components {
            component.iter().for_each(|&node| is_proved[node] = true);
            let holds = |&node: &usize| {
                let callees = self.narrowed.game.nodes[node].callees();
                is_empty(node) || failures[node].is_empty() && callees.iter().all(|&to| is_proved[to] || is_empty(to))
            };
            let holds = component.iter().all(holds);
            component.iter().for_each(|&node| is_proved[node] = holds);
        }
        let nodes = Vec::from_iter((0..is_proved.len()).filter(|&node| is_proved[node] && !is_empty(node)));
        if !nodes.is_empty() && !self.narrowed.is_disjunctive() {
            self.partial.push((solution, nodes));
        }
    }

    /// Gives the ledger what the latest candidates proved, where that is news.
    pub fn salvage(&mut self, task: &Task, smt: &mut Smt) -> Result<(), Halt> {
        let mut recorded = 0;
        while let Some((solution, nodes)) = self.partial.pop().filter(|_| recorded < MOST_SALVAGED) {
            let pieces = self.narrowed.pieces(&self.constraints, &solution, &nodes);
            let is_news = |piece: &Piece| {
                Term::and([task.game.nodes[piece.node].invariant.clone(), piece.region.clone(), !task.won(piece.node)])
            };
            let found = pieces.iter().filter(|piece| piece.stage > 0 && piece.ghosts.is_empty());
            if smt.is_sat(&Term::or(found.map(is_news)))? {
                task.record(pieces);
                recorded += 1;
            }
        }
        Ok(())
    }
}
