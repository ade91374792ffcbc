//! Tries one strategy. With the prover's choices fixed, what is left is safety and ranking.

use super::blame::{Blame, Decision};
use super::lasso::Lasso;
use super::play::{Hazards, State, reach};
use super::safety::{self, Safety};
use crate::base::{Halt, Work};
use crate::engines::rank::Ranking;
use crate::game::{NodeId, PerNode, Piece};
use crate::logic::graph::closure;
use crate::logic::{Set, Term};
use crate::reason::Task;
use crate::reason::flow::Edge;
use crate::smt::Smt;

const MOST_CASES: usize = 32;
/// How often invariants that exclude the hazards may be added before ranking gets its last try.
const MOST_STRENGTHENINGS: usize = 3;

/// Decisions that a winning strategy does not all take.
#[derive(Debug)]
pub(super) struct Lesson {
    /// The latest first.
    pub decisions: Vec<Decision>,
    /// Whether they make up a lost play. Otherwise they only resisted proof.
    pub is_certain: bool,
}

pub(super) enum Judgement {
    Wins(Vec<Piece>),
    Fails(Lesson),
}

pub(super) struct Judge<'a> {
    pub task: &'a Task<'a>,
    pub blame: Blame<'a>,
    /// For each node, where its body fails.
    pub stuck: &'a PerNode<Term>,
    /// All limits grow with it.
    pub effort: usize,
    pub smt: &'a mut Smt,
}

/// What stands between a strategy and a proof.
struct Doubts {
    facts: PerNode<Term>,
    stuck: Hazards,
    lassos: Vec<Lasso>,
}

impl Doubts {
    fn hazards(&self) -> Hazards {
        let mut hazards = self.stuck.clone();
        for lasso in &self.lassos {
            let others = hazards.swap_remove(&lasso.node);
            hazards.insert(lasso.node, Term::or(others.into_iter().chain([lasso.start.clone()])));
        }
        hazards
    }
}

impl Judge<'_> {
    pub fn judgement(&mut self) -> Result<Judgement, Halt> {
        let (game, stop) = (self.task.game, self.smt.stop().clone());
        let (mut invariants, mut strengthenings) = (game.invariants(), 0);
        loop {
            let mut ranking = self.ranking(&invariants)?;
            let mut doubts = self.stuck_states(&ranking)?;
            if let Some(play) = self.short_play(&ranking, &doubts.stuck)? {
                return self.lost(&play, &doubts);
            }
            ranking.start(game, &Set::default(), &stop)?;
            for cycle in ranking.resisting() {
                doubts.lassos.extend(self.lasso(&cycle, &doubts.facts)?);
            }
            let hazards = doubts.hazards();
            if !doubts.lassos.is_empty()
                && let Some(play) = self.short_play(&ranking, &hazards)?
            {
                return self.lost(&play, &doubts);
            }
            if hazards.is_empty() || strengthenings == MOST_STRENGTHENINGS {
                return self.conclude(ranking, &doubts);
            }
            let (edges, patience) = (Vec::from_iter(ranking.edges()), Work(100 << self.effort));
            match safety::decide(self.task, &edges, &doubts.facts, &hazards, patience, self.smt)? {
                Some(Safety::Play(play)) => return self.lost(&play, &doubts),
                Some(Safety::Invariants(found)) => (invariants, strengthenings) = (found, strengthenings + 1),
                None => return self.conclude(ranking, &doubts),
            }
        }
    }

    fn ranking(&self, invariants: &PerNode<Term>) -> Result<Ranking, Halt> {
        let (game, stop) = (self.task.game, self.smt.stop());
        let mut edges = Vec::new();
        for mut edge in self.blame.edges.iter().cloned() {
            stop.check()?;
            edge.guard.extend(edge.from.iter().flat_map(|&from| invariants[from].conjuncts()));
            edges.extend(edge.cases(game.params(edge.from), MOST_CASES));
        }
        let mut ranking = Ranking::new(game, invariants, edges, stop)?;
        ranking.strengthen(stop)?;
        Ok(ranking)
    }

    fn stuck_states(&mut self, ranking: &Ranking) -> Result<Doubts, Halt> {
        let facts = PerNode::from_iter(self.stuck.indices().map(|node| ranking.facts(node)));
        let mut stuck = Hazards::default();
        for (node, states) in self.stuck.iter_enumerated() {
            if self.smt.is_sat(&Term::and([facts[node].clone(), states.clone()]))? {
                stuck.insert(node, states.clone());
            }
        }
        Ok(Doubts { facts, stuck, lassos: Vec::new() })
    }

    fn short_play(&mut self, ranking: &Ranking, hazards: &Hazards) -> Result<Option<Vec<State>>, Halt> {
        reach(self.task.game, &Vec::from_iter(ranking.edges()), hazards, 6 + 2 * self.effort, self.smt)
    }

    fn lasso(&mut self, cycle: &[Edge], facts: &PerNode<Term>) -> Result<Option<Lasso>, Halt> {
        let nodes: Set<NodeId> = cycle.iter().map(|edge| edge.to).collect();
        let mut lengths = 1..=nodes.len() + 2 + self.effort;
        lengths.find_map(|length| Lasso::find(self.task.game, cycle, facts, length, self.smt).transpose()).transpose()
    }

    /// The lesson of a play from the query into a hazard.
    fn lost(&mut self, play: &[State], doubts: &Doubts) -> Result<Judgement, Halt> {
        let last = play.last().ok_or_else(|| Halt::GaveUp("a play without a state".into()))?;
        let holds = |region: &Term| self.task.game.nodes[last.node].at(region, &last.values).is_true();
        let lasso = doubts.lassos.iter().find(|lasso| lasso.node == last.node && holds(&lasso.start));
        let end = lasso.map_or(&self.stuck[last.node], |lasso| &lasso.start);
        let mut decisions = Vec::new();
        if let Some(lasso) = lasso {
            for turn in lasso.turns_from(last, self.smt)?.into_iter().flatten() {
                decisions.extend(self.blame.play(turn.first(), &turn[1..], &lasso.start, self.smt)?);
            }
        }
        decisions.extend(self.blame.play(None, play, end, self.smt)?);
        Ok(Judgement::Fails(Lesson { decisions, is_certain: true }))
    }

    /// Ranks with splits. If that fails, blames the edges that may lead to what is in doubt.
    fn conclude(&mut self, mut ranking: Ranking, doubts: &Doubts) -> Result<Judgement, Halt> {
        let edges = Vec::from_iter(ranking.edges().cloned());
        let mut suspects: Set<NodeId> = doubts.stuck.keys().copied().collect();
        if suspects.is_empty() {
            ranking.refine(3 + self.effort, self.smt.stop())?;
            match ranking.pieces(self.task.game, &suspects) {
                (pieces, true) => return Ok(Judgement::Wins(pieces)),
                _ => suspects.extend(ranking.resisting().iter().flatten().map(|edge| edge.to)),
            }
        }
        let entering = |node: NodeId| edges.iter().filter(move |edge| edge.to == node);
        let mut decisions = Vec::new();
        for edge in closure(suspects, |node| entering(node).filter_map(|edge| edge.from)).into_iter().flat_map(entering)
        {
            let facts = edge.from.map_or(Term::bool(true), |from| doubts.facts[from].clone());
            decisions.extend(self.blame.edge(edge, &facts, self.smt)?);
        }
        Ok(Judgement::Fails(Lesson { decisions, is_certain: false }))
    }
}
