//! One depth-first search over symbolic runs. Whenever a run closes a cycle, the walk asks whether
//! it can stay there for ever, and else replaces the cycle by an accelerated transition.

use super::learned::{Learned, Outgoing, WinCondition, WinKind};
use super::pieces::{PieceWriter, merged};
use super::run::{RunEntry, SymbolicRun};
use crate::base::{Halt, unless_unknown};
use crate::game::{Game, NodeId, Piece};
use crate::liveness::accelerate::{Firing, Successor, SymbolicTransition};
use crate::logic::{Model, Substitution, Term};
use crate::solve::Smt;
use std::sync::Arc;

/// Transitions in a cycle.
const LONGEST_CYCLE: usize = 60;
/// Non-termination certificates from other runs that are tried at each state.
const CERTIFICATES_SAMPLED: usize = 4;
/// Accelerated transitions that are tried at each state, beside the calls.
const ACCELERATIONS_SAMPLED: usize = 1;

/// How much one walk may do.
#[derive(Clone, Copy, Debug)]
pub(super) struct WalkLimits {
    /// Visited in all.
    pub states: usize,
    /// Entries in one run.
    pub depth: usize,
    /// How many earlier visits of a node may start a cycle.
    pub visits: usize,
    /// How strongly it prefers calls that it has made less often.
    pub exploration_bias: f64,
}

pub(super) enum WalkEnd {
    Won(Vec<Piece>),
    /// No run was left untried, so further walks are useless.
    Exhausted,
    CutOff,
}

pub(super) struct RandomWalk<'a> {
    pub game: &'a Game,
    pub learned: &'a mut Learned,
    pub smt: &'a mut Smt,
    pub random: &'a mut fastrand::Rng,
    pub limits: WalkLimits,
}

