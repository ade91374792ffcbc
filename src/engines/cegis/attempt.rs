//! The loop of guessing and checking, for one choice of methods and one state of the ledger.

use super::examples::{Examples, Instance};
use super::narrow::{Narrowed, may_hold};
use super::session::{Goal, Session};
use super::space::Space;
use super::synthesis::Synthesis;
use super::validation::Validation;
use crate::base::{Halt, Stop, Work};
use crate::game::{NodeId, PerNode, Piece, Proof};
use crate::logic::Term;
use crate::reason::Task;
use crate::smt::Smt;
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

/// How much an attempt may spend.
pub(super) struct Budget {
    pub rounds: usize,
    pub each_query: Work,
    pub seed: u64,
}

#[derive(Debug, Default)]
struct Effort {
    rounds: usize,
    synthesis: Duration,
    validation: Duration,
    resolution: Duration,
}

pub(super) struct Attempt {
    narrowed: Narrowed,
    constraints: Constraints,
    components: Vec<Vec<NodeId>>,
    examples: Examples,
    synthesis: Synthesis,
    validation: Validation,
    /// Failed candidates, each with the nodes on which it is a proof nonetheless.
    partial: Vec<(Solution, Vec<NodeId>)>,
    /// The counterexamples that it was given or has found, and how many of them are examples by now.
    pub instances: Vec<Instance>,
    added: usize,
    most_rounds: usize,
    spent: Effort,
}

impl Attempt {
    pub fn new(narrowed: Narrowed, constraints: Constraints, instances: Vec<Instance>, budget: Budget) -> Attempt {
        Attempt {
            components: narrowed.game.components(),
            examples: Examples::default(),
            synthesis: Synthesis::new(&constraints, budget.each_query, budget.seed),
            validation: Validation::default(),
            partial: Vec::new(),
            added: 0,
            most_rounds: budget.rounds,
            spent: Effort::default(),
            narrowed,
            constraints,
            instances,
        }
    }

    pub fn resisting(&self) -> Vec<NodeId> {
        self.synthesis.resisting()
    }

    /// Goes on where it was stopped.
    pub fn run(&mut self, task: &Task, space: &mut Space, stop: &Stop) -> Result<Ending, Halt> {
        while let Some(instance) = self.instances.get(self.added) {
            stop.check()?;
            self.examples.add(&self.constraints, instance);
            self.added += 1;
        }
        let (mut session, mut smt) = (Session::new(task.solvers.lease(stop)?), task.solvers.lease(stop)?);
        smt.set_limit(Some(self.synthesis.limit));
        let ending = loop {
            match self.round(task, space, &mut session, &mut smt).transpose() {
                Some(ending) => break ending,
                None => self.spent.rounds += 1,
            }
        };
        log::info!("cegis for {:?}: {} examples, {:.1?}", task.game.side, self.examples.formulas.len(), self.spent);
        ending
    }

    fn round(
        &mut self,
        task: &Task,
        space: &mut Space,
        session: &mut Session,
        smt: &mut Smt,
    ) -> Result<Option<Ending>, Halt> {
        if self.spent.rounds == self.most_rounds {
            return Ok(Some(Ending::Spent));
        }
        let goal = Goal { constraints: &self.constraints, examples: &self.examples };
        let candidate = timed(&mut self.spent.synthesis, || self.synthesis.candidate(session, goal, space))?;
        let Some(solution) = candidate else { return Ok(Some(Ending::Lost)) };
        log::debug!("candidate for {:?}: {:?}", task.game.side, solution.0);

        let reach = &space.qualifiers.reach;
        let check = |clause| self.validation.counterexamples(smt, &self.constraints, (&solution, clause), reach);
        let clauses = 0..self.constraints.clauses.len();
        let failures = timed(&mut self.spent.validation, || clauses.map(check).collect::<Result<Vec<_>, Halt>>())?;
        if failures.iter().all(Vec::is_empty) {
            return Ok(Some(Ending::Proved(self.narrowed.proof(task, &self.constraints, &solution))));
        }
        self.keep_valid_part(solution, &failures);

        timed(&mut self.spent.resolution, || {
            let is_new = |instance: &Instance| self.examples.add(&self.constraints, instance);
            self.instances.extend(failures.into_iter().flatten().filter(is_new));
            self.examples.resolve(&self.constraints, RESOLVENTS);
        });
        let known = std::mem::replace(&mut self.added, self.instances.len());
        Ok((self.added == known).then_some(Ending::Spent))
    }

    fn keep_valid_part(&mut self, solution: Solution, failures: &[Vec<Instance>]) {
        let is_empty = |node: NodeId| solution.0[node.index()][0].is_false();
        let mut is_proved = PerNode::from_vec(vec![false; self.narrowed.game.nodes.len()]);
        for component in &self.components {
            component.iter().for_each(|&node| is_proved[node] = true);
            let holds = |&node: &NodeId| {
                let callees = self.narrowed.game.nodes[node].callees();
                is_empty(node)
                    || failures[node.index()].is_empty() && callees.iter().all(|&to| is_proved[to] || is_empty(to))
            };
            let holds = component.iter().all(holds);
            component.iter().for_each(|&node| is_proved[node] = holds);
        }
        let nodes = Vec::from_iter(is_proved.indices().filter(|&node| is_proved[node] && !is_empty(node)));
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
            if may_hold(smt, [Term::or(found.map(is_news))])? {
                task.record(pieces);
                recorded += 1;
            }
        }
        Ok(())
    }
}

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *total += started.elapsed();
    result
}
