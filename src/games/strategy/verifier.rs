//! Tries one strategy. With the prover's choices fixed, what is left is safety and ranking.

use super::conflict::{ConflictAnalysis, Decision};
use super::safety::{self, BadStates, Safety};
use crate::base::{Halt, Work};
use crate::game::{Game, NodeId, PerNode, Piece};
use crate::kernel::graph::closure;
use crate::liveness::accelerate::{Lasso, PlayState};
use crate::liveness::ranking::{Ranking, RankingProblem, Won};
use crate::logic::{Set, Term};
use crate::model::flow::Edge;
use crate::solve::Smt;

/// Cubes into which one guard is split.
const MOST_CASES: usize = 32;
/// How often invariants that exclude the bad states are added before ranking gets its last try.
const MOST_STRENGTHENINGS: usize = 3;
/// For each Horn solver at effort zero. It doubles with each level.
const FIRST_HORN_BUDGET: Work = Work(100);
/// States in a play that unrolling finds at effort zero.
const FIRST_UNROLLING: usize = 6;
/// Further states for each level of effort.
const UNROLLING_PER_EFFORT: usize = 2;
/// Edges in a lasso's turn beyond one for each node, at effort zero. Each level adds one.
const FIRST_EXTRA_LASSO_EDGES: usize = 2;
/// Ways of splitting that ranking tries at effort zero. Each level adds one.
const FIRST_RANKING_REFINEMENTS: usize = 3;

/// Decisions that a winning strategy does not all take.
#[derive(Debug)]
pub(super) struct Nogood {
    /// The latest first.
    pub decisions: Vec<Decision>,
    /// Whether they make up a lost play. Otherwise they only resisted proof.
    pub is_certain: bool,
}

pub(super) enum Verification {
    Wins(Vec<Piece>),
    Fails(Nogood),
}

pub(super) struct Verifier<'a> {
    pub game: &'a Game,
    pub analysis: ConflictAnalysis<'a>,
    /// For each node, where its body fails.
    pub stuck: &'a PerNode<Term>,
    /// All limits grow with it.
    pub effort: usize,
    pub seed: u64,
    pub smt: &'a mut Smt,
}

/// What stands between a strategy and a proof.
struct OpenObligations {
    /// Invariants of the plays that the strategy permits.
    facts: PerNode<Term>,
    /// Where a body fails, as far as the facts allow it.
    stuck: BadStates,
    /// Where the opponent can force an endless play of odd priority.
    lassos: Vec<Lasso>,
}

impl OpenObligations {
    fn bad_states(&self) -> BadStates {
        let mut bad_states = self.stuck.clone();
        for lasso in &self.lassos {
            let others = bad_states.swap_remove(&lasso.node);
            bad_states.insert(lasso.node, Term::or(others.into_iter().chain([lasso.start.clone()])));
        }
        bad_states
    }
}