impl RandomWalk<'_> {
    pub fn run(&mut self) -> Result<WalkEnd, Halt> {
        let mut run = SymbolicRun::default();
        if let Some(found) = self.try_goals(&mut run, self.learned.query.exits.clone())? {
            return Ok(WalkEnd::Won(found));
        }
        let mut starts = self.options(&run);
        let mut is_complete = true;
        for _ in 0..self.limits.states {
            self.smt.stop().check()?;
            // Takes the next untried transition, and backtracks where there is none.
            loop {
                match run.entries.last_mut().map_or(&mut starts, |entry| &mut entry.options).pop() {
                    Some(transition) if run.take(&transition) => break,
                    Some(_) => {}
                    None if run.back().is_none() => {
                        return Ok(if is_complete { WalkEnd::Exhausted } else { WalkEnd::CutOff });
                    }
                    None => {}
                }
            }
            if let Some(found) = self.arrive(&mut run)? {
                return Ok(WalkEnd::Won(found));
            }
            // Acceleration drops the entries that it replaces, with their untried options.
            is_complete &= run.entries.len() < self.limits.depth
                && self.learned.nodes.iter().all(|outgoing| outgoing.accelerated.is_empty());
            if run.entries.len() < self.limits.depth {
                run.entries.last_mut().expect("an entry").options = self.options(&run);
            }
        }
        Ok(WalkEnd::CutOff)
    }

    /// The transitions to try at the run's end, the first one last.
    fn options(&mut self, run: &SymbolicRun) -> Vec<Arc<SymbolicTransition>> {
        let outgoing = run.node().map_or(&self.learned.query, |node| &self.learned.nodes[node]);
        let last = run.entries.last().map(|entry| entry.successor.firing.transition.id);
        let accelerated = self.random.choose_multiple(
            outgoing.accelerated.iter().filter(|transition| Some(transition.id) != last),
            ACCELERATIONS_SAMPLED,
        );
        let mut score = |transition: &Arc<SymbolicTransition>| {
            let uses = run.uses.get(&transition.first_call()).copied().unwrap_or(0) as f64;
            (self.limits.exploration_bias * (1.0 + uses).ln() + self.random.f64(), transition.clone())
        };
        let mut scored: Vec<(f64, Arc<SymbolicTransition>)> =
            outgoing.calls.iter().chain(accelerated).map(&mut score).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().map(|(_, transition)| transition).collect()
    }

    /// Looks for a win at the run's last state, before and after accelerating a cycle that it closes.
    fn arrive(&mut self, run: &mut SymbolicRun) -> Result<Option<Vec<Piece>>, Halt> {
        let node = run.node().expect("an entry");
        let mut goals = self.sampled_goals(node);
        let recent = (0..run.entries.len()).rev().take(LONGEST_CYCLE);
        let starts = recent.filter(|&at| run.entries[at].successor.firing.transition.edge.from == Some(node));
        let mut cycles = Vec::new();
        for start in starts.take(self.limits.visits) {
            let transitions = run.transitions_from(start);
            if transitions.len() == 1 && transitions[0].repetition.is_some() {
                continue;
            }
            let Some(summary) = self.learned.summary_of(&transitions, self.game, self.smt)? else { continue };
            for goal in &summary.goals {
                if !goals.iter().any(|old| Arc::ptr_eq(old, goal)) {
                    goals.push(goal.clone());
                }
            }
            cycles.push((start, summary.accelerated.clone()));
        }
        if let Some(found) = self.try_goals(run, goals)? {
            return Ok(Some(found));
        }
        for (start, known) in cycles {
            if self.accelerate(run, start, known)? {
                let goals = self.sampled_goals(node);
                return self.try_goals(run, goals);
            }
        }
        Ok(None)
    }

    /// The node's exits, and a few of its certificates of non-termination.
    fn sampled_goals(&mut self, node: NodeId) -> Vec<Arc<WinCondition>> {
        let Outgoing { exits, certificates, .. } = &self.learned.nodes[node];
        let sample = self.random.choose_multiple(certificates.iter().cloned(), CERTIFICATES_SAMPLED);
        [exits.clone(), sample].concat()
    }

    /// Replaces the cycle from `start` on by one of its `known` accelerations, or else by a new one.
    fn accelerate(
        &mut self,
        run: &mut SymbolicRun,
        start: usize,
        mut known: Vec<Arc<SymbolicTransition>>,
    ) -> Result<bool, Halt> {
        self.random.shuffle(&mut known);
        if known.iter().any(|accelerated| run.replace_cycle(start, accelerated)) {
            return Ok(true);
        }
        let preferences = run.sample_values(self.game.params(run.node()));
        let new = self.learned.accelerate(&run.transitions_from(start), preferences, self.smt)?;
        Ok(new.is_some_and(|accelerated| run.replace_cycle(start, &accelerated)))
    }

    /// The simplex filters the goals. Only the SMT solver says that a run to one exists.
    fn try_goals(&mut self, run: &mut SymbolicRun, goals: Vec<Arc<WinCondition>>) -> Result<Option<Vec<Piece>>, Halt> {
        let params = self.game.params(run.node());
        for goal in goals {
            let condition = Term::and(Substitution::new(params, run.state()).apply_all(&goal.condition));
            if condition.is_false() || !run.admits(&condition.conjuncts()) {
                continue;
            }
            let successors = || run.entries.iter().map(|entry| &entry.successor);
            let whole = Term::and(successors().flat_map(|successor| &successor.guard).cloned().chain([condition]));
            let vars =
                Term::free_vars_of(successors().flat_map(|successor| &successor.firing.choices).chain(&goal.choices));
            if let Some(model) = unless_unknown(self.smt.decide(&whole, &Vec::from_iter(vars)), None)? {
                return Ok(Some(self.write(run, &goal, &model)));
            }
        }
        Ok(None)
    }

    /// The pieces for the run that the model picks.
    fn write(&self, run: &SymbolicRun, goal: &WinCondition, model: &Model) -> Vec<Piece> {
        let mut values = model.substitution();
        let concrete = |RunEntry { successor: Successor { firing, .. }, .. }: &RunEntry| Firing {
            transition: firing.transition.clone(),
            choices: values.apply_all(&firing.choices),
        };
        let transitions: Vec<Firing> = run.entries.iter().map(concrete).collect();
        let mut writer = PieceWriter::new(self.game);
        let state = writer.stem(&transitions);
        match &goal.kind {
            WinKind::Exit => run.node().into_iter().for_each(|node| writer.exit(node, &state)),
            WinKind::Recurrent(cycle) => writer.recurrent(cycle, &goal.condition),
            WinKind::Endless(constant_increment) => {
                let start = [state, values.apply_all(&constant_increment.cycle.choices)].concat();
                writer.endless(&constant_increment.cycle, &constant_increment.increments.values(model), &start);
            }
        }
        merged(writer.pieces)
    }
}
