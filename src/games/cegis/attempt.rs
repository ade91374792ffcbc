//! The loop of guessing and checking, for one choice of methods and one state of the ledger.

use super::examples::{Counterexample, Examples};
use super::narrow::{Narrowed, may_hold};
use super::solver::{Specification, TemplateSolver};
use super::space::SearchSpace;
use super::synthesis::Synthesis;
use super::validation::Validation;
use crate::base::{Halt, Stop, Work};
use crate::game::{NodeId, PerNode, Piece, Proof};
use crate::games::cegis::tuning::{MOST_PARTIAL_PROOFS, RESOLVENTS};
use crate::games::transform::{Constraints, Solution, UnknownId};
use crate::logic::Term;
use crate::model::Task;
use crate::solve::Smt;
use std::time::{Duration, Instant};

pub(super) enum AttemptEnd {
    Proved(Proof),
    /// The examples contradict each other.
    Lost,
    /// The rounds are used up, or they have stopped bringing new examples.
    Spent,
}

/// How much an attempt may spend.
pub(super) struct AttemptLimits {
    pub rounds: usize,
    pub each_query: Work,
    pub seed: u64,
}

/// The times are only logged.
#[derive(Debug, Default)]
struct Spent {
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
    pub counterexamples: Vec<Counterexample>,
    added: usize,
    most_rounds: usize,
    spent: Spent,
}

impl Attempt {
    pub fn new(
        narrowed: Narrowed,
        constraints: Constraints,
        counterexamples: Vec<Counterexample>,
        limits: AttemptLimits,
    ) -> Attempt {
        Attempt {
            components: narrowed.game.components(),
            examples: Examples::default(),
            synthesis: Synthesis::new(&constraints, limits.each_query, limits.seed),
            validation: Validation::default(),
            partial: Vec::new(),
            added: 0,
            most_rounds: limits.rounds,
            spent: Spent::default(),
            narrowed,
            constraints,
            counterexamples,
        }
    }

    pub fn hard_to_rank(&self) -> Vec<NodeId> {
        self.synthesis.hard_to_rank()
    }

    /// Goes on where it was stopped.
    pub fn run(&mut self, task: &Task, space: &mut SearchSpace, stop: &Stop) -> Result<AttemptEnd, Halt> {
        while let Some(instance) = self.counterexamples.get(self.added) {
            stop.check()?;
            self.examples.add(&self.constraints, instance);
            self.added += 1;
        }
        let (mut solver, mut smt) = (TemplateSolver::new(task.solvers.lease(stop)?), task.solvers.lease(stop)?);
        smt.set_limit(Some(self.synthesis.limit));
        let ending = loop {
            match self.round(task, space, &mut solver, &mut smt).transpose() {
                Some(ending) => break ending,
                None => self.spent.rounds += 1,
            }
        };
        log::info!("cegis for {:?}: {} examples, {:.1?}", task.game.side, self.examples.formulas.len(), self.spent);
        ending
    }

    /// Synthesises a candidate, validates it, and learns from its failures. `None` means go on.
    fn round(
        &mut self,
        task: &Task,
        space: &mut SearchSpace,
        solver: &mut TemplateSolver,
        smt: &mut Smt,
    ) -> Result<Option<AttemptEnd>, Halt> {
        if self.spent.rounds == self.most_rounds {
            return Ok(Some(AttemptEnd::Spent));
        }
        let spec = Specification { constraints: &self.constraints, examples: &self.examples };
        let candidate = timed(&mut self.spent.synthesis, || self.synthesis.candidate(solver, spec, space))?;
        let Some(solution) = candidate else { return Ok(Some(AttemptEnd::Lost)) };
        log::debug!("candidate for {:?}: {:?}", task.game.side, solution.0);

        let constant_bound = &space.qualifiers.constant_bound;
        let check =
            |clause| self.validation.counterexamples(smt, &self.constraints, (&solution, clause), constant_bound);
        let clauses = 0..self.constraints.clauses.len();
        let failures = timed(&mut self.spent.validation, || clauses.map(check).collect::<Result<Vec<_>, Halt>>())?;
        if failures.iter().all(Vec::is_empty) {
            return Ok(Some(AttemptEnd::Proved(self.narrowed.proof(task, &self.constraints, &solution))));
        }
        self.keep_valid_part(solution, &failures);

        timed(&mut self.spent.resolution, || {
            let is_new = |instance: &Counterexample| self.examples.add(&self.constraints, instance);
            self.counterexamples.extend(failures.into_iter().flatten().filter(is_new));
            self.examples.resolve(&self.constraints, RESOLVENTS);
        });
        let known = std::mem::replace(&mut self.added, self.counterexamples.len());
        Ok((self.added == known).then_some(AttemptEnd::Spent))
    }

    /// Finds the components whose clauses hold and that call only such, callees first.
    fn keep_valid_part(&mut self, solution: Solution, failures: &[Vec<Counterexample>]) {
        let is_empty = |node: NodeId| solution.0[UnknownId::region_of(node)][0].is_false();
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

    /// Gives the ledger what the latest candidates proved, where it did not know that.
    pub fn record_partial_proofs(&mut self, task: &Task, smt: &mut Smt) -> Result<(), Halt> {
        let mut recorded = 0;
        while let Some((solution, nodes)) = self.partial.pop().filter(|_| recorded < MOST_PARTIAL_PROOFS) {
            let pieces = self.narrowed.pieces(&self.constraints, &solution, &nodes);
            let unknown_states = |piece: &Piece| {
                Term::and([task.game.nodes[piece.node].invariant.clone(), piece.region.clone(), !task.won(piece.node)])
            };
            let found = pieces.iter().filter(|piece| piece.stage > 0 && piece.ghosts.is_empty());
            if may_hold(smt, [Term::or(found.map(unknown_states))])? {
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