impl Verifier<'_> {
    /// Cheap ways to fail come first, since most candidates lose.
    pub fn verify(&mut self) -> Result<Verification, Halt> {
        let (game, stop) = (self.game, self.smt.stop().clone());
        let (mut invariants, mut strengthenings) = (game.invariants(), 0);
        loop {
            // Safety: a short play to a state where a body fails.
            let problem = self.ranking_problem(&invariants)?;
            let mut open = self.stuck_states(&problem)?;
            if let Some(play) = self.short_play(&problem.edges(), &open.stuck)? {
                return self.lost(&play, &open);
            }
            // Liveness: cycles that resist ranking may hold a lasso, whose start is one more bad state.
            let ranking = problem.rank(game, Set::default(), &stop)?;
            for cycle in ranking.unranked_cycles() {
                open.lassos.extend(self.lasso(&cycle, &open.facts)?);
            }
            let bad_states = open.bad_states();
            if !open.lassos.is_empty()
                && let Some(play) = self.short_play(&ranking.edges(), &bad_states)?
            {
                return self.lost(&play, &open);
            }
            if bad_states.is_empty() || strengthenings == MOST_STRENGTHENINGS {
                return self.conclude(ranking, &open);
            }
            // Horn solving finds a longer play, or invariants with which the next round starts.
            let (edges, budget) = (ranking.edges(), FIRST_HORN_BUDGET.times(1 << self.effort));
            match safety::decide(game, &edges, &open.facts, &bad_states, budget, self.seed, self.smt)? {
                Some(Safety::Play(play)) => return self.lost(&play, &open),
                Some(Safety::Invariants(found)) => (invariants, strengthenings) = (found, strengthenings + 1),
                None => return self.conclude(ranking, &open),
            }
        }
    }

    /// The ranking problem of the candidate's edges, with the invariants that it finds by itself.
    fn ranking_problem(&self, invariants: &PerNode<Term>) -> Result<RankingProblem, Halt> {
        let (game, stop) = (self.game, self.smt.stop());
        let mut edges = Vec::new();
        for mut edge in self.analysis.edges.iter().cloned() {
            stop.check()?;
            edge.guard.extend(edge.from.iter().flat_map(|&from| invariants[from].conjuncts()));
            edges.extend(edge.cases(game.params(edge.from), MOST_CASES));
        }
        let mut problem = RankingProblem::new(game, invariants, edges, stop)?;
        problem.strengthen(stop)?;
        Ok(problem)
    }

    fn stuck_states(&mut self, problem: &RankingProblem) -> Result<OpenObligations, Halt> {
        let facts = PerNode::from_iter(self.stuck.indices().map(|node| problem.invariant(node)));
        let mut stuck = BadStates::default();
        for (node, states) in self.stuck.iter_enumerated() {
            if self.smt.is_sat(&Term::and([facts[node].clone(), states.clone()]))? {
                stuck.insert(node, states.clone());
            }
        }
        Ok(OpenObligations { facts, stuck, lassos: Vec::new() })
    }

    fn short_play(&mut self, edges: &[&Edge], bad_states: &BadStates) -> Result<Option<Vec<PlayState>>, Halt> {
        safety::short_play(self.game, edges, bad_states, FIRST_UNROLLING + UNROLLING_PER_EFFORT * self.effort, self.smt)
    }

    /// A shortest lasso within the component.
    fn lasso(&mut self, cycle: &[Edge], facts: &PerNode<Term>) -> Result<Option<Lasso>, Halt> {
        let nodes: Set<NodeId> = cycle.iter().map(|edge| edge.to).collect();
        let mut lengths = 1..=nodes.len() + FIRST_EXTRA_LASSO_EDGES + self.effort;
        lengths.find_map(|length| Lasso::find(self.game, cycle, facts, length, self.smt).transpose()).transpose()
    }

    /// The nogood of a play from the query into a bad state.
    fn lost(&mut self, play: &[PlayState], open: &OpenObligations) -> Result<Verification, Halt> {
        let last = play.last().ok_or_else(|| Halt::GaveUp("a play without a state".into()))?;
        let holds = |region: &Term| self.game.nodes[last.node].at(region, &last.values).is_true();
        let lasso = open.lassos.iter().find(|lasso| lasso.node == last.node && holds(&lasso.start));
        let end = lasso.map_or(&self.stuck[last.node], |lasso| &lasso.start);
        let mut decisions = Vec::new();
        if let Some(lasso) = lasso {
            for turn in lasso.turns_from(last, self.smt)?.into_iter().flatten() {
                decisions.extend(self.analysis.play(turn.first(), &turn[1..], &lasso.start, self.smt)?);
            }
        }
        decisions.extend(self.analysis.play(None, play, end, self.smt)?);
        Ok(Verification::Fails(Nogood { decisions, is_certain: true }))
    }

    /// Ranks with splits. If that fails, the nogood has the decisions of all edges that lead to an open obligation.
    fn conclude(&mut self, mut ranking: Ranking, open: &OpenObligations) -> Result<Verification, Halt> {
        let edges = Vec::from_iter(ranking.edges().into_iter().cloned());
        let mut suspects: Set<NodeId> = open.stuck.keys().copied().collect();
        if suspects.is_empty() {
            ranking.refine(FIRST_RANKING_REFINEMENTS + self.effort, self.smt.stop())?;
            match ranking.won(self.game) {
                Won::Everywhere(pieces) => return Ok(Verification::Wins(pieces)),
                Won::InPart(_) => suspects.extend(ranking.unranked_cycles().iter().flatten().map(|edge| edge.to)),
            }
        }
        let entering = |node: NodeId| edges.iter().filter(move |edge| edge.to == node);
        let mut decisions = Vec::new();
        for edge in closure(suspects, |node| entering(node).filter_map(|edge| edge.from)).into_iter().flat_map(entering)
        {
            let facts = edge.from.map_or(Term::bool(true), |from| open.facts[from].clone());
            decisions.extend(self.analysis.edge(edge, &facts, self.smt)?);
        }
        Ok(Verification::Fails(Nogood { decisions, is_certain: false }))
    }
}
